import { interpolateRdBu } from "d3-scale-chromatic";
import type { Baseline } from "../../data/tables/worker/statistics/hits";
import type { Normalization, Unscored } from "../../data/tables/worker/statistics/normalize";
import type { LackingControls } from "../../data/tables/worker/statistics/roles";
import { roundedUp, type Spread } from "../../data/tables/worker/statistics/spread";
import type { Rgb } from "../../model/color";
import { colorMap, packedPalette } from "../../model/color-scale";
import { clamp } from "../../model/geometry";
import type { Overlap } from "./sheet-pools";
import type { HeatMapSettings } from "./state";
import type { Plates } from "./well-data";

/** `reach` is as far as the colours go unasked, so that a score at the margin still shows beside strong controls. */
export const NORMALIZED: Record<Normalization, Baseline & { name: string; reach: number }> = {
  percentOfControl: { name: "Percent of control", neutral: 100, margin: 50, reach: 100 },
  robustZ: { name: "Robust z", neutral: 0, margin: 3, reach: 10 },
  robustZOfControls: { name: "Robust z of controls", neutral: 0, margin: 3, reach: 10 },
  bScore: { name: "B-score", neutral: 0, margin: 3, reach: 10 },
};

/** Outliers flatten a scale if they leave the other values less than this share of it. */
const FLATTENED = 0.25;

/** By slot. NaN is missing, and with `categories` a value is a place among them. */
export interface WellValues {
  plates: Plates;
  values: Float64Array;
  categories?: string[] | undefined;
  spread: Spread;
  /** How many sheets, each for other plates, they come from. */
  sheets?: number | undefined;
  overlaps?: Overlap[] | undefined;
  /** Only where controls are chosen. */
  lacking?: LackingControls | undefined;
}

/** What is coloured, and what it was made from. */
export interface Scores extends WellValues {
  raw: Float64Array;
  roles?: Uint8Array | undefined;
  /** Controls are chosen, but which wells they are is not known. */
  hasUnreadControls?: boolean;
  /** Absent for raw values and for categories. */
  method?: Normalization | undefined;
  /** The names of the plates that have raw values and no scores. */
  unscored: Partial<Record<Unscored | "unreadControls", string[]>>;
}

export interface HeatScale {
  low: number;
  high: number;
  /** The value in the middle of a diverging scale. */
  neutral?: number;
}

/** A lone plate's raw values run from the lowest to the highest whatever they are, as stored links expect. */
function automaticScale({ spread, method, plates }: Scores): HeatScale {
  const { min, max, low, high, count } = spread;
  if (method) {
    const { neutral, margin, reach: furthest } = NORMALIZED[method];
    const reach = roundedUp(count === 0 ? margin : clamp(Math.max(neutral - low, high - neutral), margin, furthest));
    return { low: neutral - reach, high: neutral + reach, neutral };
  }
  const isFlattened = high - low < FLATTENED * (max - min);
  return isFlattened && !plates.index.plate("") ? { low, high } : { low: min, high: max };
}

function scaleOf(scores: Scores, range: HeatMapSettings["range"]): HeatScale {
  const automatic = automaticScale(scores);
  if (!range || !(range[0] < range[1])) return automatic;
  const [low, high] = range;
  const { neutral = Number.NaN } = automatic;
  return low < neutral && neutral < high ? { low, high, neutral } : { low, high };
}

/** Where a value lies along the colours. Each side of a neutral value has half of them. */
function shareOf({ low, high, neutral }: HeatScale, value: number): number {
  if (neutral === undefined) return high > low ? clamp((value - low) / (high - low), 0, 1) : 0.5;
  return clamp(0.5 + (0.5 * (value - neutral)) / (value < neutral ? neutral - low : high - neutral), 0, 1);
}

/** Without its darkest ends, which on a black picture would pass for wells with no value. */
const blueToRed = (share: number) =>
  interpolateRdBu(0.9 - 0.8 * share)
    .match(/\d+/g)!
    .map(Number) as Rgb;

function packed(colors: (share: number) => Rgb): Uint32Array {
  return Uint32Array.from({ length: 256 }, (_, level) => {
    const [r, g, b] = colors(level / 255);
    return r | (g << 8) | (b << 16) | (255 << 24);
  });
}

/** Scores and their colours. */
export class Heat {
  readonly scale: HeatScale;
  readonly colors: (share: number) => Rgb;
  /** By well path. */
  readonly wells: { size: number; get(path: string): { value: number | string; color: Rgb } | undefined };
  readonly #palette: Uint32Array;

  constructor(
    readonly scores: Scores,
    readonly settings: HeatMapSettings,
  ) {
    const { plates, values, categories, spread } = scores;
    this.scale = scaleOf(scores, settings.range);
    this.colors = this.scale.neutral === undefined ? colorMap("viridis") : blueToRed;
    this.#palette = categories ? packedPalette(undefined) : packed(this.colors);
    const get = (path: string) => {
      const slot = plates.index.slotOf(path);
      const word = this.colorAt(slot);
      if (word === 0) return undefined;
      const color: Rgb = [word & 255, (word >> 8) & 255, (word >> 16) & 255];
      return { value: categories ? categories[values[slot]!]! : values[slot]!, color };
    };
    this.wells = { size: spread.count, get };
  }

  /** What the raw values are called, as "area (median)". */
  get rawName(): string {
    const { column, statistic = "mean" } = this.settings;
    return this.scores.categories ? column : `${column} (${statistic})`;
  }

  /** What the coloured values are called. */
  get name(): string {
    return this.scores.method ? NORMALIZED[this.scores.method].name : this.rawName;
  }

  get baseline(): Baseline | undefined {
    return this.scores.method && NORMALIZED[this.scores.method];
  }

  /** As an RGBA word. 0 for a well with no value. */
  colorAt(slot: number): number {
    const value = this.scores.values[slot];
    if (value === undefined || Number.isNaN(value)) return 0;
    return this.#palette[this.scores.categories ? value & 255 : Math.round(255 * shareOf(this.scale, value))]!;
  }
}
