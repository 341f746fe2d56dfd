// Finds wells by a name that some column gives them, such as a gene's or a compound's.
import { NEGATIVE, POSITIVE } from "./statistics/roles";
import { type Categories, foldedName, type WellRows } from "./well-column";
import type { IndexedPlate, WellIndex } from "./well-index";

export interface SearchedColumn {
  name: string;
  column: Categories;
  rows: WellRows;
}

export interface Suggestion {
  name: string;
  isExact: boolean;
  wells: number;
  columns: string[];
}

type Terms = Map<string, { name: string; codes: number[] }>;

const MOST_SUGGESTIONS = 8;
/** As in "TP53|MDM2". A comma without a space is part of a name, as in "2,4-D". */
const BETWEEN_NAMES = /[|;]|,\s/;
const termsByColumn = new WeakMap<Categories, Terms>();

function termsOf(column: Categories): Terms {
  const known = termsByColumn.get(column);
  if (known) return known;
  const terms: Terms = new Map();
  column.categories.forEach((whole, code) => {
    for (const name of BETWEEN_NAMES.test(whole) ? [whole, ...whole.split(BETWEEN_NAMES)] : [whole]) {
      const term = foldedName(name);
      if (term && !terms.get(term)?.codes.push(code)) terms.set(term, { name: name.trim(), codes: [code] });
    }
  });
  termsByColumn.set(column, terms);
  return terms;
}

/** The slots of the wells that have exactly this name, in any letter case, and the columns that give it. */
export function wellsNamed(searched: SearchedColumn[], text: string) {
  const slots = new Set<number>();
  const columns = new Set<string>();
  for (const { name, column, rows } of searched) {
    const term = termsOf(column).get(foldedName(text));
    if (!term) continue;
    const wanted = new Uint8Array(column.categories.length + 1);
    for (const code of term.codes) wanted[code + 1] = 1;
    for (let row = 0; row < rows.slots.length; row++) {
      if (!wanted[column.codes[row]! + 1] || rows.slots[row]! < 0) continue;
      slots.add(rows.slots[row]!);
      columns.add(name);
    }
  }
  return { slots: Uint32Array.from(slots).sort(), columns: [...columns] };
}

/** The exact name first, then names that begin with the text, then those that hold it; of each, the shortest first. */
export function suggestNames(searched: SearchedColumn[], text: string) {
  const wanted = foldedName(text);
  const found = new Map<string, { term: string; name: string; rank: number }>();
  for (const { column, rows } of wanted ? searched : []) {
    const joined = new Uint8Array(column.categories.length + 1);
    for (const row of rows.rows) joined[column.codes[row]! + 1] = 1;
    for (const [term, { name, codes }] of termsOf(column)) {
      const at = term.indexOf(wanted);
      if (at >= 0 && !found.has(term) && codes.some((code) => joined[code + 1]))
        found.set(term, { term, name, rank: at === 0 ? 0 : 1 });
    }
  }
  const ranked = [...found.values()].sort(
    (a, b) => a.rank - b.rank || a.term.length - b.term.length || (a.term < b.term ? -1 : 1),
  );
  const suggestions = ranked.slice(0, MOST_SUGGESTIONS).map(({ term, name }): Suggestion => {
    const { slots, columns } = wellsNamed(searched, name);
    return { name, isExact: term === wanted, wells: slots.length, columns };
  });
  return { suggestions, more: ranked.length - suggestions.length };
}

export interface ComparisonOptions {
  /** Of each kind, on each plate. */
  controls: number;
  /** Counted from 0. A page holds whole plates, and more than `mostWells` only if it is one plate. */
  page: number;
  mostWells: number;
}

function nearest({ shape, start }: IndexedPlate, candidates: number[], matches: number[], count: number): number[] {
  const distances = candidates.map((slot) => {
    const { row, column } = shape.wells[slot - start]!;
    let least = Number.POSITIVE_INFINITY;
    for (const match of matches) {
      const other = shape.wells[match - start]!;
      least = Math.min(least, (other.row - row) ** 2 + (other.column - column) ** 2);
    }
    return { slot, least };
  });
  distances.sort((a, b) => a.least - b.least || a.slot - b.slot);
  return distances.slice(0, count).map(({ slot }) => slot);
}

/** For each plate, its wells among the sorted `slots`, then its nearest negative controls, then positive ones. */
export function besideControls(
  index: WellIndex,
  slots: Uint32Array,
  roles: Uint8Array | undefined,
  { controls, page, mostWells }: ComparisonOptions,
) {
  const matched = new Set(slots);
  const blocks = index.plates.flatMap((plate) => {
    const block = { plate, matches: [] as number[], negative: [] as number[], positive: [] as number[] };
    for (let slot = plate.start; slot < plate.end; slot++) {
      if (matched.has(slot)) block.matches.push(slot);
      else if (roles?.[slot] === NEGATIVE) block.negative.push(slot);
      else if (roles?.[slot] === POSITIVE) block.positive.push(slot);
    }
    return block.matches.length > 0 ? block : [];
  });
  const pages: (typeof blocks)[] = [];
  let filled = Number.POSITIVE_INFINITY;
  for (const block of blocks) {
    const { matches, negative, positive } = block;
    const size = matches.length + Math.min(controls, negative.length) + Math.min(controls, positive.length);
    if (filled + size > mostWells) {
      pages.push([]);
      filled = 0;
    }
    pages.at(-1)!.push(block);
    filled += size;
  }
  const shownPage = Math.max(0, Math.min(page, pages.length - 1));
  const shown = pages[shownPage] ?? [];
  const counts = { negative: { shown: 0, of: 0 }, positive: { shown: 0, of: 0 } };
  const wells = shown.flatMap((block) => {
    const chosen = (["negative", "positive"] as const).flatMap((kind) => {
      const near = nearest(block.plate, block[kind], block.matches, controls);
      counts[kind].shown += near.length;
      counts[kind].of += block[kind].length;
      return near;
    });
    return [...block.matches, ...chosen].map((slot) => index.at(slot).path);
  });
  const lacking = shown.filter(({ plate }) => roles && !roles.subarray(plate.start, plate.end).some(Boolean));
  return {
    wells,
    matches: { shown: shown.reduce((sum, { matches }) => sum + matches.length, 0), of: slots.length },
    plates: { shown: shown.length, of: blocks.length },
    ...counts,
    withoutControls: lacking.map(({ plate }) => plate.name),
    page: shownPage,
    pages: pages.length,
  };
}
