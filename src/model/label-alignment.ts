// Whether labels plainly lack their image's calibration. Shapes are facts; scales, units and translations are claims.
import type { Axis, ImageInfo } from "./image";
import { isKnownUnit, unitFactor } from "./units";

export interface Measured {
  image: ImageInfo;
  /** Of level 0. */
  shape: number[];
}

/** What lays labels over their image: each position along `axes` is multiplied by `scale`, then shifted. */
export interface Realignment {
  scale: number[];
  translation: number[];
  axes: Axis[];
  message: string;
}

/** Level 0 along one axis. `start` is the centre of the first pixel. */
interface Grid {
  start: number;
  step: number;
  size: number;
}

/** An axis that labels and image share. */
interface Pair {
  axis: number;
  imageAxis: number;
  kind: "scale" | "z step" | "time step" | "step";
  image: Grid;
  /** The labels' own numbers, whatever their unit. */
  stated: Grid;
  /** In the image's unit, and as mended so far. */
  placed: Grid;
  hasUnit: boolean;
  /** Image pixels in one of the labels', at each of the image's levels. */
  reductions: number[];
}

/** The image's axis that one of the labels' stands for, by role, name or type; -1 if there is none. */
export function matchingAxis(image: ImageInfo, labels: ImageInfo, axis: number): number {
  const { name, type } = labels.axes[axis] ?? {};
  const named = image.axes.findIndex((other) => other.name === name);
  if (named >= 0) return named;
  const role = (["x", "y", "z"] as const).find((other) => labels.roles[other] === axis);
  if (role) return image.roles[role];
  return type === "time" ? image.axes.findIndex((other) => other.type === "time") : -1;
}

function gridOf({ image, shape }: Measured, axis: number): Grid {
  const [level] = image.levels;
  return { start: level?.translation[axis] ?? 0, step: level?.scale[axis] ?? 1, size: shape[axis] ?? 1 };
}

function pairsOf(image: Measured, labels: Measured): Pair[] {
  const { roles, axes } = labels.image;
  return axes.flatMap(({ unit, type }, axis): Pair | [] => {
    const imageAxis = matchingAxis(image.image, labels.image, axis);
    if (imageAxis < 0 || axis === roles.channel) return [];
    const inPlane = axis === roles.x || axis === roles.y;
    const own = gridOf(image, imageAxis);
    const stated = gridOf(labels, axis);
    // A single plane shows on every plane, wherever it claims to be.
    if (!inPlane && (stated.size === 1 || own.size === 1)) return [];
    const factor = unitFactor(unit, image.image.axes[imageAxis]?.unit);
    return {
      axis,
      imageAxis,
      kind: inPlane ? "scale" : axis === roles.z ? "z step" : type === "time" ? "time step" : "step",
      image: own,
      stated,
      placed: { start: stated.start * factor, step: stated.step * factor, size: stated.size },
      hasUnit: isKnownUnit(unit),
      reductions: image.image.levels.map(({ scale }) => Math.abs((scale[imageAxis] ?? 1) / own.step)),
    };
  });
}

const close = (a: number, b: number) => Math.abs(a - b) <= 1e-3 * Math.max(Math.abs(a), Math.abs(b));
const lengthOf = ({ step, size }: Grid) => Math.abs(step) * size;
const middleOf = ({ start, step, size }: Grid) => start + (step * (size - 1)) / 2;
const slackOf = ({ image, placed }: Pair) => Math.max(Math.abs(image.step), Math.abs(placed.step));

/** Whether the labels have the size of the image reduced by `factor`, rounded either way. */
const fits = ({ image, stated }: Pair, factor: number) => Math.abs(image.size / factor - stated.size) < 1 - 1e-6;
const isLonger = (pair: Pair) => lengthOf(pair.placed) > lengthOf(pair.image) + slackOf(pair);
const isAsLong = (pair: Pair) => Math.abs(lengthOf(pair.placed) - lengthOf(pair.image)) < slackOf(pair) * (1 - 1e-6);

function liesInside(pair: Pair, grid: Grid): boolean {
  const room = (lengthOf(pair.image) - lengthOf(grid)) / 2 + Math.abs(grid.step) * 1.001;
  return Math.abs(middleOf(grid) - middleOf(pair.image)) <= room;
}

