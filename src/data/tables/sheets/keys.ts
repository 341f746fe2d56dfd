// Finds the columns that say which plate, field, object and time a row is, by their names and their contents.
import { parseId } from "../../../model/table-join";
import { simplifyName } from "../frame";
import type { Join } from "./join";
import { keyName, mentionsMap, mentionsPlate, namedAs, roleOfName, wholeNumber } from "./key-names";
import { plateMatcher } from "./plate-names";
import { entriesOf } from "./plates";
import { likeliestPlateColumn } from "./rival-keys";
import { answered, SEARCHED_COLUMNS, shareOf } from "./well-keys";

const isId = (cell: string) => parseId(cell) !== undefined;

/** The columns that have no role yet. */
function free({ sheet, keys }: Join): string[] {
  const taken = Object.values(keys);
  if (sheet.isOfGrids) return sheet.names.filter((name) => name === sheet.titleColumn && !taken.includes(name));
  return sheet.names.filter(
    (name, i) => !taken.includes(name) && (i < SEARCHED_COLUMNS || roleOfName(name) || /object/i.test(name)),
  );
}

export function findPlateKey(join: Join): string | undefined {
  const { sheet, keys, options, wellKeys } = join;
  const chosen = answered(join, "plate");
  if (chosen !== undefined) return chosen ?? undefined;
  const entries = entriesOf(options);
  const names = free(join).filter((name) => !mentionsMap(name));
  const named = [...namedAs(names, "plate"), ...(keys.plate ? [keys.plate] : [])];
  const repeatsWells = (name: string) => wellKeys.length > 0 && join.variesWithin(wellKeys, name);
  const matchOf = (name: string) => {
    const texts = sheet.column(name).values.slice(1);
    const found = plateMatcher(entries, name)(texts);
    return {
      name,
      texts: texts.filter((_, i) => found[i]!.length > 0),
      share: shareOf(texts, (_, i) => found[i]!.length),
    };
  };
  const sampled = plateMatcher(entries);
  const mayMatch = (name: string) => {
    // Any column of small numbers would fit plates 1, 2 and 3.
    const texts = [...new Set(sheet.sample(name, 2000))].filter(
      (text) => /\p{L}|^\d{5,}$/u.test(text) || mentionsPlate(name),
    );
    return sampled(texts).some((found) => found.length > 0);
  };
  const unnamed = names.filter((name) => !named.includes(name) && !roleOfName(name) && mayMatch(name)).map(matchOf);
  // Passages are called P1 and P2 too, but each is in wells of its own.
  const isConvincing = ({ name, texts, share }: ReturnType<typeof matchOf>) =>
    wellKeys.length === 0 ||
    repeatsWells(name) ||
    texts.some((text) => text.length > 3) ||
    (share === 1 && !/passage/i.test(name));
  const matching = [...named.map(matchOf), ...unnamed.filter(isConvincing)].filter(({ texts }) => texts.length > 0);
  const best = likeliestPlateColumn(
    join,
    matching.map(({ name }) => name),
    entries,
  );
  const key = best ?? named.find(repeatsWells) ?? named[0] ?? names.filter(mentionsPlate).find(repeatsWells);
  const doubtful = unnamed.find(({ name, texts }) => texts.length > 0 && !/passage/i.test(name));
  if (key === undefined && doubtful) {
    const message = `Column "${doubtful.name}" of ${join.log.name} holds the plate's name "${doubtful.texts[0]}" among others, and all its rows are used. If it names plates, choose it under Tables, Columns.`;
    join.log.warn("csv_column_assumed", message);
  }
  return key;
}

export function findMapKey(join: Join): string | undefined {
  const chosen = answered(join, "map");
  if (chosen !== undefined) return chosen ?? undefined;
  const names = free(join);
  const isText = (name: string) => shareOf(join.sheet.sample(name), (cell) => /\p{L}/u.test(cell)) > 0.5;
  return namedAs(names, "map")[0] ?? names.find((name) => /plate.?(map|layout)/i.test(name) && isText(name));
}

