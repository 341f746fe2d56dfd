// Where one array lies, by whichever dialect its attributes are in. N5's lists are x first; all results are x last.
import type { Axis } from "../../model/image";
import { isObject, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../model/json";
import { type Affine, axisAligned, compose, scaleThenShift } from "../../model/mapping";
import type { ContainerFormat } from "../../model/tree";
import { canonicalUnit } from "../../model/units";
import { conventionalAxes, parseAxes } from "../ngff/axes";
import { affineFromRows, parseCanonicalTransform } from "./canonical-transform";

export interface Placement {
  axes: Axis[];
  scale: number[];
  translation: number[];
  /** From there to the world, where the metadata turns or shears the image. */
  toWorld?: Affine;
  /** Nothing names the axes or gives a size. */
  guessed?: boolean;
}

export interface Context {
  format: ContainerFormat;
  shape: number[];
  /** What the groups above say, the nearest winning. */
  inherited: JsonObject;
  /** Of a level against the first, x first, where the level does not state them itself. */
  factors?: number[] | undefined;
}

type Dialect = (attributes: JsonObject, context: Context) => Placement | undefined;

/** A list of nothing but numbers. */
export function numbersOf(value: unknown): number[] | undefined {
  const numbers = listOf(value).map(numberOf);
  return numbers.length > 0 && !numbers.includes(undefined) ? (numbers as number[]) : undefined;
}

/** A list that is x first and may stop short, on `rank` axes that are x last. */
const fromX = <T>(list: T[] | undefined, rank: number, missing: T): T[] =>
  Array.from({ length: rank }, (_, axis) => list?.[rank - 1 - axis] ?? missing);

const unplaced = (axes: Axis[]): Placement => ({ axes, scale: axes.map(() => 1), translation: axes.map(() => 0) });

/** `units` has one for each axis, or is the one for all of space. */
function axesOf(rank: number, names: unknown[] | undefined, units: unknown): Axis[] {
  const axes = names?.length === rank ? parseAxes(names) : conventionalAxes(rank);
  return axes.map((axis, i) => {
    const stated = textOf(Array.isArray(units) ? units[i] : axis.type === "space" ? units : undefined);
    const unit = axis.unit ?? (stated && canonicalUnit(stated));
    const { unit: _, ...rest } = axis;
    return unit && !/^(pixels?|px|null)$/i.test(unit) && axis.type !== "channel" ? { ...rest, unit } : rest;
  });
}

/** Folds `after` into the scale and translation if it keeps the axes apart. */
function transformed(placement: Placement, after: Affine | undefined): Placement {
  if (!after) return placement;
  const whole = axisAligned(compose(scaleThenShift(placement.scale, placement.translation), after));
  return whole ? { ...placement, ...whole } : { ...placement, toWorld: after };
}

const canonical: Dialect = (attributes, { shape: { length: rank } }) => {
  // One of the wiki's functions leaves the transform and unit at the top.
  const { transform, unit, axes } = objectOf(attributes.spatialTransform ?? attributes);
  if (!textOf(objectOf(transform).type)) return undefined;
  const named = listOf(axes)
    .map(objectOf)
    .map((axis) => ({ ...axis, name: axis.label ?? axis.name }));
  return transformed(
    unplaced(axesOf(rank, named.toReversed(), unit)),
    parseCanonicalTransform(objectOf(transform), rank),
  );
};

const cosem: Dialect = ({ transform }, { shape: { length: rank } }) => {
  if (!isObject(transform) || !numbersOf(transform.scale)) return undefined;
  const xFirst = <T>(list: T[] = []) => (transform.ordering === "F" ? list : list.toReversed());
  return {
    axes: axesOf(rank, xFirst(listOf(transform.axes)).toReversed(), fromX(xFirst(listOf(transform.units)), rank, "")),
    scale: fromX(xFirst(numbersOf(transform.scale)), rank, 1),
    translation: fromX(xFirst(numbersOf(transform.translate)), rank, 0),
  };
};

const imagej: Dialect = (attributes, { shape: { length: rank } }) => {
  if (numberOf(attributes.pixelWidth) === undefined) return undefined;
  const number = (key: string | undefined) => (key ? numberOf(attributes[key]) : undefined);
  const counted = Object.entries({ t: "numFrames", z: "numSlices", c: "numChannels" });
  const present = [...counted.filter(([, key]) => (number(key) ?? 1) > 1).map(([name]) => name), "y", "x"];
  const axes = axesOf(rank, rank === 5 ? [..."tzcyx"] : present, attributes.pixelUnit);
  const steps: Record<string, string> = { x: "pixelWidth", y: "pixelHeight", z: "pixelDepth", t: "frameInterval" };
  const scale = axes.map(({ name }) => number(steps[name]) || 1);
  const timeUnit = number("frameInterval") && canonicalUnit(textOf(attributes.timeUnit) ?? "second");
  return {
    axes: axes.map((axis) => (axis.name === "t" && timeUnit ? { ...axis, unit: timeUnit } : axis)),
    scale,
    translation: axes.map(({ name }, i) => 0 - (number(`${name}Origin`) ?? 0) * scale[i]!),
  };
};

/** A level's pixel `i` is centred where the `factor` pixels that it sums up are. */
export function downsampled(base: Placement, factors: number[] | undefined): Placement {
  const along = fromX(factors, base.axes.length, 1);
  return {
    ...base,
    scale: base.scale.map((step, i) => step * along[i]!),
    translation: base.translation.map((start, i) => start + (base.scale[i]! * (along[i]! - 1)) / 2),
  };
}

/** n5-viewer, Neuroglancer, BigDataViewer and Paintera: a resolution, perhaps inherited, times a level's factors. */
const byResolution: Dialect = (own, { shape: { length: rank }, inherited, factors }) => {
  const all = { ...inherited, ...own };
  const { pixelResolution } = all;
  const viewer = numbersOf(objectOf(pixelResolution).dimensions ?? pixelResolution);
  const resolution = viewer ?? numbersOf(all.resolution ?? all.res);
  const names = listOf(all.axes).toReversed();
  if (!resolution && names.length !== rank) return undefined;
  const isNeuroglancer = !viewer && all.resolution !== undefined && !all.multiScale;
  const units = Array.isArray(all.units)
    ? fromX(all.units, rank, "")
    : (objectOf(pixelResolution).unit ?? all.unit ?? (isNeuroglancer ? "nm" : undefined));
  const labelled = objectOf(all.coordinateArrays);
  const axes = axesOf(rank, names, units).map((axis) =>
    axis.type !== "time" && Object.hasOwn(labelled, axis.name) ? { name: axis.name, type: "channel" } : axis,
  );
  const base = {
    axes,
    scale: fromX(resolution, rank, 1),
    translation: fromX(numbersOf(all.offset ?? all.off), rank, 0),
  };
  const stated = numbersOf(own.downsamplingFactors);
  // A level that has a `resolution` of its own, unlike the first level's, has been scaled already.
  const key = own.resolution ? "resolution" : "res";
  const absolute = !viewer && !stated && own[key] && String(own[key]) !== String(inherited[key]);
  const rows = listOf(all.affineTransform).flat();
  return transformed(
    downsampled(base, absolute ? undefined : (stated ?? factors)),
    affineFromRows(numbersOf(rows), rank),
  );
};

const AXIS_FLAGS: Record<number, string> = { 1: "channel", 2: "space", 8: "time" };

function ilastikAxes(shape: number[]): string[] {
  return [
    ...(shape.length === 3
      ? shape[2]! <= 4
        ? "yxc"
        : "zyx"
      : (["", "", "yx", "", "zyxc", "tzyxc"][shape.length] ?? "")),
  ];
}

/** VIGRA, ilastik and Fiji's HDF5 plugin, whose lists are in stored order. */
const vigra: Dialect = (own, { format, shape, factors }) => {
  const tags = listOf(parsedTags(own.axistags).axes).map(objectOf);
  const sizes = numbersOf(own.element_size_um);
  const labels = listOf(own.DIMENSION_LABELS ?? own._ARRAY_DIMENSIONS);
  const named = [tags.map(({ key, typeFlags }) => ({ name: key, type: AXIS_FLAGS[Number(typeFlags)] })), labels].find(
    (list) => list.length === shape.length && list.some(Boolean),
  );
  if (!named && !sizes) return undefined;
  const usual = sizes && shape.length === 3 ? [..."zyx"] : format === "hdf5" ? ilastikAxes(shape) : undefined;
  const units = objectOf(own.axis_units);
  const plain = axesOf(shape.length, named ?? usual, undefined);
  const axes = axesOf(
    shape.length,
    plain,
    sizes ? "um" : plain.map(({ name }, i) => units[name] ?? listOf(own.axis_units)[i]),
  );
  const sizeOf = (axis: Axis, i: number) =>
    sizes?.length === shape.length && sizes.length > 3
      ? sizes[i]
      : sizes?.toReversed()[["x", "y", "z"].indexOf(axis.name)];
  const scale = axes.map((axis, i) => sizeOf(axis, i) || numberOf(tags[i]?.resolution) || 1);
  return downsampled({ ...unplaced(axes), scale }, numbersOf(own.downsamplingFactors) ?? factors);
};

/** In N5 and Zarr, ilastik's tags are JSON inside a string. */
function parsedTags(tags: unknown): JsonObject {
  try {
    return objectOf(typeof tags === "string" ? JSON.parse(tags) : tags);
  } catch {
    return {};
  }
}

/** Canonical comes first, so that a translation overrides whatever it leaves in place. */
const DIALECTS = [canonical, cosem, imagej, byResolution, vigra];

export function placeArray(attributes: JsonObject, context: Context): Placement {
  for (const dialect of DIALECTS) {
    const placement = dialect(attributes, context);
    if (placement) return placement;
  }
  const { format, shape } = context;
  const factors = numbersOf(attributes.downsamplingFactors) ?? context.factors;
  const isPhoto = shape.length === 3 && (shape[2] === 3 || shape[2] === 4) && shape[1]! > 4;
  const names = format === "hdf5" ? ilastikAxes(shape) : isPhoto ? [..."yxc"] : undefined;
  return { ...downsampled(unplaced(axesOf(shape.length, names, undefined)), factors), guessed: true };
}
