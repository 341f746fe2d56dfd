// What the view state says about a layer's labels and tables.
import type { RowFilter } from "./table";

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

export const PLAIN_LABELS: LabelSettings = {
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

export const NO_TABLES: TableSettings = { open: null, rois: [], heatMap: null, sheets: [], unlisted: [] };
