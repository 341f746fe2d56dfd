// Whether lists such as `resolution` run x first, as in N5's conventions, or in stored order, as in Python's.
import { type AxisOrder, axisRoles } from "../../../model/image";
import type { Placement } from "./placed-array";

export interface Evidence {
  shape: number[];
  /** The array as each order would place it. */
  readings: Record<AxisOrder, Placement>;
  isN5: boolean;
  /** The metadata has attributes that only N5's tools write. */
  hasN5Marks: boolean;
  /** The array's own names for its axes. */
  dimensionNames: string[] | undefined;
  /** The names that are listed beside the sizes, and so run as they do. */
  listedNames: string[];
}

/** A lead of fewer points than this leaves doubt. */
const CLEAR_LEAD = 2;
const FEW_CHANNELS = 16;
const TOO_MANY_CHANNELS = 64;

const isNear = (a: number, b: number) => Math.abs(a - b) <= 0.01 * Math.abs(a);

/** Points for what is usual in a microscope's image. */
function plausibility(order: AxisOrder, { shape, readings, listedNames }: Evidence): number {
  const { axes, scale } = readings[order];
  const other = readings[order === "stored" ? "x-first" : "stored"];
  const { x, y, z, channel } = axisRoles(axes);
  const step = (axis: number) => Math.abs(scale[axis] ?? 0);
  const size = (axis: number) => shape[axis] ?? 0;
  const names = order === "stored" ? listedNames : listedNames.toReversed();
  const namesMove = names.length === shape.length;
  const spatial = [x, y, z].filter((axis) => axis >= 0);
  const shortest = spatial.find((axis) => spatial.every((other) => other === axis || 2 * size(axis) <= size(other)));
  const isCoarsest = (axis: number) => spatial.every((other) => other === axis || step(axis) > step(other));
  const signs: [points: number, holds: boolean][] = [
    [6, size(channel) <= FEW_CHANNELS && size(axisRoles(other.axes).channel) > TOO_MANY_CHANNELS],
    [2, names.includes("y") && names.indexOf("x") > names.indexOf("y")],
    [2, namesMove && shortest === z],
    [3, z >= 0 && isNear(step(x), step(y))],
    [1, z >= 0 && shortest !== undefined && isCoarsest(shortest)],
  ];
  return signs.reduce((sum, [points, holds]) => sum + (holds ? points : 0), 0);
}

/** `certain` is false where the evidence is close, or overrules the convention of the file's own kind. */
export function weighOrder(evidence: Evidence): { order: AxisOrder; certain: boolean } {
  const { isN5, hasN5Marks, dimensionNames, listedNames } = evidence;
  const own = dimensionNames?.filter((name) => listedNames.includes(name)) ?? [];
  if (own.length > 1 && String(own) === String(listedNames)) return { order: "stored", certain: true };
  if (own.length > 1 && String(own.toReversed()) === String(listedNames)) return { order: "x-first", certain: true };

  const usual = isN5 || hasN5Marks ? "x-first" : "stored";
  const forXFirst = plausibility("x-first", evidence) + (isN5 ? 2 : 0) + (hasN5Marks ? 2 : 0);
  // Of the tools that write these lists, only Python's name an array's dimensions.
  const forStored = plausibility("stored", evidence) + (usual === "stored" ? 1 : 0) + (dimensionNames ? 2 : 0);
  // In a tie, what the numbers show outranks what the kind of file suggests.
  const lead = forXFirst - forStored || plausibility("x-first", evidence) - plausibility("stored", evidence);
  const order = lead === 0 ? usual : lead > 0 ? "x-first" : "stored";
  return { order, certain: order === usual && Math.abs(forXFirst - forStored) >= CLEAR_LEAD };
}
