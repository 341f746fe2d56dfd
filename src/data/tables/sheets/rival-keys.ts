// Chooses between columns that could each name the plate or the well, and disagree.
import type { Join } from "./join";
import {
  letterIndex,
  mentionsDestination,
  mentionsPlate,
  mentionsSource,
  namedAs,
  roleOfName,
  wholeNumber,
} from "./key-names";
import { choicesOf } from "./log";
import { type NamedEntry, plateMatcher } from "./plate-names";
import { ROLE_ANSWERS } from "./reading";
import { positionOf } from "./well-texts";

/** `names` all match some plate, and come in the order of their headings' likelihood. */
export function likeliestPlateColumn(join: Join, names: string[], entries: NamedEntry[]): string | undefined {
  if (names.length < 2) return names[0];
  const { sheet, log, options, rows } = join;
  const columns = names.map((name) => {
    const { values, codes } = sheet.column(name);
    const [found, exact] = [false, true].map((isExact) => plateMatcher(entries, name, isExact)(values.slice(1)));
    return {
      name,
      count: found!.filter((some) => some.length > 0).length,
      isExact: exact!.some((some) => some.length > 0),
      isHeaded: roleOfName(name) === "plate" || mentionsPlate(name),
      plateOf: (row: number) => found![codes[row]! - 1]?.[0],
    };
  });
  const ranked = columns
    .map((column) => {
      const { name, count, isExact, isHeaded } = column;
      // A control plate is named exactly too, but is one for several others.
      const isCoarse = columns.some(
        (other) => other.isHeaded && other.count > count && join.variesWithin([name], other.name),
      );
      const sureness =
        mentionsSource(name) || /passage/i.test(name) ? 0 : Number(isHeaded) + Number(isExact && !isCoarse);
      return {
        ...column,
        rank: [sureness, options.entries ? count : 0, Number(isHeaded && mentionsDestination(name))],
      };
    })
    .sort((a, b) => b.rank.map((value, i) => value - a.rank[i]!).find(Boolean) ?? 0);
  const best = ranked[0]!;
  const rivals = ranked.filter(
    ({ rank, plateOf }) =>
      String(rank) === String(best.rank) &&
      rows.some((row) => (plateOf(row) ?? best.plateOf(row)) !== (best.plateOf(row) ?? plateOf(row))),
  );
  const message = `The columns of ${log.name} name different plates. Which gives the plate that was imaged?`;
  return log.choose(ROLE_ANSWERS.plate, message, choicesOf([best, ...rivals].map(({ name }) => name)));
}

function wellsDiffer({ sheet, rows }: Join, one: string, other: string): boolean {
  const [a, b] = [one, other].map((name) => {
    const { values, codes } = sheet.column(name);
    const positions = values.map((value) => positionOf(value)?.join());
    return (row: number) => positions[codes[row]!];
  });
  return rows.some((row) => a!(row) !== undefined && b!(row) !== undefined && a!(row) !== b!(row));
}

/** Numbers may count from 0. Those of pixels or tiles are too large for a plate, or vary within a well. */
function axesDiffer(join: Join, well: string, axes: string[]): boolean {
  const { sheet, rows } = join;
  const wells = sheet.column(well);
  const positions = wells.values.map(positionOf);
  const read = axes.map((name, axis) => {
    const { values, codes } = sheet.column(name);
    const numbers = values.map((value) => wholeNumber(value) ?? letterIndex(value));
    const gaps = new Set<number>();
    for (const row of rows) {
      const gap = (positions[wells.codes[row]!]?.[axis] ?? Number.NaN) - numbers[codes[row]!]!;
      if (!Number.isNaN(gap)) gaps.add(gap);
    }
    const mayBeIndex = values.some((value) => wholeNumber(value) !== undefined);
    const agrees = gaps.size === 1 && (gaps.has(0) || (mayBeIndex && gaps.has(1)));
    return { agrees, isAxis: gaps.size > 0 && !numbers.some((number) => number! > 72) };
  });
  if (read.every(({ agrees }) => agrees) || !read.every(({ isAxis }) => isAxis)) return false;
  return !axes.some((name) => join.variesWithin([namedAs(sheet.names, "plate")[0], well], name));
}

/** `names` are all called wells, and hold some. Undefined if the row and column are to be used. */
export function likeliestWellColumn(join: Join, names: [string, ...string[]], axes: string[]): string | undefined {
  const { log } = join;
  const [first] = names;
  const differing = names.filter((name) => name !== first && wellsDiffer(join, first, name));
  const destinations = [first, ...differing].filter(mentionsDestination);
  if (destinations.length === 1) {
    const [taken] = destinations;
    if (taken !== first)
      log.warn(
        "csv_column_assumed",
        `The wells of ${log.name} are taken from column "${taken}". Column "${first}" names others.`,
      );
    return taken;
  }
  const choices = choicesOf([first, ...differing]);
  if (axes.length === 2 && axesDiffer(join, first, axes)) choices.push({ value: "", label: axes.join(" and ") });
  const message = `The columns of ${log.name} name different wells. Which gives the well that was imaged?`;
  return log.choose(ROLE_ANSWERS.well, message, choices) || undefined;
}

/** Compounds C1 to C12 look like wells too, but of one row. */
export function likeliestUnnamedWells({ sheet, findWell }: Join, names: string[]): string | undefined {
  const positions = (name: string) => sheet.sample(name).map(positionOf);
  const spread = names.filter((name) => new Set(positions(name).flatMap((at) => at?.[0] ?? [])).size > 1);
  if (spread.length !== 1) return undefined;
  const fits = (name: string) => sheet.sample(name).every((cell) => !positionOf(cell) || findWell?.([cell]));
  const isCalled = (name: string) => /well|^pos/i.test(name);
  const [only] = spread as [string];
  const others = names.filter((name) => name !== only);
  if (mentionsSource(only) || others.some(isCalled)) return undefined;
  return isCalled(only) || (fits(only) && !others.some(fits)) ? only : undefined;
}
