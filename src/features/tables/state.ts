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

export interface HeatMapSettings {
  table: string;
  column: string;
  statistic?: (typeof STATISTICS)[number];
  opacity?: number;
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
  sheets: SheetLink[];
  /** What a store cannot list: tables by name, and members of tables such as "layers/counts". */
  unlisted: string[];
}

const schema = some({
  open: z.nullable(z.string()),
  rois: z.array(z.string()),
  heatMap: z.nullable(
    some({ table: z.string(), column: z.string(), statistic: z.enum(STATISTICS), opacity: within(0, 1) }),
  ),
  sheets: z.array(z.object({ source: z.string(), answers: z.optional(z.record(z.string(), z.string())) })),
  unlisted: z.array(z.string()),
});

export const stateSchema: FeatureSchema = {
  layer: { tables: { schema, initial: { open: null, rois: [], heatMap: null, sheets: [], unlisted: [] } } },
};
