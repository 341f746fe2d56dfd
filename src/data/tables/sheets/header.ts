// Finds the header of a list, and the names that it gives to the columns.
import type { Line } from "../delimited";
import { parseNumeral } from "../numerals";
import { headerScore, looksLikeWell, roleOfName } from "./key-names";

export const HEADER_WITHIN = 100;

export const filled = ({ cells }: Line) => cells.reduce((count, cell) => count + Number(cell !== ""), 0);
export const isComment = ({ cells }: Line) => /^#(\s|#|$)/.test(cells[0] ?? "");
export const isNumeral = (cell: string) =>
  /\d/.test(cell) && (parseNumeral(cell, ".") ?? parseNumeral(cell, ",")) !== undefined;

/** NumPy and many instruments start the header as they start a comment. A lone "#" heads a numbered list. */
export const headings = ({ cells }: Line) =>
  cells.map((cell, i) => (i === 0 ? cell.replace(/^#+\s*(?=\S)/, "") : cell));

const isWording = (line: Line) => !line.cells.some((cell) => isNumeral(cell) || looksLikeWell(cell));

/** As an index of the lines. */
export function findHeader(lines: Line[]): number | undefined {
  // A long preamble of comments does not count.
  const start = Math.max(0, lines.findIndex((line) => !isComment(line)) - 1);
  const top = lines.slice(0, start + HEADER_WITHIN);
  const widest = top.reduce((most, line) => Math.max(most, isComment(line) ? 0 : filled(line)), 0);
  let best: { at: number; rank: number } | undefined;
  for (const [at, line] of top.entries()) {
    const score = headerScore(headings(line));
    const next = lines[at + 1];
    // pandas puts the index's name on a line of its own, under the other names.
    const isWide =
      filled(line) >= widest - 1 || (score > 0 && at > 0 && line.cells.length >= widest && isIndexLine(top, at));
    if (filled(line) < 2 && !(isWide && score > 0)) continue;
    if (isComment(line) && line.cells[0] !== "#" && (!next || isComment(next) || !isWide)) continue;
    // "Plate, P1" above the table is a title.
    const isSetting = score < 5 && filled(line) === 2 && !(isWide && next && !isWording(next) && isWording(line));
    const isKeyed = score > 0 && !isSetting;
    if (!isKeyed && (!isWide || (score > 0 && widest > 2))) continue;
    const keyRank = isKeyed ? (score >= 5 ? 100 : 0) + (isWide ? 50 : 0) + score * 2 : 0;
    const rank = keyRank + (isComment(line) ? 0 : 1);
    // Of two lines of names, the lower is the header, and the upper groups its columns.
    const isLower =
      best?.at === at - 1 && rank >= best.rank && rank < 100 && isWording(line) && groupsColumns(top[at - 1]!);
    if (!best || rank > best.rank || isLower) best = { at, rank };
  }
  if (!best || best.rank > 1 || isWording(top[best.at]!)) return best?.at;
  // Where the wells are the rows' own names, the header of one column of values has a single cell.
  const above = top[best.at - 1];
  const hasNames = top[best.at]!.cells.some(looksLikeWell) || above?.cells[0] === "";
  return above && hasNames && isWording(above) && widest === 2 ? best.at - 1 : best.at;
}

/** Whether what passed for a header is a row like those under it. "V1, V2" and "P1, score" are headers. */
export function isFirstRow(lines: Line[], at: number): boolean {
  const { cells } = lines[at]!;
  const below = lines.slice(at + 1, at + 6);
  const allBelow = (i: number, test: (cell: string) => boolean) => below.every((line) => test(line.cells[i] ?? ""));
  const hasWell = cells.some((cell, i) => looksLikeWell(cell) && looksLikeWell(below[0]?.cells[i] ?? ""));
  const isName = (cell: string, i: number) =>
    /^(?!(na|nan|null)$)\p{L}/iu.test(cell) && (allBelow(i, isNumeral) || (i > 0 && /^[vx]\d+$/i.test(cell)));
  return hasWell && headerScore(cells) === 0 && !cells.some(isName);
}

function isIndexLine(lines: Line[], at: number): boolean {
  const { cells } = lines[at]!;
  const above = lines[at - 1]!;
  return (
    filled(above) > 0 &&
    cells.slice(filled(lines[at]!)).every((cell, i) => !cell && above.cells[i + filled(lines[at]!)])
  );
}

const groupsColumns = (line: Line) => new Set(line.cells.filter(Boolean)).size < filled(line);

/**
 * The names of the columns. Where the header leaves a name out or has it twice, the lines of words that touch it
 * complete it. `first` and `last` are the lines that were used.
 */
export function namesOf(lines: Line[], at: number): { names: string[]; first: number; last: number } {
  const own = headings(lines[at]!);
  const touches = (a: number, b: number) => lines[a] && lines[b] && lines[a].number + 1 === lines[b].number;
  const counts = new Map<string, number>();
  for (const name of own) counts.set(name, (counts.get(name) ?? 0) + 1);
  const lacks = (i: number) => !own[i] || counts.get(own[i]!)! > 1;
  const completes = (line: Line) => line.cells.some((cell, i) => cell && lacks(i));
  const keys = [...own.keys()].filter((i) => roleOfName(own[i]!));

  let first = at;
  const isUpper = (line: Line) => !isComment(line) && line.cells.slice(1).some(Boolean) && !line.cells.some(isNumeral);
  while (at - first < 2 && touches(first - 1, first) && isUpper(lines[first - 1]!) && completes(lines[first - 1]!))
    first--;
  const below = lines[at + 1];
  const hasLower =
    touches(at, at + 1) &&
    keys.length > 0 &&
    keys.every((i) => !below!.cells[i] || below!.cells[i] === own[i]) &&
    !below!.cells.some(isNumeral) &&
    completes(below!);
  const last = hasLower ? at + 1 : at;

  const levels = lines.slice(first, last + 1).map((line, level, all) => {
    const cells = first + level === at ? own : line.cells;
    // A name that was merged over several columns is saved in the first.
    let spread = "";
    return Array.from({ length: Math.max(...all.map((other) => other.cells.length)) }, (_, i) => {
      spread = cells[i] || (all.slice(level + 1).some((lower) => lower.cells[i]) ? spread : "");
      return spread;
    });
  });
  const isGroup = (i: number) => hasLower && !keys.includes(i) && own[i + 1] === "" && below!.cells[i + 1];
  const names = levels[0]!.map((_, i) =>
    lacks(i) || isGroup(i) ? [...new Set(levels.map((level) => level[i]!))].filter(Boolean).join("_") : own[i]!,
  );
  return { names, first, last };
}
