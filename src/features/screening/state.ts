import * as z from "zod/mini";
import { index, some } from "../../engine/state/state-key";
import type { FeatureSchema } from "../../engine/state/state-schema";

declare global {
  namespace ZarrscopeFeatures {
    interface LayerKeys {
      screening?: ScreeningSettings;
    }
  }
}

export const PANELS = ["quality", "effects", "hits"] as const;

/** The wells that a search puts side by side are in `plate.wells`. This is how they were found. */
export interface WellSearch {
  text?: string;
  /** Of each kind, on each plate. */
  controls?: number;
  /** Where there are too many wells for one view. Counted from 0. */
  page?: number;
}

export interface ScreeningSettings {
  /** What the drawer shows. */
  panel?: (typeof PANELS)[number] | null;
  /** The plate whose row and column effects are shown, in place of all. */
  plate?: string | null;
  search?: WellSearch | null;
}

const schema = some({
  panel: z.nullable(z.enum(PANELS)),
  plate: z.nullable(z.string()),
  search: z.nullable(some({ text: z.string(), controls: index, page: index })),
});

export const stateSchema: FeatureSchema = { layer: { screening: { schema } } };
