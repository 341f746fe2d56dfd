// Whether a part of a field still gives the pixels that a mosaic holds for it. The reduction is the indexer's, which is
// part of the stored format: a mean over whole pixels of one level, then halvings, rounded at each step.
import { type DType, isFloat, type TypedArray } from "./dtype";
import { clamp, type Rect } from "./geometry";

/** How one axis of the part lies in the mosaic. */
export interface PartAxis {
  /** From the pixels of the level that the mosaic was made from to those of the mosaic's finest level. */
  scale: number;
  offset: number;
  /** The length of the level that the mosaic was made from. */
  size: number;
  /** The part's pixels to each pixel of that level. */
  factor: number;
  /** In the pixels of the part's own level. */
  start: number;
  length: number;
  stride: number;
}

export interface MosaicComparison {
  dtype: DType;
  part: TypedArray;
  x: PartAxis;
  y: PartAxis;
  /** The rows of `region`. */
  mosaic: TypedArray;
  mosaicLevel: number;
  /** In the pixels of `mosaicLevel`, and wholly inside the field. */
  region: Rect;
  /** Fields that lie on top of this one, in the pixels of the mosaic's finest level. */
  hidden: Rect[];
}

/** Counts of mosaic pixels. */
export interface MosaicMatch {
  compared: number;
  /** Not what the part gives. */
  unequal: number;
  /** Further from it than the rounding in a pyramid of means explains. */
  distant: number;
  /** Those whose surroundings are in the part too. */
  surrounded: number;
  /** Of those, the ones outside all values in their surroundings, which no way of downsampling gives. */
  unexplained: number;
}

/** For each pixel, the least and most that it may be. Both are NaN for no value, and infinite where nothing is known. */
interface Bounds {
  low: Float64Array;
  high: Float64Array;
  width: number;
  height: number;
}

type Span = [from: number, to: number];

/** Positions are stored rounded, so a border this close to the middle of a pixel may have fallen on either side. */
const TIE = 1e-6;
/** A sum of floats depends on its order. As a share of the mean magnitude. */
const SUM_ERROR = 1e-11;
/** As a share of the range of the mosaic's values. */
const NEAR = 0.01;
/** Smoothing reaches past the neighbours, and cubic kernels overshoot. As a share of the same range. */
const KERNEL_REACH = 0.03;
/** Writers that round down lose up to this much over a pyramid. */
const TRUNCATION = 3;

export function matchMosaic(comparison: MosaicComparison): MosaicMatch {
  const { dtype, mosaic, mosaicLevel } = comparison;
  const round = dtype === "float64" ? (value: number) => value : dtype === "float32" ? Math.fround : Math.round;
  let { means, extremes } = reduce(comparison, round);
  extremes = withNeighbours(extremes);
  for (let level = 0; level < mosaicLevel; level++) {
    means = halve(means, round);
    extremes = halve(extremes, round);
  }
  const range = rangeOf(mosaic);
  const near = NEAR * range + (isFloat(dtype) ? 0 : 1);
  const reach = KERNEL_REACH * range + (isFloat(dtype) ? 0 : TRUNCATION);
  const match = { compared: 0, unequal: 0, distant: 0, surrounded: 0, unexplained: 0 };
  for (let i = 0; i < mosaic.length; i++) {
    if (means.low[i] === -Infinity) continue;
    const value = Number(mosaic[i]);
    const distance = distanceFrom(means, i, value);
    match.compared++;
    if (distance > 0) match.unequal++;
    if (distance > near) match.distant++;
    // Writers differ in how far they spread a NaN.
    if (!Number.isFinite(extremes.low[i]) || Number.isNaN(value)) continue;
    match.surrounded++;
    if (distance > near && distanceFrom(extremes, i, value) > reach) match.unexplained++;
  }
  return match;
}

function distanceFrom({ low, high }: Bounds, i: number, value: number): number {
  if (Number.isNaN(low[i]) || Number.isNaN(value)) return Number.isNaN(low[i]) && Number.isNaN(value) ? 0 : Infinity;
  return Math.max(0, low[i]! - value, value - high[i]!);
}

