export interface WellEntry {
  path: string;
  row: number;
  column: number;
}

export interface Acquisition {
  id: number;
  name?: string;
}

export interface PlateInfo {
  name?: string;
  rows: string[];
  columns: string[];
  /** In the order of the plate document. */
  wells: WellEntry[];
  acquisitions: Acquisition[];
  /** The most fields in a well, as the plate states it. Writers get it wrong, so it is only a hint. */
  fieldCount?: number;
}

export interface FieldEntry {
  /** The path relative to the well. */
  name: string;
  acquisition?: number;
}

export interface WellInfo {
  fields: FieldEntry[];
}

/** How the user wants wells and fields arranged. */
export interface PlateOptions {
  /** "stage" puts fields where they were acquired, if the store says so. */
  layout: "stage" | "grid";
  /** Columns of the grid of fields; null is near-square. */
  columns: number | null;
  /** Show only this field of each well, counted from 0. */
  field: number | null;
  /** Paths of wells to show side by side in place of the plate. */
  wells: string[];
  /** For a screen: the columns of its list by which plates are grouped and put in order. */
  groupBy?: string | null;
  sortBy?: string | null;
  descending?: boolean;
}

export const DEFAULT_PLATE_OPTIONS: PlateOptions = { layout: "stage", columns: null, field: null, wells: [] };

/** A field with no acquisition belongs to every one. */
export function inAcquisition(
  field: { name?: string; acquisition?: number | undefined },
  acquisition: number | undefined,
): boolean {
  return acquisition === undefined || field.acquisition === undefined || field.acquisition === acquisition;
}

export function wellName(plate: PlateInfo, { row, column }: Pick<WellEntry, "row" | "column">): string {
  const [rowName = "", columnName = ""] = [plate.rows[row], plate.columns[column]];
  return /\d$/.test(rowName) || !/^\d/.test(columnName) ? `${rowName}/${columnName}` : `${rowName}${columnName}`;
}

/** Finds a well by its path or as people write it: "B7", "b07", "B/7", "B 7". */
export function findWell(plate: PlateInfo, text: string): WellEntry | undefined {
  const simplify = (name: string) =>
    (name.toLowerCase().match(/\d+|\p{L}+/gu) ?? []).map((part) => part.replace(/^0+(?=\d)/, "")).join("/");
  const wanted = simplify(text);
  return (
    plate.wells.find((well) => well.path === text) ??
    plate.wells.find((well) => simplify(wellName(plate, well)) === wanted)
  );
}
