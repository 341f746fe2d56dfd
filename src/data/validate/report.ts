import { joinPath } from "../../base/path";
import type { Problem } from "../../base/problem";

/** One place where a rule is broken. */
export interface Occurrence {
  path: string;
  /** Inside a group's attributes, or inside an array's own metadata. */
  location?: string;
  /** Where the node at `path` is missing or of the wrong kind: the node that names it, and that `location` is in. */
  listedIn?: string;
  message: string;
}

export interface Finding extends Problem, Occurrence {
  /** Where `code` only says which kind of node is invalid: the rule that it breaks. */
  rule?: string;
  /** Set where this stands for several of its kind. `occurrences` then lists them all, this one first. */
  count?: number;
  occurrences?: Occurrence[];
}

export interface Verdict {
  /** Whether there are no errors. */
  valid: boolean;
  problems: Finding[];
}

/** One plate or image of a screen. "unchecked" is one of another format, which has no rules to be held to. */
export interface EntryVerdict {
  name: string;
  verdict: "valid" | "invalid" | "unreadable" | "unchecked";
  version?: string;
}

export interface ValidationReport extends Verdict {
  source: string;
  /** The OME-Zarr version that the root was held to. For a screen, those of its entries. */
  version: string;
  /** Only for a screen. Each path then begins with one of these names. */
  entries?: EntryVerdict[];
  deep: boolean;
  /** False if some file could not be read, so that the verdict may be the network's fault. */
  complete: boolean;
  /** What would make the store faster to view. It has no bearing on `valid`. */
  advice: Finding[];
  /** `chunks` were read, and `decoded` of those were decoded. */
  checked: { groups: number; arrays: number; chunks: number; decoded: number };
}

/** A few errors are easier to mend when each is spelled out. */
const ERRORS_LISTED_APART = 3;

/** Alike but for names and numbers. */
function kindOf({ severity, code, location = "", message }: Finding): string {
  const wording = message.replace(/"(?:[^"\\]|\\.)*"?|\[[^\]]*\]|\d[\d,.]*( [kMGT]?B)?/g, "");
  return [severity, code, location.replace(/\d+/g, ""), wording].join("\n");
}

/** Findings one by one again, with their paths inside `folder`. */
export function findingsUnder(folder: string, findings: Finding[]): Finding[] {
  return findings.flatMap(({ count: _, occurrences, ...finding }) => {
    const { severity, code, rule } = finding;
    return (occurrences ?? [finding]).map((place) => ({
      severity,
      code,
      ...(rule && { rule }),
      ...place,
      path: joinPath(folder, place.path),
      ...(place.listedIn !== undefined && { listedIn: joinPath(folder, place.listedIn) }),
    }));
  });
}

/** One finding for each kind, errors first, in an order that does not depend on which read finished first. */
export function fold(findings: Finding[]): Finding[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const inOrder = (a: Finding, b: Finding) => compare(a.path, b.path) || compare(a.location ?? "", b.location ?? "");
  const kinds = new Map<string, Finding[]>();
  for (const finding of findings) {
    const key = kindOf(finding);
    (kinds.get(key) ?? kinds.set(key, []).get(key)!).push(finding);
  }
  const folded = [...kinds.values()].flatMap((alike): Finding[] => {
    if (alike.length <= (alike[0]!.severity === "error" ? ERRORS_LISTED_APART : 1)) return alike;
    const occurrences = alike.sort(inOrder).map(({ severity: _, code: __, rule: ___, ...occurrence }) => occurrence);
    return [{ ...alike[0]!, count: alike.length, occurrences }];
  });
  return folded.sort((a, b) => compare(a.severity, b.severity) || inOrder(a, b) || compare(a.message, b.message));
}
