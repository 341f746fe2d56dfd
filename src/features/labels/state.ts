import * as z from "zod/mini";
import { index, point, some, within } from "../../engine/state/state-key";
import type { FeatureSchema } from "../../engine/state/state-schema";
import { type Dataset, sharedLabelsOf } from "../../model/dataset";
import type { RowFilter } from "../../model/table";

declare global {
  namespace ZarrscopeFeatures {
    interface LayerKeys {
      labels: Record<string, LabelSettings>;
    }
    interface PickKeys {
      /** The object of each visible label set, by name. Background is left out. */
      labels: Record<string, { id: string; properties: Record<string, unknown> }>;
    }
  }
}

/** The same id in two images is two objects. */
export interface LabelObject {
  /** The path of the image that the labels lie on. */
  image: string;
  id: string;
}

export type LabelFilter = RowFilter & { table?: string };

export interface LabelSettings {
  visible: boolean;
  opacity: number;
  outline: boolean;
  /** A property or a column of a joined table. */
  colorBy: string | null;
  /** The table that `colorBy` is in; null takes the first that has it. */
  table: string | null;
  /** The values at the ends of the colour map; null takes them from the data. */
  range: [number, number] | null;
  lut: string;
  /** Only objects that pass are drawn. */
  filter: LabelFilter | null;
  selected: LabelObject[];
  onlySelected: boolean;
  /** For label images that have several. */
  channel: number;
  /** The URL of an image to use as labels, in place of the store's own. */
  source: string | null;
}

const PLAIN_LABELS: LabelSettings = {
  visible: false,
  opacity: 0.5,
  outline: false,
  colorBy: null,
  table: null,
  range: null,
  lut: "viridis",
  filter: null,
  selected: [],
  onlySelected: false,
  channel: 0,
  source: null,
};

const name = z.nullable(z.string());
const filterParts = some({ table: z.string(), min: z.number(), max: z.number(), categories: z.array(name) });
const schema = some({
  visible: z.boolean(),
  opacity: within(0, 1),
  outline: z.boolean(),
  colorBy: name,
  table: name,
  range: z.nullable(point),
  lut: z.string(),
  filter: z.nullable(z.object({ column: z.string(), ...filterParts.shape })),
  selected: z.array(z.object({ image: z._default(z.string(), ""), id: z.string() })),
  onlySelected: z.boolean(),
  channel: index,
  source: name,
});

type Sets = Record<string, LabelSettings>;

export const plainSets = (names: string[]): Sets => Object.fromEntries(names.map((own) => [own, PLAIN_LABELS]));

/** Labels that are added by their address are there to be seen. */
function complete(sets: Sets): Sets {
  const withDefaults = (own: Partial<LabelSettings>) => ({ ...PLAIN_LABELS, visible: Boolean(own.source), ...own });
  return Object.fromEntries(Object.entries(sets).map(([key, own]) => [key, withDefaults(own)]));
}

/** Those that are known without a request. */
function stored(dataset: Dataset, address: string): Sets {
  const sets = plainSets([...sharedLabelsOf(dataset).keys()]);
  const addressed = dataset.addressedLabels;
  if (addressed)
    sets[addressed.name] = { ...PLAIN_LABELS, visible: true, source: addressed.path === undefined ? address : null };
  return sets;
}

export const stateSchema: FeatureSchema = {
  layer: { labels: { schema: z.record(z.string(), schema), initial: {}, complete, stored } },
};
