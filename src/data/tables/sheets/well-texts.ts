// Wells as a cell spells them: one, a list or a range, or one within a file's name.
import { letterIndex } from "./key-names";

type Position = [row: number, column: number];

const LONGEST_LIST = 10_000;
const MOST_WELLS = 3456;

/** From 1. */
export function positionOf(text: string): Position | undefined {
  const numbered = /^r(\d+)[\s_-]?c(\d+)$/i.exec(text);
  if (numbered) return [Number(numbered[1]), Number(numbered[2])];
  const [, letters = "", column] = /^([a-z]{1,2})[\s/_:.-]*(\d{1,3})$/i.exec(text) ?? [];
  const row = letterIndex(letters);
  return row === undefined ? undefined : [row, Number(column)];
}

export interface WellList {
  /** As "r2c3". */
  wells: string[];
  /** "A1-B4" may also mean all of row A, and B up to 4. */
  isDoubtful: boolean;
}

/** "A1, A2", "A01-A04" and "A1:B4; C1". A range is the block between its corners. Undefined for a single well. */
export function wellListOf(cell: string): WellList | undefined {
  if (cell.length > LONGEST_LIST || !/\d\W.*\d/.test(cell)) return undefined;
  const spaced = cell.replace(/\s+/g, " ").replace(/ ?(?:[-–—]|\.\.|\bto\b) ?/gi, "-");
  const wells = new Set<string>();
  let isDoubtful = false;
  for (const item of spaced
    .replace(/ ?: ?/g, ":")
    .split(/[ ,;+&|]+/)
    .filter(Boolean)) {
    const corners = item.split(/[-:]/).map(positionOf);
    const [from, to] = [corners[0], corners.at(-1)];
    if (!from || !to || corners.length > 2 || to[0] < from[0] || to[1] < from[1] || to[1] > 72) return undefined;
    isDoubtful ||= item.includes("-") && to[0] > from[0] && to[1] > from[1];
    for (let row = from[0]; row <= to[0]; row++)
      for (let column = from[1]; column <= to[1]; column++) wells.add(`r${row}c${column}`);
    if (wells.size > MOST_WELLS) return undefined;
  }
  return wells.size > 1 ? { wells: [...wells], isDoubtful } : undefined;
}

/** "P1 A01" and "P1-P03" may be a plate and its well. */
export function areWellLists(cells: string[], isPlate: (text: string) => boolean): boolean {
  const lists = cells.filter(wellListOf);
  const mayNamePlate = (cell: string) =>
    /^\w+ \w+$/.test(cell) || (/^\w+[-:]\w+$/.test(cell) && isPlate(cell.split(/\W/)[0]!));
  const singles = cells.filter(positionOf);
  return !lists.every(mayNamePlate) && lists.length + singles.length > cells.length * 0.7;
}

const WELL_WORD = /(?<=^|[^a-zA-Z\d]|[wW]ell)(?:[A-P]\d\d?(?![a-zA-Z\d])|r\d\dc\d\d(?!\d))/g;
const FIELD_WORD = /(?:^|[^a-z])(?:fld|field|fov|site|s|f)[\s_]?(\d+)/i;

export const isFileName = (cell: string) => cell.length < 500 && /\.[a-z][a-z\d]{1,4}$/i.test(cell);

/** What each of a column's file names says, as in "exp_B03_s1_w1.TIF". One that could be of two wells says nothing. */
export function partsOfFileNames(cells: string[], isPlate: (text: string) => boolean): Record<string, string>[] {
  const known = new Map<string, boolean>();
  const namesPlate = (text: string) =>
    known.get(text) ?? known.set(text, /\p{L}|\d{5}/u.test(text) && isPlate(text)).get(text)!;
  const files = cells.map((cell) => {
    const folders = isFileName(cell) ? cell.split(/[/\\]/) : [""];
    const name = folders.pop()!;
    return { folders, name, words: [...name.matchAll(WELL_WORD)] };
  });
  const named = files.filter(({ words }) => words.length > 0);
  const constant = named[0]?.words
    .map(([word]) => word)
    .filter((word) => named.every(({ words }) => words.some(([own]) => own === word)));
  const parts = files.map(({ folders, name, words }) => {
    // Plates and experiments are called "P1" and "E12" too, and a well is mostly padded.
    const tests = [
      (word: string) => !namesPlate(word),
      (word: string) => !constant?.includes(word),
      (word: string) => word.length > 2,
    ];
    const likely = tests.reduce(
      (left, test) => (left.some(([word]) => test(word)) ? left.filter(([word]) => test(word)) : left),
      words,
    );
    if (new Set(likely.map(([word]) => String(positionOf(word)))).size !== 1) return undefined;
    const { 0: well, index } = likely[0]!;
    const start = name.slice(0, index).replace(/[\s_.-]+$/, "");
    const plate = [start, ...start.split(/[\s_.-]+/), ...folders.reverse()].find(namesPlate);
    return { well, start, plate, field: FIELD_WORD.exec(name.slice(index + well.length))?.[1] ?? "" };
  });
  const hasPlates = parts.some((part) => part?.plate);
  return parts.map(
    (part): Record<string, string> =>
      part ? { well: part.well, field: part.field, plate: part.plate ?? (hasPlates ? part.start : "") } : {},
  );
}