const liesOutside = ({ image, placed }: Pair) =>
  Math.abs(middleOf(placed) - middleOf(image)) >= (lengthOf(image) + lengthOf(placed)) / 2;

/** A translation of less than half a pixel only allows for binning. */
const statesNoStart = ({ stated }: Pair) => Math.abs(stated.start) <= Math.abs(stated.step) * 0.501;

/** Whether the labels' last pixel misses the place that `factor` gives it. Reduced sizes are rounded, so they may by more. */
function drifts({ image, placed }: Pair, factor: number): boolean {
  const step = image.step * factor;
  return Math.abs(placed.step - step) * placed.size > Math.abs(step) * (factor === 1 ? 0.5 : 1);
}

/** The right number in another unit, or in none. */
function slipsUnit({ image, stated, hasUnit }: Pair, factor: number): boolean {
  const ratio = stated.step / (image.step * factor);
  return close(ratio, 1) || (!hasUnit && [1e-6, 1e-3, 1e3, 1e6].some((power) => close(ratio, power)));
}

/** A step that a writer gives when it was told none: 1, or the reduction alone. */
function isUncalibrated(pair: Pair, factor: number): boolean {
  const { image, stated } = pair;
  return (
    stated.step === 1 || (close(stated.step, factor) && !close(stated.step, image.step)) || slipsUnit(pair, factor)
  );
}

/** Gives the labels `factor` times the image's step, and the image's outer corner. */
function layOver(pair: Pair, factor: number): void {
  const step = pair.image.step * factor;
  pair.placed = { start: pair.image.start + (step - pair.image.step) / 2, step, size: pair.stated.size };
}

/** A level's factor as a whole number where it is one, since some writers state the ratio of the rounded sizes. */
function factorAt(pair: Pair, level: number): number {
  const stated = pair.reductions[level] ?? 1;
  return fits(pair, Math.round(stated)) ? Math.round(stated) : pair.image.size / pair.stated.size;
}

/** The factors by which the plane's shape says that the labels cover the image, if their steps plainly miss them. */
function plainFactors(plane: Pair[], level: number): number[] | undefined {
  const [first] = plane;
  if (!first) return undefined;
  const ratio = first.image.size / first.stated.size;
  const whole = ratio >= 1 ? Math.round(ratio) : 1 / Math.round(1 / ratio);
  if (level < 0 && !plane.every((pair) => fits(pair, whole))) return undefined;
  const factorOf = (pair: Pair) => (level < 0 ? whole : factorAt(pair, level));
  const wrong = plane.filter((pair) => drifts(pair, factorOf(pair)));
  const uncalibrated = wrong.length > 0 && wrong.every((pair) => isUncalibrated(pair, factorOf(pair)));
  const tooLong = wrong.some(isLonger);
  const ownStep = wrong.every(({ image, placed }) => !close(placed.step, image.step));
  // Smaller labels with a place of their own are a crop.
  const unplaced = plane.every(
    (pair) => statesNoStart(pair) || (ownStep && close(pair.stated.start, pair.image.start)),
  );
  let plain = uncalibrated || tooLong;
  if (level > 0) plain &&= unplaced;
  if (level < 0) plain = uncalibrated && unplaced && ownStep && (tooLong || wrong.every(({ hasUnit }) => !hasUnit));
  return plain ? plane.map(factorOf) : undefined;
}

/** A crop with a scale of 1 and no unit counts in the image's pixels, if only then it lies inside the image. */
function countInPixels(plane: Pair[]): boolean {
  const inPixels = ({ image, stated }: Pair): Grid => ({
    start: image.start + stated.start * image.step,
    step: image.step,
    size: stated.size,
  });
  const plain =
    !plane.every(isAsLong) &&
    plane.every((pair) => pair.stated.step === 1 && !pair.hasUnit && liesInside(pair, inPixels(pair))) &&
    plane.some((pair) => !close(pair.image.step, 1) && !liesInside(pair, pair.placed));
  if (plain) for (const pair of plane) pair.placed = inPixels(pair);
  return plain;
}

