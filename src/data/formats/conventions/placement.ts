// Where one array lies, by whichever dialect its attributes are in.

import { isObject, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { warning } from "../../../base/problem";
import type { Axis } from "../../../model/image";
import { canonicalUnit } from "../../../model/units";
import { namesAll } from "../ngff/bare-array";
import { parseCanonicalTransform } from "./canonical-transform";
import { byListedSizes } from "./listed-sizes";
import { omeArray } from "./ome-array";
import {
  type Context,
  type Dialect,
  dimensionNames,
  downsampled,
  factorsOf,
  fromX,
  inPixels,
  numbersOf,
  type Placement,
  spread,
  transformed,
  withUnits,
} from "./placed-array";

/** For the dialects whose numbers count from the last axis. */
const FROM_X = { endsInX: true, sizes: 3 };

const canonical: Dialect = (attributes, context) => {
  // One of the wiki's functions leaves the transform and unit at the top.
  const { transform, unit, axes } = objectOf(attributes.spatialTransform ?? attributes);
  if (!textOf(objectOf(transform).type)) return undefined;
  const named = listOf(axes)
    .map(objectOf)
    .map((axis) => ({ ...axis, name: axis.label ?? axis.name }));
  return transformed(
    withUnits(inPixels(context, named.toReversed(), FROM_X), unit),
    parseCanonicalTransform(objectOf(transform), context.shape.length),
  );
};

const cosem: Dialect = ({ transform }, context) => {
  if (!isObject(transform) || !numbersOf(transform.scale)) return undefined;
  const rank = context.shape.length;
  const xFirst = <T>(list: T[] = []) => (transform.ordering === "F" ? list : list.toReversed());
  const named = inPixels(context, xFirst(listOf(transform.axes)).toReversed(), FROM_X);
  return {
    ...withUnits(named, fromX(xFirst(listOf(transform.units)), rank, "")),
    scale: fromX(xFirst(numbersOf(transform.scale)), rank, 1),
    translation: fromX(xFirst(numbersOf(transform.translate)), rank, 0),
  };
};

const imagej: Dialect = (attributes, context) => {
  if (numberOf(attributes.pixelWidth) === undefined) return undefined;
  const number = (key: string | undefined) => (key ? numberOf(attributes[key]) : undefined);
  const counted = Object.entries({ t: "numFrames", z: "numSlices", c: "numChannels" });
  const present = [...counted.filter(([, key]) => (number(key) ?? 1) > 1).map(([name]) => name), "y", "x"];
  const names = context.shape.length === 5 ? [..."tzcyx"] : present;
  const { axes, assumptions } = withUnits(inPixels(context, names, FROM_X), attributes.pixelUnit);
  const steps: Record<string, string> = { x: "pixelWidth", y: "pixelHeight", z: "pixelDepth", t: "frameInterval" };
  const scale = axes.map(({ name }) => number(steps[name]) || 1);
  const timeUnit = number("frameInterval") && canonicalUnit(textOf(attributes.timeUnit) ?? "second");
  return {
    axes: axes.map((axis) => (axis.name === "t" && timeUnit ? { ...axis, unit: timeUnit } : axis)),
    scale,
    translation: axes.map(({ name }, i) => 0 - (number(`${name}Origin`) ?? 0) * scale[i]!),
    assumptions,
  };
};

const AXIS_FLAGS: Record<number, string> = { 1: "channel", 2: "space", 8: "time" };

/** VIGRA, ilastik and Fiji's HDF5 plugin, whose lists are in stored order. */
const vigra: Dialect = (own, context) => {
  const { shape, chosen } = context;
  const tags = listOf(parsedTags(own.axistags).axes).map(objectOf);
  const sizes = numbersOf(own.element_size_um);
  const tagged = tags.map(({ key, typeFlags }) => ({ name: key, type: AXIS_FLAGS[Number(typeFlags)] }));
  const names = namesAll(tagged, shape) ? tagged : dimensionNames(own, shape);
  if (!names && !sizes) return undefined;
  const named = inPixels(context, names, { sizes: sizes?.length });
  const axes = chosen ?? named.axes;
  const units = named.axes.map(({ name }, i) => objectOf(own.axis_units)[name] ?? listOf(own.axis_units)[i]);
  // Three sizes are z, y and x, in whatever order the file has those.
  const byName = named.axes.map(({ name }) => sizes?.toReversed()[["x", "y", "z"].indexOf(name)]);
  const sized = names && (sizes?.length ?? 0) <= 3 ? byName : spread(sizes, axes, 1);
  const scale = sized.map((size, i) => size || numberOf(tags[i]?.resolution) || 1);
  const base = withUnits({ ...named, axes, scale }, sizes ? "um" : units);
  return downsampled(base, factorsOf(own, context, axes, "x-first"));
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
const DIALECTS = [canonical, cosem, imagej, omeArray, byListedSizes, vigra];

/** MATLAB's rows are HDF5's last axis. Other HDF5 readers show them as x too. */
function transposedInMatlab(axes: Axis[]) {
  const swapped = axes.map(({ name }) => (name === "x" ? "y" : name === "y" ? "x" : name));
  const message = "The array is shown as stored. MATLAB shows it with x and y exchanged.";
  return warning("axes_assumed", "", message, { label: "As in MATLAB", layer: { axes: swapped } });
}

function byDialect(attributes: JsonObject, context: Context): Placement {
  for (const dialect of DIALECTS) {
    const placement = dialect(attributes, context);
    if (placement) return placement;
  }
  const plain = inPixels(context, undefined);
  return {
    ...downsampled(plain, factorsOf(attributes, context, plain.axes, "x-first")),
    guessed: true,
    ...(attributes.MATLAB_class !== undefined && { assumptions: [transposedInMatlab(plain.axes)] }),
  };
}

export function placeArray(attributes: JsonObject, context: Context): Placement {
  const placement = byDialect(attributes, context);
  const { chosen } = context;
  if (!chosen) return placement;
  return {
    ...placement,
    axes: chosen.map((axis, i) => ({ ...placement.axes[i], ...axis, type: axis.type })),
    assumptions: placement.assumptions?.filter(({ code }) => code !== "axes_assumed"),
  };
}
