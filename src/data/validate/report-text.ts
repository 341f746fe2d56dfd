import type { EntryVerdict, Finding, Occurrence, ValidationReport } from "./report";
import { counted } from "./rules/place";

const PLACES_NAMED = 4;

function placeOf({ path, location, listedIn }: Occurrence): string {
  const node = path || "(root)";
  if (listedIn !== undefined) return `${node}, listed in ${listedIn || "(root)"} at ${location}`;
  return location ? `${node} at ${location}` : node;
}

function findingLines(finding: Finding, label: string): string[] {
  const { code, rule, message, count, occurrences = [] } = finding;
  const lines = [
    `${label} ${code}${rule ? ` (${rule})` : ""}${count ? `, ${counted(count, "time")}` : ""}`,
    `  ${placeOf(finding)}`,
    `  ${message}`,
  ];
  const places = occurrences
    .slice(1)
    .map(({ path, location }) => (path === finding.path && location) || path || "(root)");
  const others = [...new Set(places)];
  const rest = others.length - PLACES_NAMED;
  if (others.length > 0)
    lines.push(
      `  Also ${others.slice(0, PLACES_NAMED).join(", ")}${rest > 0 ? ` and ${rest.toLocaleString("en")} more` : ""}`,
    );
  return [...lines, ""];
}

const VERDICTS = { valid: "valid", invalid: "not valid", unreadable: "unreadable", unchecked: "not OME-Zarr" };

function screenVerdict(entries: EntryVerdict[]): string {
  const shares = Object.entries(VERDICTS).flatMap(([wanted, words]) => {
    const { length } = entries.filter(({ verdict }) => verdict === wanted);
    return length > 0 ? `${length.toLocaleString("en")} ${words}` : [];
  });
  return `Of ${counted(entries.length, "store")}, ${shares.join(", ")}`;
}

function entryLines({ entries }: ValidationReport): string[] {
  const line = ({ name, verdict, version }: EntryVerdict) =>
    `${name}: ${VERDICTS[verdict]}${version && verdict !== "unreadable" ? ` OME-Zarr ${version}` : ""}`;
  return entries ? [...entries.map(line), ""] : [];
}

/** The verdict in one line. */
export function verdictOf({ valid, complete, version, problems, entries }: ValidationReport): string {
  const count = (wanted: string) => counted(problems.filter(({ severity }) => severity === wanted).length, wanted);
  const ofStore = !complete ? "Not all of it could be read" : `${valid ? "Valid" : "Not valid"} OME-Zarr ${version}`;
  const verdict = entries ? screenVerdict(entries) : ofStore;
  return `${verdict}: ${count("error")}, ${count("warning")}.`;
}

export function extentOf({ deep, entries, checked: { groups, arrays, chunks, decoded } }: ValidationReport): string {
  if (!deep) return `Checked ${entries ? "each" : "the"} root's own metadata only.`;
  const share = decoded < chunks ? ` (${decoded.toLocaleString("en")} decoded)` : "";
  return `Checked ${counted(groups, "group")}, ${counted(arrays, "array")} and ${counted(chunks, "chunk")}${share}.`;
}

export function reportText(report: ValidationReport): string {
  return [
    report.source,
    "",
    ...report.problems.flatMap((problem) => findingLines(problem, problem.severity)),
    ...report.advice.flatMap((advice) => findingLines(advice, "advice")),
    ...entryLines(report),
    extentOf(report),
    verdictOf(report),
  ].join("\n");
}