/** The factor that depth or time plainly has. `level` is the image's level that has the shape of the labels' plane. */
function stackFactor(pair: Pair, level: number, planeWasWrong: boolean): number | undefined {
  const { image, stated, placed } = pair;
  const atLevel = level > 0 && fits(pair, pair.reductions[level] ?? 1);
  if (stated.size === image.size || atLevel) {
    const factor = stated.size === image.size ? 1 : factorAt(pair, level);
    const uncalibrated = isUncalibrated(pair, factor) && (factor === 1 || !close(placed.step, image.step));
    return drifts(pair, factor) && (planeWasWrong || uncalibrated || isLonger(pair)) ? factor : undefined;
  }
  // The first planes or time points only. Nothing is segmented more often than it was imaged.
  const tooFrequent = pair.kind === "time step" && Math.abs(placed.step) < Math.abs(image.step);
  const first = stated.size < image.size && stated.step === 1 && statesNoStart(pair) && drifts(pair, 1);
  return first && ((planeWasWrong && level === 0) || tooFrequent) ? 1 : undefined;
}

/** Gives axes the image's translation where they plainly lack it, and says whether any did. */
function mendStarts(pairs: Pair[]): boolean {
  const isMoved = (pair: Pair) => Math.abs(pair.image.start) > slackOf(pair) * 0.501;
  const whole = pairs.filter(
    (pair) =>
      isAsLong(pair) &&
      statesNoStart(pair) &&
      isMoved(pair) &&
      Math.abs(pair.placed.start - pair.image.start - (pair.placed.step - pair.image.step) / 2) > slackOf(pair) * 0.501,
  );
  for (const pair of whole) layOver(pair, pair.placed.step / pair.image.step);
  // A crop may count from the image's corner, and so lie nowhere near it.
  const parts = pairs.filter((pair) => !isAsLong(pair) && isMoved(pair));
  const shifted = ({ image, placed }: Pair) => ({ ...placed, start: placed.start + image.start });
  const astray = parts.some(liesOutside) && parts.every((pair) => liesInside(pair, shifted(pair)));
  if (astray) for (const pair of parts) pair.placed = shifted(pair);
  return whole.length > 0 || astray;
}

/** Undefined where the labels are rightly placed, cover a part on purpose, or leave any doubt. */
export function realignLabels(image: Measured, labels: Measured, name: string): Realignment | undefined {
  const pairs = pairsOf(image, labels);
  const plane = pairs.filter(({ kind }) => kind === "scale");
  if (plane.length < 2) return undefined;
  const lacking = new Set<string>();
  const mendStep = (pair: Pair, factor: number) => {
    if (drifts(pair, factor)) lacking.add(slipsUnit(pair, factor) ? "unit" : pair.kind);
    if (statesNoStart(pair) && Math.abs(pair.image.start) > Math.abs(pair.image.step * factor))
      lacking.add("translation");
    layOver(pair, factor);
  };

  const level = image.image.levels.findIndex((_, i) => plane.every((pair) => fits(pair, pair.reductions[i] ?? 1)));
  const factors = plainFactors(plane, level);
  if (factors) for (const [i, pair] of plane.entries()) mendStep(pair, factors[i] ?? 1);
  else if (countInPixels(plane)) lacking.add("scale");
  else if (mendStarts(plane)) lacking.add("translation");
  for (const pair of pairs.filter((other) => !plane.includes(other))) {
    const factor = stackFactor(pair, level, factors !== undefined);
    if (factor !== undefined) mendStep(pair, factor);
    else if (mendStarts([pair])) lacking.add("translation");
  }
  if (lacking.size === 0) return undefined;

  const scale = labels.image.axes.map(() => 1);
  const translation = labels.image.axes.map(() => 0);
  const axes = [...labels.image.axes];
  for (const { axis, imageAxis, stated, placed } of pairs) {
    const factor = placed.step / stated.step;
    scale[axis] = factor;
    translation[axis] = placed.start - stated.start * factor;
    const { unit: _, ...own } = axes[axis]!;
    const unit = image.image.axes[imageAxis]?.unit;
    axes[axis] = { ...own, ...(unit && { unit }) };
  }
  const list = new Intl.ListFormat("en").format(lacking);
  return {
    scale,
    translation,
    axes,
    message: `Labels "${name}" lack their image's ${list}, so they are laid over it.`,
  };
}
