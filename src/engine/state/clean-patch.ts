import * as z from "zod/mini";
import { isObject } from "../../base/json";
import { LIMITS } from "../../base/limits";
import { type Problem, warning } from "../../base/problem";
import { CLAIMS } from "../../model/as-stored";
import { normalizeColor } from "../../model/color";
import { AXIS_ORDERS } from "../../model/image";
import { STATISTICS } from "../../model/labels";
import { FAMILIES, LUT_TEXT, PLANES, PROJECTION_MODES } from "../../model/rendering";
import { STATE_VERSION, type ViewPatch } from "./view-state";

const within = (low: number, high: number) => z.number().check(z.gte(low), z.lte(high));
const index = z.int().check(z.gte(0));
const point = z.tuple([within(-1e300, 1e300), within(-1e300, 1e300)]);
const some = <Shape extends z.core.$ZodLooseShape>(shape: Shape) => z.partial(z.object(shape));

const channel = some({
  visible: z.boolean(),
  label: z.string(),
  color: z.pipe(z.pipe(z.string(), z.transform(normalizeColor)), z.string()),
  lut: z.nullable(z.string()),
  window: z.tuple([z.number(), z.number()]),
  family: z.enum(FAMILIES),
  coefficient: z.number().check(z.gt(0)),
  inverted: z.boolean(),
  noiseReduction: z.boolean(),
  shows: index,
});

const names = z.array(z.string());
const name = z.nullable(z.string());

const labels = some({
  visible: z.boolean(),
  opacity: within(0, 1),
  outline: z.boolean(),
  colorBy: name,
  table: name,
  range: z.nullable(point),
  lut: z.string(),
  filter: z.nullable(
    z.object({
      column: z.string(),
      ...some({ table: z.string(), min: z.number(), max: z.number(), categories: z.array(name) }).shape,
    }),
  ),
  selected: z.array(z.object({ image: z._default(z.string(), ""), id: z.string() })),
  onlySelected: z.boolean(),
  channel: index,
  source: name,
});

const tables = some({
  open: name,
  rois: names,
  heatMap: z.nullable(
    some({ table: z.string(), column: z.string(), statistic: z.enum(STATISTICS), opacity: within(0, 1) }),
  ),
  sheets: z.array(z.object({ source: z.string(), answers: z.optional(z.record(z.string(), z.string())) })),
  unlisted: names,
});

const layer = some({
  source: z.string(),
  visible: z.boolean(),
  opacity: within(0, 1),
  blending: z.enum(["add", "cover"]),
  acquisition: z.number(),
  coordinateSystem: z.string(),
  transform: z.array(z.number()).check(z.length(6)),
  multiscale: index,
  dataset: z.string(),
  translation: z.string(),
  axes: z.array(z.string()).check(z.maxLength(LIMITS.axes)),
  axisOrder: z.enum(AXIS_ORDERS),
  overview: z.string(),
  asStored: z.partialRecord(z.enum(CLAIMS), z.boolean()),
  colorModel: z.enum(["color", "greyscale"]),
  channels: z.record(z.string().check(z.regex(/^(0|[1-9]\d{0,3})$/)), channel),
  groups: z.array(z.object({ name: z.string(), visible: z._default(z.boolean(), true), channels: z.array(index) })),
  markSaturated: z.boolean(),
  labels: z.record(z.string(), labels),
  tables,
  luts: z.record(z.string(), z.string().check(z.regex(LUT_TEXT))),
});

const schema = some({
  version: z.literal(STATE_VERSION),
  camera: some({ center: point, scale: within(1e-30, 1e30) }),
  plane: z.enum(PLANES),
  position: z.record(z.string(), z.number()),
  projection: z.nullable(some({ axis: z.string(), from: z.number(), to: z.number(), mode: z.enum(PROJECTION_MODES) })),
  threePlanes: z.boolean(),
  sideBySide: z.boolean(),
  interpolation: z.enum(["sharp", "smooth"]),
  playback: z.nullable(some({ axis: z.string(), fps: within(0.1, 120) })),
  ruler: z.nullable(some({ from: point, to: point })),
  histogram: some({ scope: z.enum(["image", "view"]), log: z.boolean(), percentile: within(0, 49) }),
  plate: some({
    layout: z.enum(["stage", "grid"]),
    columns: z.nullable(z.int().check(z.gte(1))),
    field: z.nullable(index),
    wells: z.array(z.string()),
  }),
  layers: z
    .array(
      z.pipe(
        z.transform((entry) => entry ?? {}),
        layer,
      ),
    )
    .check(z.maxLength(LIMITS.layers)),
});

/** Each round removes every fault found; removing one can expose another in what held it. */
const MOST_ROUNDS = 4;

/** Keeps what is valid of a patch from a link or a caller, and names what is not. Unknown keys are dropped. */
export function cleanPatch(input: unknown): { patch: ViewPatch; problem?: Problem } {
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
