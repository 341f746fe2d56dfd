// What people and programs call the columns that say which plate, well, field or object a row is.
import { simplifyName } from "../frame";
import { KEY_NAMES } from "../places";
import type { Role } from "./reading";

const numbered = (...nouns: string[]) =>
  nouns.flatMap((noun) => ["", "id", "name", "number", "no", "nr", "num", "index", "idx"].map((end) => noun + end));

const ofDestination = (...nouns: string[]) =>
  ["destination", "dest", "assay"].flatMap((start) => nouns.map((noun) => start + noun));

/** The likelier first. */
const NAMES: Record<Role | "imageNumber" | "acquisition", readonly string[]> = {
  plate: [
    ...["plate", "plateid", "platename", "barcode", "platebarcode", "assayplatebarcode", "destinationplatebarcode"],
    ...numbered("plate", "assayplate", "destinationplate", "destplate", "platte", "plaque", "placa"),
  ],
  map: numbered("platemap", "map", "platelayout", "layout"),
  well: [
    ...KEY_NAMES.well,
    "destwell",
    "targetwell",
    "welllabel",
    "welladdress",
    "welllocation",
    ...numbered("well", ...ofDestination("well")),
    "wells",
  ],
  row: [...ofDestination("row"), ...KEY_NAMES.row, ...numbered("row", "wellrow"), "rowletter", "zeile"],
  column: [
    ...ofDestination("column", "col"),
    ...KEY_NAMES.column,
    ...numbered("column", "col", "wellcolumn", "wellcol"),
    "spalte",
  ],
  field: [...KEY_NAMES.image, ...numbered("field", "site", "fov"), "fieldofview", "fld", "wellsample"],
  object: [...KEY_NAMES.label, "objectno", "objectlabel", "objectindex", "numberobjectnumber", "celllabel", "maskid"],
  time: [...numbered("timepoint", "frame"), "timeindex", "timeid", "t", "time", "elapsedtime", "hour", "hours", "day"],
  imageNumber: ["imagenumber"],
  acquisition: ["acquisition", "acquisitionid"],
};

/** CellProfiler and CytoTable put the table's name and "Metadata" first, and instruments a unit last. */
export function keyName(name: string): string {
  const plain = simplifyName(name.replace(/(?<=.)[([][^()[\]]*[)\]]$/, "")).replace(/^(metadata)?(image)?metadata/, "");
  return plain === "imageimagenumber" ? "imagenumber" : plain;
}

/** The columns whose names stand for a role, the likeliest first. */
export function namedAs(names: string[], role: keyof typeof NAMES): string[] {
  const ranked = names.map((name) => ({ name, rank: NAMES[role].indexOf(keyName(name)) }));
  return ranked
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .map(({ name }) => name);
}

const ROLE_OF = new Map(Object.entries(NAMES).flatMap(([role, names]) => names.map((name) => [name, role] as const)));

export const roleOfName = (name: string) => ROLE_OF.get(keyName(name)) as keyof typeof NAMES | undefined;

/** How strongly a line's cells read as a header that names keys. Zero if they name none that places a row. */
export function headerScore(cells: string[]): number {
  const roles = new Set(cells.map((cell) => (/^[\d.,-]*$/.test(cell) ? undefined : roleOfName(cell))));
  const wells = roles.has("well") || (roles.has("row") && roles.has("column"));
  const others = (["field", "object", "plate", "map"] as const).filter((role) => roles.has(role)).length;
  return (wells ? 5 : 0) + others;
}

export const mentionsPlate = (name: string) => /(?<!tem)plate|barcode/i.test(name) && !mentionsMap(name);
export const mentionsMap = (name: string) => /map(?!k)|layout/i.test(name);

/** A transfer list names where a compound came from, and the plate that was imaged. */
export const mentionsDestination = (name: string) => /dest|assay|target.?(well|plate)|daughter/i.test(name);
export const mentionsSource = (name: string) => /source|src|librar|mother|stock/i.test(name);

export const looksLikeWell = (cell: string) => /^([a-z]{1,2}[\s/_:.-]*\d{1,3}|r\d+[\s_-]?c\d+|\d+\/\d+)$/i.test(cell);

/** From 1. Plates of 1,536 wells go on from Z to AF. */
export function letterIndex(cell: string): number | undefined {
  if (!/^([a-z]|a[a-v])$/i.test(cell)) return undefined;
  return [...cell.toLowerCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 96, 0);
}

/** Also as a column of floats writes it. */
export const wholeNumber = (cell: string) =>
  /^\d{1,15}([.,]0{1,2})?$/.test(cell) ? Number.parseInt(cell, 10) : undefined;
