// What the axes of an array are when nothing names them. The rule is the same for every format.
import { type Problem, warning } from "../../../base/problem";

export interface AxisHints {
  /** How many pixel sizes the metadata gives, if it gives any. */
  sizes?: number | undefined;
  /** The metadata places the last axis, so that it is x however short it is. */
  endsInX?: boolean;
  /** ilastik, a common writer of HDF5, puts channels last even in a tiny array. */
  channelsLast?: boolean;
}

export interface AxisGuess {
  names: string[];
  /** The next most likely names, where the shape leaves real doubt. */
  other?: string[] | undefined;
}

/** Sizes up to which an axis is surely, probably, and just possibly one of channels. */
const COLOURS = 4;
const STAINS = 8;
const MOST_CHANNELS = 64;
/** A short last axis with more entries than this is more often a stack's depth. */
const MOST_CLASSES = 16;
/** How many times shorter than the picture's sides a short axis is. */
const SHORTNESS = 8;

function guess(names: string, other?: string | false): AxisGuess {
  return { names: [...names], other: other ? [...other] : undefined };
}

function endsShort(shape: number[]): boolean {
  const [height = 0, width = 0, last = 0] = shape.slice(-3);
  return shape.length >= 3 && last <= MOST_CHANNELS && last * SHORTNESS <= Math.min(height, width);
}

/** Undefined if the last axis is long enough to be x. */
function withShortEnd(shape: number[], { sizes, channelsLast }: AxisHints): AxisGuess | undefined {
  const [width = 0, last = 0] = shape.slice(-2);
  const isColour = last <= COLOURS && (channelsLast || width > COLOURS);
  if (!isColour && !endsShort(shape)) return undefined;
  if (shape.length === 3 && last > MOST_CLASSES && !sizes) return guess("yxz", "zyx");
  if (shape.length === 4 && !sizes && width > COLOURS && endsShort(shape.slice(0, 3))) return guess("yxzc", "zyxc");
  return guess("tzyxc".slice(-shape.length), !isColour && "tczyx".slice(-shape.length));
}

function ofThree([depth = 0, height = 0, width = 0]: number[], { sizes }: AxisHints): AxisGuess {
  if (sizes === 2 && depth <= STAINS) return guess("cyx", depth > 1 && "zyx");
  return guess("zyx", !sizes && depth > 1 && depth <= COLOURS && Math.min(height, width) > STAINS && "cyx");
}

function ofFour([first = 0, second = 0]: number[]): AxisGuess {
  if (first <= STAINS) return guess("czyx", first > 1 && "tzyx");
  if (second > 1 && second <= COLOURS) return guess("zcyx", "tzyx");
  return guess("tzyx", first <= MOST_CHANNELS ? "czyx" : second > 1 && second <= MOST_CHANNELS && "zcyx");
}

function ofFive([first = 0, second = 0, third = 0]: number[]): AxisGuess {
  const mayBeImageJ = second > 1 && third > 1 && third <= COLOURS;
  if (second <= STAINS) return guess("tczyx", mayBeImageJ && "tzcyx");
  if (mayBeImageJ) return guess("tzcyx", "tczyx");
  if (second <= MOST_CHANNELS) return guess("tczyx", "tzcyx");
  if (third <= STAINS) return guess("tzcyx", "tczyx");
  return guess(first <= MOST_CHANNELS ? "ctzyx" : "ntzyx", "tczyx");
}

export function guessAxes(shape: number[], hints: AxisHints = {}): AxisGuess {
  const rank = shape.length;
  if (rank < 3) return guess("yx".slice(2 - rank));
  if (rank > 5) {
    const extra = shape.slice(5).map((_, axis) => `dim_${axis}`);
    const { names, other } = guessAxes(shape.slice(-5), hints);
    return { names: [...extra, ...names], other: other && [...extra, ...other] };
  }
  const endsInX = hints.endsInX || (rank === 3 && (hints.sizes ?? 0) >= 3);
  const shortEnded = endsInX ? undefined : withShortEnd(shape, hints);
  return shortEnded ?? (rank === 3 ? ofThree(shape, hints) : rank === 4 ? ofFour(shape) : ofFive(shape));
}

/** What the user is told of a guess; nothing where there is no real doubt. */
export function doubtsOf({ names, other }: AxisGuess, shape: number[], path = ""): Problem[] {
  if (!other) return [];
  const message = `The axes have no names, so ${shape.join(" × ")} is read as ${names.join(", ")}.`;
  return [warning("axes_assumed", path, message, { label: `As ${other.join(", ")}`, layer: { axes: other } })];
}
