// The dialects that give lists of sizes, offsets, units and names, perhaps inherited: n5-viewer, Neuroglancer,
// BigDataViewer and Paintera in N5; CREMI, daisy and funlib in Python.

import { isObject, type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { type Problem, warning } from "../../../base/problem";
import type { AxisOrder } from "../../../model/image";
import { formatNumber } from "../../../model/units";
import { weighOrder } from "./axis-order";
import { affineFromRows } from "./canonical-transform";
import {
  type Context,
  type Dialect,
  dimensionNames,
  downsampled,
  factorsOf,
  inPixels,
  numbersOf,
  type Placement,
  spread,
  transformed,
  withUnits,
} from "./placed-array";

export const SIZE_KEYS = ["pixelResolution", "resolution", "res", "voxel_size", "voxelSize", "pixel_size", "spacing"];
/** Set to "x-first" on a node whose lists a translation has written. */
export const ORDER_KEY = "listOrder";
export const N5_MARKS = ["n5", "downsamplingFactors", "scales", "multiScale", "coordinateArrays", "res"];

/** A list; n5-viewer's object with `dimensions`; or an object by axis name, which comes out x first. */
function sizesIn(value: unknown): number[] | undefined {
  if (!isObject(value)) return numbersOf(value);
  return numbersOf(value.dimensions ?? [value.x, value.y, ...(value.z === undefined ? [] : [value.z])]);
}

export const sizeKeyOf = (attributes: JsonObject) => SIZE_KEYS.find((key) => sizesIn(attributes[key]));

/** Names may be the letters of one word, as in "ZCYX". */
function listedAxes({ axes, axis_names }: JsonObject): unknown[] {
  const stated = axes ?? axis_names;
  if (typeof stated === "string") return /^[a-z]+$/i.test(stated) ? [...stated.toLowerCase().replace("s", "c")] : [];
  // funlib marks what is not space or time.
  return listOf(stated).map((name) => (textOf(name)?.endsWith("^") ? { name, type: "channel" } : name));
}

const plainName = (entry: unknown) => (textOf(entry) ?? textOf(objectOf(entry).name) ?? "").toLowerCase();

function unitOf(all: JsonObject, key: string | undefined): unknown {
  const isNeuroglancer = key === "resolution" && !all.multiScale;
  return objectOf(key && all[key]).unit ?? all.unit ?? textOf(all.units) ?? (isNeuroglancer ? "nm" : undefined);
}

function readIn(order: AxisOrder, own: JsonObject, context: Context): Placement {
  const { inherited, shape, chosen } = context;
  const all = { ...inherited, ...own };
  const key = sizeKeyOf(all);
  const xLast = <T>(list: T[] | undefined) => (order === "stored" ? list : list?.toReversed());
  const sizes = xLast(sizesIn(key && all[key]));
  const listed = xLast(listedAxes(all));
  const names = dimensionNames(own, shape) ?? listed;
  const named = inPixels(context, names, { sizes: sizes?.length });
  const labelled = objectOf(all.coordinateArrays);
  const axes =
    chosen ??
    named.axes.map((axis) =>
      axis.type !== "time" && Object.hasOwn(labelled, axis.name) ? { name: axis.name, type: "channel" } : axis,
    );
  const units = Array.isArray(all.units) ? spread(xLast(all.units), axes, "") : unitOf(all, key);
  const offsetIn = (attributes: JsonObject) => numbersOf(attributes.offset ?? attributes.off);
  const scale = spread(sizes, axes, 1);
  const base = withUnits({ ...named, axes, scale, translation: spread(xLast(offsetIn(all)), axes, 0) }, units);

  const firstSizes = xLast(sizesIn(key && inherited[key]));
  const isScaled = key !== "pixelResolution" && !own.downsamplingFactors && String(sizes) !== String(firstSizes);
  if (!isScaled) return downsampled(base, factorsOf(own, context, axes, order));
  // The level has sizes of its own. If it repeats the first level's offset, the two share a corner.
  if (!firstSizes || !context.reduction || String(offsetIn(all)) !== String(offsetIn(inherited))) return base;
  const first = spread(firstSizes, axes, 1);
  return { ...base, translation: base.translation.map((start, i) => start + (scale[i]! - first[i]!) / 2) };
}

function orderAssumed(order: AxisOrder, key: string | undefined, { axes, scale }: Placement): Problem {
  const parts = axes.flatMap(({ name, type }, i) =>
    !key ? name : type === "space" ? `${name} ${formatNumber(scale[i]!)}` : [],
  );
  const how = order === "stored" ? "in stored order" : "x first";
  const message = `"${key ?? "axes"}" could run either way, and is read ${how}: ${parts.join(", ")}.`;
  const alternative =
    order === "stored"
      ? { label: "x first", layer: { axisOrder: "x-first" } }
      : { label: "As stored", layer: { axisOrder: "stored" } };
  return warning("axis_order_assumed", "", message, alternative);
}

export const byListedSizes: Dialect = (own, context) => {
  const { inherited, shape, format } = context;
  const all = { ...inherited, ...own };
  const key = sizeKeyOf(all);
  const listed = listedAxes(all);
  if (!key && listed.length !== shape.length) return undefined;

  // The user's names do not count as evidence, so that naming the axes never turns the lists.
  const asWritten = { ...context, chosen: undefined };
  const readings = { "x-first": readIn("x-first", own, asWritten), stored: readIn("stored", own, asWritten) };
  const geometry = ({ axes, scale, translation }: Placement) => JSON.stringify([axes, scale, translation]);
  const matters = geometry(readings.stored) !== geometry(readings["x-first"]);
  const statesOrder = key === "pixelResolution" || isObject(key && all[key]) || all[ORDER_KEY] === "x-first";
  const weighed = statesOrder
    ? { order: "x-first" as const, certain: true }
    : weighOrder({
        shape,
        readings,
        isN5: format === "n5",
        hasN5Marks: context.factors !== undefined || N5_MARKS.some((mark) => all[mark] !== undefined),
        dimensionNames: dimensionNames(own, shape)?.map(plainName),
        listedNames: listed.map(plainName),
      });
  const order = context.axisOrder ?? weighed.order;
  const placement = readIn(order, own, context);
  const doubts = matters && !context.axisOrder && !weighed.certain ? [orderAssumed(order, key, placement)] : [];
  return transformed(
    {
      ...placement,
      axisOrder: matters ? order : undefined,
      assumptions: [...(placement.assumptions ?? []), ...doubts],
    },
    affineFromRows(numbersOf(listOf(all.affineTransform).flat()), shape.length),
  );
};
