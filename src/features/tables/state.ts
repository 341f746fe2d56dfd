import * as z from "zod/mini";
import { some, within } from "../../engine/state/state-key";
import type { FeatureSchema } from "../../engine/state/state-schema";

declare global {
  namespace ZarrscopeFeatures {
    interface LayerKeys {
      tables: TableSettings;
    }
  }
}

/** What the view state calls a label image's own properties, in place of a table's name. */
export const PROPERTIES = "properties";
export const STATISTICS = ["mean", "median", "count"] as const;
export const NORMALIZATIONS = ["percentOfControl", "robustZ", "robustZOfControls", "bScore"] as const;
export const HIT_DIRECTIONS = ["both", "high", "low"] as const;

export interface HeatMapSettings {
  table: string;
  column: string;
  statistic?: (typeof STATISTICS)[number];
  opacity?: number;
  /** Of each plate by itself. Without it, values are raw. */
  normalize?: (typeof NORMALIZATIONS)[number] | null;
  /** The values at the two ends of the colours. */
  range?: [low: number, high: number] | null;
  /** Wells that are compared get the colour on their rims only. */
  rims?: boolean;
  /** A hit is at or above the one threshold, or at or below the other. */
  hits?: { direction?: (typeof HIT_DIRECTIONS)[number]; above?: number; below?: number };
}

/** The values of a column that mark wells as controls. */
export interface ControlSettings {
  table: string;
  column: string;
  negative?: string[];
  positive?: string[];
}

export interface SheetLink {
  /** A URL, or "local:" and the name of a dropped file. */
  source: string;
  answers?: Record<string, string>;
}

export interface TableSettings {
  /** The table in the table panel. */
  open: string | null;
  /** Tables whose boxes are outlined. */
  rois: string[];
  heatMap: HeatMapSettings | null;
  /** Absent until they are chosen, and null if the user wants none. */
  controls?: ControlSettings | null;
  sheets: SheetLink[];
  /** What a store cannot list: tables by name, and members of tables such as "layers/counts". */
  unlisted: string[];
}

const schema = some({
  open: z.nullable(z.string()),
  rois: z.array(z.string()),
  heatMap: z.nullable(
    some({
      table: z.string(),
      column: z.string(),
      statistic: z.enum(STATISTICS),
      opacity: within(0, 1),
      normalize: z.nullable(z.enum(NORMALIZATIONS)),
      range: z.nullable(z.tuple([z.number(), z.number()])),
      rims: z.boolean(),
      hits: some({ direction: z.enum(HIT_DIRECTIONS), above: z.number(), below: z.number() }),
    }),
  ),
  controls: z.nullable(
    some({ table: z.string(), column: z.string(), negative: z.array(z.string()), positive: z.array(z.string()) }),
  ),
  sheets: z.array(z.object({ source: z.string(), answers: z.optional(z.record(z.string(), z.string())) })),
  unlisted: z.array(z.string()),
});

export const stateSchema: FeatureSchema = {
  layer: { tables: { schema, initial: { open: null, rois: [], heatMap: null, sheets: [], unlisted: [] } } },
};
