import { isObject } from "../../base/json";
import { type Problem, warning } from "../../base/problem";
import type { StateSchema } from "./state-schema";
import { STATE_VERSION, type ViewPatch } from "./view-state";

/** Each round removes every fault found; removing one can expose another in what held it. */
const MOST_ROUNDS = 4;

/** Keeps what is valid of a patch from a link or a caller, and names what is not. Unknown keys are dropped. */
export function cleanPatch({ patch: schema }: StateSchema, input: unknown): { patch: ViewPatch; problem?: Problem } {
  const first = schema.safeParse(input);
  if (first.success) return { patch: first.data as ViewPatch };
  const ignored = (what: string) =>
    warning("view_invalid", "", `Part of the view was ignored: ${what}. The rest is shown.`);
  if (!isObject(input)) return { patch: {}, problem: ignored("it is not a JSON object") };

  const faults: string[] = [];
  const copy = plainCopy(input);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const result = schema.safeParse(copy);
    if (result.success) {
      const listed = faults.slice(0, 3).join("; ") + (faults.length > 3 ? `; and ${faults.length - 3} more` : "");
      return { patch: result.data as ViewPatch, problem: ignored(listed) };
    }
    for (const { path } of result.error.issues) faults.push(...remove(copy, path));
  }
  return { patch: {}, problem: ignored("it is not a view state") };
}

function plainCopy(value: unknown, depth = 0): unknown {
  if (depth > 8 || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => plainCopy(item, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainCopy(item, depth + 1)]));
}

/** Removes the value at `path`. Only `layers` may lose a part; any other array goes whole. */
function remove(root: unknown, path: PropertyKey[]): string[] {
  let holder = root as Record<PropertyKey, unknown>;
  for (const [depth, key] of path.entries()) {
    const value = holder[key];
    if (value === undefined) return [];
    if (depth === path.length - 1 || !(isObject(value) || key === "layers")) {
      delete holder[key];
      const shown = (typeof value === "number" || typeof value === "bigint" ? String(value) : safeJson(value)).slice(
        0,
        40,
      );
      const name = path
        .slice(0, depth + 1)
        .map(String)
        .join(".");
      return [
        name === "version"
          ? `it has version ${shown}, and this Zarrscope knows ${STATE_VERSION}`
          : `${name} cannot be ${shown}`,
      ];
    }
    holder = value as typeof holder;
  }
  return [];
}

function safeJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? typeof value;
  } catch {
    return typeof value;
  }
}
