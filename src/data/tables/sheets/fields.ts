// Ties rows to the images that each well really has.
import { joinPath } from "../../../base/path";
import { type FieldEntry, inAcquisition } from "../../../model/plate";
import type { Grouping } from "../places";
import { combine, pick, range, where } from "./codes";
import type { Join } from "./join";
import { keyName, namedAs, wholeNumber } from "./key-names";
import { choicesOf, counted, some } from "./log";
import type { Placed } from "./wells";

/** The images of a well that a count goes through, in order, and all of them by name and by number. */
interface Fields {
  counted: string[];
  byName: Map<string, string>;
  byNumber: Map<number, string | undefined>;
  ofSeveralAcquisitions: boolean;
}

/** What the rows of one well say: the distinct texts in their column of fields. */
interface Mention {
  path: string;
  fields: Fields;
  texts: string[];
}

/** "001", "s1", "F001", "Site 1" and "1.0" are all 1. */
const numberIn = (text: string) => wholeNumber(text.replace(/^\p{L}+[\s_#-]*/u, ""));
const plainName = (text: string) => text.toLowerCase().replace(/(\.ome)?\.(zarr|tiff?)$/, "");

function fieldsOf(all: FieldEntry[], acquisition: number | undefined): Fields {
  const shown = all.filter((field) => inAcquisition(field, acquisition));
  const counted = shown.map(({ name }) => name);
  // Writers that sort names as text put 10 before 2.
  if (counted.every((name) => numberIn(name) !== undefined)) counted.sort((a, b) => numberIn(a)! - numberIn(b)!);
  const byNumber: Fields["byNumber"] = new Map();
  for (const { name } of all) {
    const number = numberIn(name);
    if (number !== undefined) byNumber.set(number, byNumber.has(number) ? undefined : name);
  }
  const names = all.map(({ name }) => name);
  const byName = new Map([
    ...names.map((name) => [plainName(name), name] as const),
    ...names.map((name) => [name, name] as const),
  ]);
  return { counted, byName, byNumber, ofSeveralAcquisitions: shown.length < all.length };
}

function byName({ path, fields }: Mention, text: string): string | undefined {
  const inside = path && text.includes("/") ? text.slice(text.lastIndexOf("/") + 1) : text;
  const isOwn =
    inside === text || `/${path}/${inside}`.endsWith(`/${text}`) || `/${text}`.endsWith(`/${path}/${inside}`);
  const named = fields.byName.get(inside) ?? fields.byName.get(plainName(inside));
  return isOwn ? (named ?? fields.byNumber.get(numberIn(inside)!)) : undefined;
}

type Reading = (mention: Mention) => (string | undefined)[];

/** Chooses between the images' names and a count, by which of them fits the wells. */
function chooseReading(join: Join, column: string, mentions: Mention[]): Reading {
  const { log } = join;
  const names: Reading = (mention) => mention.texts.map((text) => byName(mention, text));
  const texts = [...new Set(mentions.flatMap((mention) => mention.texts))].filter(Boolean);
  const numbers = texts.flatMap((text) => numberIn(text) ?? []);
  const areNames = (text: string) =>
    /\p{L}/u.test(text) && mentions.some(({ fields }) => fields.byName.has(plainName(text)));
  if (/path/.test(keyName(column)) || numbers.length === 0 || texts.some(areNames)) return names;
  const first = numbers.includes(0) ? 0 : 1;
  // Images that are numbered from 0 can only be meant by their names, even where one is missing.
  const fullest = mentions.reduce(
    (most, { fields }) => (fields.counted.length > most.length ? fields.counted : most),
    [] as string[],
  );
  if (
    first === 0 &&
    mentions.every(({ fields }) => fields.counted.every((name) => fullest.includes(name))) &&
    numberIn(fullest[0] ?? "") === 0
  )
    return names;

  const gapped = new Set<string>();
  const count: Reading = ({ path, fields, texts: own }) => {
    const places = own.map((text) => numberIn(text)! - first);
    const hasGap =
      fields.counted.some((name, i) => name !== fullest[i]) && fields.counted.every((name) => fullest.includes(name));
    // A count that goes past a well's images has counted the missing ones too.
    const goesPast = places.some((place) => place >= fields.counted.length);
    if (hasGap && goesPast) return places.map((place) => fields.counted.find((name) => name === fullest[place]));
    if (hasGap && places.length < fields.counted.length) gapped.add(path);
    return places.map((place) => fields.counted[place]);
  };
  let differing = 0;
  const better = { names: 0, count: 0 };
  const matched = { names: 0, count: 0 };
  for (const mention of mentions) {
    const [named, numbered] = [names(mention), count(mention)];
    const [a, b] = [named.filter(Boolean).length, numbered.filter(Boolean).length];
    differing += Number(named.some((name, i) => name !== numbered[i]));
    matched.names += a;
    matched.count += b;
    if (a !== b) better[a > b ? "names" : "count"]++;
  }
  if (differing === 0) return names;
  const wins = (own: keyof typeof better, other: keyof typeof better) =>
    better[other] === 0 && (better[own] * 2 >= differing || matched[other] === 0);
  const evident = wins("names", "count") ? "names" : wins("count", "names") ? "count" : undefined;
  const message = `Are the numbers in column "${column}" the images' names, or do they count from ${first}?`;
  const choices = [
    { value: "names", label: "Names" },
    { value: "count", label: `Counted from ${first}` },
  ];
  if (log.choose("numbering", message, choices, evident) === "names") return names;
  if (gapped.size > 0) {
    const doubt = `Some fields are missing from ${some([...gapped])}, and ${log.name} is taken to count only those that are there.`;
    log.warn("csv_fields_assumed", doubt);
  } else if (mentions.some(({ fields }) => fields.ofSeveralAcquisitions) && !acquisitionKey(join))
    log.warn(
      "csv_fields_assumed",
      `${log.name} names no acquisition, so its fields are counted in the one that is shown.`,
    );
  return count;
}

/** CellProfiler numbers images through the whole plate. That fixes a well's fields only if it has them all. */
function inOrder({ log }: Join, column: string): Reading {
  const message = `Each well of ${log.name} has several images, which only "${column}" tells apart. They are taken as the well's fields in order.`;
  log.warn("csv_fields_assumed", message);
  return ({ fields, texts }) => {
    const sorted = texts.filter(Boolean).sort((a, b) => Number(a) - Number(b));
    return texts.map((text) =>
      sorted.length === fields.counted.length ? fields.counted[sorted.indexOf(text)] : undefined,
    );
  };
}

function oneField({ log }: Join, mentions: Mention[]): Reading {
  const isSingle = mentions.every(({ fields }) => fields.counted.length <= 1);
  if (isSingle && !log.answers.field) return ({ fields }) => [fields.counted[0]];
  const names = [...new Set([...new Set(mentions.map(({ fields }) => fields))].flatMap((fields) => fields.counted))];
  const message = `${log.name} has no column "field". Which of the ${counted(names.length, "field")} do its labels belong to?`;
  const name = log.choose("field", message, choicesOf(names));
  return ({ fields }) => [fields.byName.get(name)];
}

export const acquisitionKey = ({ sheet }: Join) => namedAs(sheet.names, "acquisition")[0];

/** `listed` has the images of each well, by its path. Rows that name none get a reason. */
export function groupByImage(
  join: Join,
  { rows, wells, reasons }: Placed,
  listed: Map<string, FieldEntry[]>,
): Grouping {
  const { sheet, keys, options } = join;
  const inTable = (name: string | undefined) => {
    const column = name === undefined ? undefined : sheet.column(name);
    return { values: column?.values ?? [""], codes: column ? pick(column.codes, rows) : new Int32Array(rows.length) };
  };
  const [field, acquisition] = [inTable(keys.field), inTable(acquisitionKey(join))];
  const isListed = wells.paths.map((path) => listed.has(path));
  const inWells = where(range(rows.length), (i) => wells.codes[i]! >= 0 && isListed[wells.codes[i]!]!);
  const groups = combine(inWells, [wells.codes, acquisition.codes]);
  const pairs = combine(inWells, [wells.codes, acquisition.codes, field.codes]);

  const known = new Map<FieldEntry[], Map<number | undefined, Fields>>();
  const mentions: Mention[] = [];
  const places: [mention: number, text: number][] = [];
  for (const [at, i] of inWells.entries()) {
    if (places[pairs.codes[at]!]) continue;
    const path = wells.paths[wells.codes[i]!]!;
    const all = listed.get(path)!;
    const stated = wholeNumber(acquisition.values[acquisition.codes[i]!]!);
    // The plates of a screen need not share their acquisitions' ids.
    const shown =
      options.entries && !all.some((one) => inAcquisition(one, options.acquisition)) ? undefined : options.acquisition;
    const id = stated ?? shown ?? all[0]?.acquisition;
    const byId = known.get(all) ?? new Map<number | undefined, Fields>();
    known.set(all, byId.set(id, byId.get(id) ?? fieldsOf(all, id)));
    const group = groups.codes[at]!;
    mentions[group] ??= { path, fields: byId.get(id)!, texts: [] };
    places[pairs.codes[at]!] = [group, mentions[group].texts.push(field.values[field.codes[i]!]!) - 1];
  }

  const read = !keys.field
    ? oneField(join, mentions)
    : keyName(keys.field) === "imagenumber"
      ? inOrder(join, keys.field)
      : chooseReading(join, keys.field, mentions);
  const names = mentions.map(read);
  const paths = new Map<string, number>();
  const codeOfPair = places.map(([mention, text]) => {
    const name = names[mention]![text];
    if (name === undefined) return -1;
    const path = joinPath(mentions[mention]!.path, name);
    return paths.get(path) ?? paths.set(path, paths.size).size - 1;
  });
  const codes = new Int32Array(rows.length).fill(-1);
  for (const [at, i] of inWells.entries()) codes[i] = codeOfPair[pairs.codes[at]!]!;
  for (const [i, row] of rows.entries()) {
    if (codes[i]! >= 0 || wells.codes[i]! < 0) continue;
    reasons.set(row, listed.has(wells.paths[wells.codes[i]!]!) ? "noField" : "unreadWell");
    // A value of an image that is not there must not count for its well either.
    wells.codes[i] = -1;
  }
  return { paths: [...paths.keys()], codes };
}