export function findFieldKey(join: Join): string | undefined {
  const { sheet, keys, wellKeys, options } = join;
  const chosen = answered(join, "field");
  if (chosen !== undefined) return chosen ?? undefined;
  if (keys.field) return keys.field;
  const names = free(join);
  const named = namedAs(names, "field");
  const isImage = (cell: string) => /^\p{L}*[\s_-]?\d+(\.0)?$/u.test(cell) || options.images?.includes(cell);
  const place = [keys.plate, keys.map, ...wellKeys];
  const short = named.filter((name) => shareOf(sheet.sample(name), isImage) > 0.5);
  // CellProfiler gives a series to every image, and it is mostly 0.
  const isSeries = (name: string) => keyName(name) === "series" && namedAs(sheet.names, "imageNumber").length > 0;
  const plain = short.find((name) => join.variesWithin(place, name)) ?? short.find((name) => !isSeries(name));
  if (wellKeys.length === 0) {
    const listing = (name: string) =>
      shareOf(sheet.sample(name), (cell) => /\D/.test(cell) && options.images?.includes(cell));
    return plain ?? named[0] ?? names.find((name) => listing(name) > 0.5);
  }
  // In a plate map, "site" may be the laboratory and "image" a file.
  const other = named.find((name) => /path/i.test(name) || join.variesWithin(place, name));
  const isLikely = (name: string) => {
    const sample = sheet.sample(name);
    const prefixed = shareOf(sample, (cell) => /^(s|site|f|fld|field|fov|pos)[\s_-]?\d+$/i.test(cell)) === 1;
    const numbered = /^(pos(ition)?|tile|scene)(id|no|number|index)?$|(site|field|fov)$/.test(keyName(name));
    return (prefixed || (numbered && shareOf(sample, isImage) === 1)) && join.variesWithin(place, name);
  };
  return plain ?? other ?? names.find(isLikely);
}

export function findObjectKey(join: Join): string | undefined {
  const { sheet, keys, wellKeys, options, log } = join;
  const chosen = answered(join, "object");
  if (chosen !== undefined) return chosen ?? undefined;
  const names = free(join);
  const place = [keys.plate, keys.map, ...wellKeys, keys.field];
  const onPlate = wellKeys.length > 0;
  const holdsObjects = (name: string) => {
    const ids = sheet.distinct(name, join.rows).filter(isId);
    if (ids.length === 0) return false;
    if (!onPlate || keyName(name) !== "label" || log.answers.labels || log.answers.field) return true;
    // In a plate map, "label" is as likely to be a class. No object is numbered 0.
    const isMany = join.places([...place, name]).count >= join.places(place).count * 1.5;
    return isMany || (!ids.includes("0") && (keys.field !== undefined || join.variesWithin(place, name)));
  };
  const ofSets = names.filter((name) => /object_?number$/i.test(name) && !/parent|neighbo|closest/i.test(name));
  const plainId = onPlate ? [] : names.filter((name) => keyName(name) === "id");
  const named = [...namedAs(names, "object"), ...ofSets, ...plainId].find(holdsObjects);
  if (named || !options.labels?.length) return named;

  const likely = names.find(
    (name) =>
      /^(id|(object|obj|cell|nucleus|nuclei|roi|label|mask|segment|instance)(id|no|nr|num|number|index|label)?)$/.test(
        keyName(name),
      ) &&
      shareOf(sheet.sample(name), (cell) => wholeNumber(cell)) > 0.9 &&
      join.variesWithin(place, name) &&
      join.places([...place, name]).count === join.rows.length,
  );
  if (likely) log.warn("csv_column_assumed", `Column "${likely}" of ${log.name} is taken as the objects' numbers.`);
  return likely;
}

/** CellProfiler and CytoTable number each kind of object in a column of its own. */
export function objectKeyOf(join: Join, labels: string): string | undefined {
  if (answered(join, "object")) return undefined;
  const stem = (text: string) => simplifyName(text).replace(/(us|i|s)$/, "");
  const kindOf = (name: string) => /^(?:Metadata_)?(.+?)_(?:Number_Object_Number|ObjectNumber)$/i.exec(name)?.[1] ?? "";
  return join.sheet.names.find((name) => kindOf(name) && stem(kindOf(name)) === stem(labels.replace(/^.*\//, "")));
}

/** A plate map's "time" is a treatment's, and a value like any other. A time point tells rows of one well apart. */
export function findTimeKey(join: Join): string | undefined {
  const { sheet, keys, wellKeys } = join;
  const chosen = answered(join, "time");
  if (chosen !== undefined) return chosen ?? undefined;
  const names = free(join);
  const named = [
    ...new Set([
      ...namedAs(names, "time"),
      ...names.filter((name) => /^time(point|h|min|s|sec|hours?)/.test(keyName(name))),
    ]),
  ];
  const isIndex = (name: string) => /^(t$|timepoint|timeindex|timeid|frame)/.test(keyName(name));
  const well = [keys.plate, keys.map, ...wellKeys];
  // The fields of one time point are taken one after another.
  const varies = (name: string) =>
    join.variesWithin(isIndex(name) && wellKeys.length > 0 ? well : [...well, keys.field, keys.object], name);
  return named.find(varies) ?? named.find((name) => isIndex(name) && sheet.distinct(name, join.rows).length === 1);
}
