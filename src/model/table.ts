import { type Problem, ProblemError } from "../base/problem";
import type { PlateInfo } from "./plate";

/** Past these a table is refused before memory is allocated. `docs/reference/limits.md` lists them. */
export const TABLE_LIMITS = {
  rows: 10_000_000,
  columns: 100_000,
  tablesListed: 10_000,
  /** A CSV or JSON file, or the text of one column. */
  textBytes: 256 * 2 ** 20,
  /** Cells of a table that is parsed whole. */
  parsedCells: 20_000_000,
  /** Cells in one answer, which the main thread has to unpack. */
  pageCells: 100_000,
  exportCells: 60_000_000,
  rois: 20_000,
  /** Wells whose fields are read one by one for a sheet, since no overview has them. */
  wellsLookedUp: 20_000,
} as const;

export function checkLimit(count: number, limit: keyof typeof TABLE_LIMITS, what: string, path: string): void {
  if (count <= TABLE_LIMITS[limit]) return;
  const [has, most] = [count, TABLE_LIMITS[limit]].map((number) => number.toLocaleString("en"));
  throw new ProblemError("limit_exceeded", path, `"${path}" has ${has} ${what}; the limit is ${most}.`);
}

export type Column =
  /** NaN is missing. */
  | { kind: "numeric"; values: Float64Array }
  /** -1 is missing. Booleans have the categories "false" and "true". */
  | { kind: "categorical"; codes: Int32Array; categories: string[]; isBoolean?: true }
  /** All rows end to end, since one string crosses threads at once and a million do not. Empty is missing. */
  | { kind: "text"; text: string; ends: Uint32Array }
  /** Integers of which some are too large for a float64. */
  | { kind: "id"; values: BigInt64Array | BigUint64Array; missing?: Uint8Array };

/** Null is missing. An id too large for a number is its decimal digits. */
export type Cell = number | string | null;

export interface ColumnSummary {
  kind: Column["kind"];
  missing: number;
  /** Of the finite values of a numeric column. `low` and `high` are the 1st and 99th percentile. */
  range?: { min: number; max: number; mean: number; median: number; low: number; high: number };
  /** Rows in each category. */
  counts?: Uint32Array;
}

export interface TableEntry {
  name: string;
  path: string;
  /** As the file says, e.g. "feature_table". */
  type?: string;
}

export interface TableInfo extends TableEntry {
  /** Names the table in later calls. */
  id: number;
  rowCount: number;
  columns: string[];
  /** The column that names rows. */
  index?: string;
  /** For a sheet: the columns that only say which plate, well, field or object a row is. Other tables go by names. */
  keys?: string[];
  /** The finest thing that rows are tied to. */
  level: "label" | "image" | "well" | "none";
  hasRois: boolean;
  hasPositions: boolean;
  problems: Problem[];
}

/** What the viewer knows of the image, plate or collection that a table describes. */
export interface TableContext {
  plate?: PlateInfo;
  /** The paths of its images in the source, where they are known. */
  images?: string[];
}

/** A question that a file leaves open. Import it again with `answers[key]` set to one choice's value. */
export interface Question {
  key: string;
  message: string;
  choices: { value: string; label: string }[];
}

export type Coordinates = Partial<Record<"x" | "y" | "z" | "t", number>>;

/** A box from its lowest corner, or a point if it has no size. */
export interface RowPosition {
  start: Coordinates;
  size?: Coordinates;
  /** Micrometres (and seconds) from the image's corner, pixels of the label image, or the table's own system. */
  unit: "micrometer" | "pixel" | "world";
  /** The image that the row belongs to, if known. */
  image?: string;
}

export interface Roi extends RowPosition {
  name: string;
  row: number;
  size: Coordinates;
}

export type RowFilter =
  /** Both ends count. Missing values never pass. */
  | { column: string; min?: number; max?: number }
  /** Null lets missing values pass. */
  | { column: string; categories: (string | null)[] };

export interface RowQuery {
  filters?: RowFilter[];
  /** Text to find in any of the columns, in any case. */
  search?: { text: string; columns: string[] };
  sort?: { column: string; descending?: boolean };
}

export interface WellStatistics {
  /** The well's path in the source. */
  well: string;
  /** Rows that have a value. */
  count: number;
  /** NaN without numbers. */
  mean: number;
  median: number;
  /** The value, if all those rows have the same one: a treatment for a caption. */
  value: Cell;
}