function rangeOf(values: TypedArray): number {
  let least = Infinity;
  let most = -Infinity;
  for (const sample of values) {
    const value = Number(sample);
    if (!Number.isFinite(value)) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return Math.max(0, most - least);
}

function unknownBounds(width: number, height: number): Bounds {
  const low = new Float64Array(width * height).fill(-Infinity);
  const high = new Float64Array(width * height).fill(Infinity);
  return { low, high, width, height };
}

/** Each stretch of the part that a pixel of the mosaic's finest level may be the mean of. None if it reaches outside. */
function spansUnder(pixel: number, { scale, offset, size, factor, start, length }: PartAxis): Span[] {
  const edges = [pixel, pixel + 1].map((edge) => (edge - offset) / scale);
  const roundings = (edge: number) => [...new Set([Math.round(edge - TIE), Math.round(edge + TIE)])];
  const spans = roundings(Math.min(...edges)).flatMap((first) =>
    roundings(Math.max(...edges)).map((end): Span => {
      const from = clamp(first, 0, size - 1);
      const to = clamp(end, from + 1, size);
      return [Math.round(from * factor) - start, Math.round(to * factor) - start];
    }),
  );
  return spans.every(([from, to]) => from >= 0 && from < to && to <= length) ? spans : [];
}

/** The part at the mosaic's finest level: the mean under each pixel, and the least and most value there. */
function reduce(
  { dtype, part, x, y, mosaicLevel, region, hidden }: MosaicComparison,
  round: (value: number) => number,
): { means: Bounds; extremes: Bounds } {
  const step = 2 ** mosaicLevel;
  const [left, top] = [region.x0 * step, region.y0 * step];
  const [width, height] = [region.x1 * step - left, region.y1 * step - top];
  const [means, extremes] = [unknownBounds(width, height), unknownBounds(width, height)];
  const columns = Array.from({ length: width }, (_, column) => spansUnder(left + column, x));

  const reducePixel = (i: number, rowSpans: Span[], columnSpans: Span[]) => {
    let low = Infinity;
    let high = -Infinity;
    let least = Infinity;
    let most = -Infinity;
    let empty = 0;
    for (const [firstRow, endRow] of rowSpans) {
      for (const [firstColumn, endColumn] of columnSpans) {
        let sum = 0;
        let magnitude = 0;
        let count = 0;
        for (let row = firstRow; row < endRow; row++) {
          for (let column = firstColumn; column < endColumn; column++) {
            const value = Number(part[row * y.stride + column * x.stride]);
            if (Number.isNaN(value)) continue;
            sum += value;
            magnitude += Math.abs(value);
            count++;
            if (value < least) least = value;
            if (value > most) most = value;
          }
        }
        if (magnitude === Infinity) return;
        if (count === 0) {
          empty++;
          continue;
        }
        const error = isFloat(dtype) || magnitude > Number.MAX_SAFE_INTEGER ? SUM_ERROR * magnitude : 0;
        low = Math.min(low, round((sum - error) / count));
        high = Math.max(high, round((sum + error) / count));
      }
    }
    if (empty === rowSpans.length * columnSpans.length) {
      means.low[i] = Number.NaN;
      means.high[i] = Number.NaN;
    }
    if (empty > 0) return;
    means.low[i] = low;
    means.high[i] = high;
    extremes.low[i] = least;
    extremes.high[i] = most;
  };

  for (let row = 0; row < height; row++) {
    const rowSpans = spansUnder(top + row, y);
    const over = hidden.filter(({ y0, y1 }) => touches(top + row, y0, y1));
    for (let column = 0; column < width && rowSpans.length > 0; column++) {
      if (columns[column]!.length === 0 || over.some(({ x0, x1 }) => touches(left + column, x0, x1))) continue;
      reducePixel(row * width + column, rowSpans, columns[column]!);
    }
  }
  return { means, extremes };
}

const touches = (pixel: number, low: number, high: number) => low < pixel + 1 - TIE && high > pixel + TIE;

/** Widens each pixel's bounds to those of the eight around it, since levels may be smoothed or slightly shifted. */
function withNeighbours({ low, high, width, height }: Bounds): Bounds {
  const wide = unknownBounds(width, height);
  for (let row = 1; row < height - 1; row++) {
    for (let column = 1; column < width - 1; column++) {
      let least = Infinity;
      let most = -Infinity;
      for (let near = row - 1; near <= row + 1; near++) {
        const at = near * width + column;
        least = Math.min(least, low[at - 1]!, low[at]!, low[at + 1]!);
        most = Math.max(most, high[at - 1]!, high[at]!, high[at + 1]!);
      }
      wide.low[row * width + column] = least;
      wide.high[row * width + column] = most;
    }
  }
  return wide;
}

function halve(bounds: Bounds, round: (value: number) => number): Bounds {
  const [width, height] = [bounds.width / 2, bounds.height / 2];
  const halved = (values: Float64Array) =>
    new Float64Array(width * height).map((_, i) => {
      const corner = 2 * (Math.floor(i / width) * bounds.width + (i % width));
      let sum = 0;
      let count = 0;
      for (const at of [corner, corner + 1, corner + bounds.width, corner + bounds.width + 1]) {
        if (Number.isNaN(values[at])) continue;
        sum += values[at]!;
        count++;
      }
      return round(sum / count);
    });
  return { low: halved(bounds.low), high: halved(bounds.high), width, height };
}
