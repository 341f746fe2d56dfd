import { placeWells } from "../../formats/ngff/well-places";
import type { Description } from "./description";
import {
  COUNT,
  checkUnique,
  FILLED_LIST,
  INDEX,
  INTEGER,
  LIST,
  NAME,
  OBJECT,
  type Place,
  shape,
  show,
  TEXT,
} from "./place";
import { checkVersion } from "./version";

const ALPHANUMERIC = shape<string>("letters and digits only", (v) => typeof v === "string" && /^[a-z0-9]+$/i.test(v));
const NODE_NAME = shape<string>(
  'letters, digits, "-", "_" and "." (neither all dots, nor starting with "__")',
  (v) => typeof v === "string" && /^(?!\.+$|__)[\w.-]+$/.test(v),
);

/** The names by index; undefined if any is missing. */
function checkNames(plate: Place, noun: "row" | "column", { version }: Description): string[] | undefined {
  const list = plate.must(`${noun}s`, FILLED_LIST, `every ${noun} of the plate, used or not`);
  const entries = list?.items(OBJECT, `a ${noun}, as {"name": …}`) ?? [];
  const names = entries.map((entry) => entry.must("name", version >= 4 ? ALPHANUMERIC : NAME, `the ${noun}'s name`));
  checkUnique(names, `${noun} name`);
  const folded = new Map<string, string>();
  for (const name of names.filter((each) => each !== undefined)) {
    const twin = folded.get(name.value.toLowerCase()) ?? name.value;
    if (twin !== name.value) {
      name.warn(
        "name_collision",
        `${show(name.value)} and ${show(twin)} are one folder on Windows and macOS. Rename one.`,
      );
    }
    folded.set(name.value.toLowerCase(), name.value);
  }
  const texts = entries.map((entry) => entry.at("name").value).filter(TEXT.is);
  return texts.length === list?.value.length ? texts : undefined;
}

function checkAcquisitions(plate: Place, found: Description): void {
  const list = plate.may("acquisitions", LIST, "the plate's acquisitions");
  const ids = list?.items(OBJECT, "an acquisition with its id").map((acquisition) => {
    acquisition.should("name", TEXT, "a name for the acquisition");
    acquisition.should("maximumfieldcount", COUNT, "the most fields that a well has in the acquisition");
    acquisition.may("description", TEXT, "a description of the acquisition");
    for (const key of ["starttime", "endtime"]) acquisition.may(key, INDEX, "the time as an epoch timestamp");
    return acquisition.must("id", INDEX, "the number by which fields refer to the acquisition");
  });
  checkUnique(ids ?? [], "acquisition id");
  found.acquisitions = ids?.flatMap((id) => id?.value ?? []);
}

function checkWellPlace(well: Place, path: Place<string> | undefined, rows?: string[], columns?: string[]): void {
  const nameAt = (noun: string, names: string[] | undefined) => {
    const index = well.must(`${noun}Index`, INDEX, `the position of the well's ${noun} in ${noun}s, from 0`);
    if (!index || !names) return undefined;
    const message = `There is no ${noun} ${index.value}: the last is ${names.length - 1}. Count from 0, and list unused ${noun}s too.`;
    return names[index.value] ?? index.error("well_index_out_of_range", message);
  };
  const [row, column] = [nameAt("row", rows), nameAt("column", columns)];
  if (!path) return;
  if (!/^[^/]+\/[^/]+$/.test(path.value)) {
    path.error(
      "well_path_mismatch",
      `A well's path must be its row, "/" and its column, not ${show(path.value)}. Move the well there.`,
    );
  } else if (row !== undefined && column !== undefined && path.value !== `${row}/${column}`) {
    const message = `The well's path is ${show(path.value)}, but its rowIndex and columnIndex mean ${show(`${row}/${column}`)}. Make them agree, with the row first.`;
    path.error("well_path_mismatch", message);
  }
}

export function checkPlate(ome: Place, found: Description): void {
  const plate = ome.must("plate", OBJECT, "the plate's rows, columns and wells");
  if (!plate) return;
  const { version } = found;
  if (version < 5) checkVersion(plate, version, version < 4 ? "must" : "should");
  plate.should("name", TEXT, "a name for the plate");
  found.fieldCount = plate.should("field_count", COUNT, "the most fields that a well has", "hint")?.value;
  checkAcquisitions(plate, found);
  const [rows, columns] = [checkNames(plate, "row", found), checkNames(plate, "column", found)];
  const wells =
    plate.must("wells", FILLED_LIST, "the wells that hold images")?.items(OBJECT, "a well with its path") ?? [];
  const paths = wells.map((well) => {
    const path = well.must("path", NAME, `the well's row and column, such as "A/1"`);
    if (version >= 4) checkWellPlace(well, path, rows, columns);
    if (path) found.wells.push({ path: path.value, location: path.location });
    return path;
  });
  checkUnique(paths, "well path");
  const { correction } = placeWells(plate.value);
  // Each mismatch has been reported; this names their common cause.
  if (correction?.code === "wells_rearranged") plate.at("wells").report("hint", correction.code, correction.message);
}

export function checkWell(ome: Place, found: Description): void {
  const well = ome.must("well", OBJECT, "the well's list of images");
  if (!well) return;
  const { version } = found;
  if (version < 5) checkVersion(well, version, "should");
  const images = well.must("images", FILLED_LIST, "the well's fields")?.items(OBJECT, "a field with its path") ?? [];
  const paths = images.map((image) => {
    const acquisition = image.may("acquisition", INTEGER, "the id of one of the plate's acquisitions")?.value;
    image.must("path", version >= 6 ? NODE_NAME : version >= 4 ? ALPHANUMERIC : NAME, "the name of the field's folder");
    // A field with a forbidden name can still be checked.
    const path = image.at("path");
    if (!NAME.is(path.value)) return undefined;
    found.fields.push({ path: path.value, location: path.location, acquisition });
    return path;
  });
  checkUnique(paths, "field path");
}
