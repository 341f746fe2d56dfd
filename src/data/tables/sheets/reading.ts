// What the page and the worker tell each other about a user's sheet.
import type { Problem } from "../../../base/problem";
import type { FieldEntry, PlateInfo } from "../../../model/plate";
import type { Question, TableContext } from "../../../model/table";
import type { NamedEntry } from "./plate-names";

/** What a column can say of a row, and the key of `answers` that names that column. An empty answer is none. */
export const ROLE_ANSWERS = {
  plate: "plateColumn",
  map: "mapColumn",
  well: "well",
  row: "wellRow",
  column: "wellColumn",
  field: "fieldColumn",
  object: "objectColumn",
  time: "timeColumn",
} as const;

export type Role = keyof typeof ROLE_ANSWERS;
export type Keys = { [R in Role]?: string | undefined };

/** Why a line is left out, as it reads after a count. */
export const REASONS = {
  title: "above the header",
  comment: "commented out",
  header: "repeating the header",
  note: "with notes, units or totals",
  uneven: "with more or fewer cells than the header",
  margin: "with cells beside a grid",
  otherPlate: "of other plates",
  noPlate: "naming no plate",
  otherPart: "not chosen",
  severalPlates: "fitting several plates",
  unreadPlate: "of plates that could not be read",
  noWell: "naming no well here",
  unreadWell: "of wells that could not be read",
  noField: "naming no image here",
  background: "of object 0, the background",
  noId: "without an object's number",
} as const;

export type Reason = keyof typeof REASONS;

export interface LinesLeftOut {
  reason: Reason;
  count: number;
  /** The first of them. */
  lines: { line: number; text: string }[];
}

/** How a sheet was read, as far as reading got. */
export interface SheetReading {
  columns: string[];
  /** Those that make sense for what is open. */
  roles: Role[];
  keys: Keys;
  /** The first rows, with a cell for each of `columns`, and the path that each was joined to. */
  preview: { line: number; cells: string[]; place?: string | undefined }[];
  /** What could be read another way, with the answer in force. */
  choices: (Question & { value: string })[];
  leftOut: LinesLeftOut[];
}

/** One column of a sheet or list that has a row for each plate. It may name each plate's map. */
export interface PlateColumn {
  column: string;
  /** By the entry's name, which is "" for a lone plate. */
  values: Map<string, string>;
  /** All its texts, also those of plates that are not open. */
  texts: string[];
}

export interface SheetOptions extends TableContext {
  /** The file's name, for messages. */
  name: string;
  /** What else a lone plate is called, such as its folder. */
  plateNames?: string[];
  /** A screen's plates or images. */
  entries?: NamedEntry[];
  /** The one that is shown. */
  acquisition?: number | undefined;
  /** The label images that rows could describe, relative to an image: "labels/nuclei". */
  labels?: string[];
  /** From the other sheets. */
  plateColumns?: PlateColumn[];
  answers?: Record<string, string>;
}

/** What an import has to know of the source before it can go on. */
export type Lookup = { plates: string[] } | { wells: string[] };

/** What could not be read is absent. Plates, and lists of fields, that are alike may be one object. */
export interface Found {
  /** Null for an entry that is no plate. */
  plates?: Map<string, PlateInfo | null>;
  fields?: Map<string, FieldEntry[]>;
}

export type Asking<T> = AsyncGenerator<Lookup, T, Found>;

export interface SheetMatch {
  /** Rows whose well and image were found and whose label id is an integer. */
  matched: number;
  /** Of the sheet's own rows, each of which may stand for many wells. */
  own: { matched: number; count: number };
  /** The first few that were not. */
  unmatched: { line: number; key: string }[];
  /** What a sheet with a row for each plate says of them. */
  plateColumns?: PlateColumn[];
}

export type SheetOutcome<Imported> = ({ question: Question } | { failure: Problem } | (Imported & SheetMatch)) & {
  reading: SheetReading;
  problems: Problem[];
  /** It might be read otherwise with the `plateColumns` of other sheets. */
  mayBeMap: boolean;
};
