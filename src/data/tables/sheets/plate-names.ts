// Which plate a text in a sheet stands for.
import type { ScreenEntry } from "../../../model/screen";
import { simplifyName } from "../frame";

export type NamedEntry = Pick<ScreenEntry, "name" | "folder" | "cells">;

/** A shorter number is as likely to be the year with which a folder's name begins. */
const SHORTEST_BARCODE = 5;

const isNumber = (text: string) => /^\d+$/.test(text);

/** Without a folder above it, a store's ending, or the ".0" that a column of floats adds. */
const bare = (text: string) =>
  text
    .trim()
    .toLowerCase()
    .replace(/^.*[/\\](?=.)|[/\\]$/g, "")
    .replace(/(\.ome)?\.zarr(\.zip)?$/, "")
    .replace(/^(\d+)\.0+$/, "$1");

/** "Plate_01" and "plate 1" are one spelling, and "P1-1" and "P11" are two. */
const spelling = (text: string) =>
  (bare(text).match(/\d+|\p{L}+/gu) ?? []).map((part) => part.replace(/^0+(?=\d)/, "")).join(" ");

/** The beginnings of a name that end where a word does. */
const beginnings = (text: string) =>
  [...text.matchAll(/(?<=[\p{L}\p{N}])[^\p{L}\p{N}]/gu)].map(({ index }) => text.slice(0, index));

/** The places in the list of the entries that go by a key. Most indexes are never needed. */
function indexOf(names: string[][], keysOf: (name: string) => string[]): (key: string) => Set<number> | undefined {
  let index: Map<string, Set<number>> | undefined;
  return (wanted) => {
    if (index) return index.get(wanted);
    index = new Map();
    for (const [at, own] of names.entries())
      for (const key of own.flatMap(keysOf)) if (key) index.set(key, (index.get(key) ?? new Set()).add(at));
    return index.get(wanted);
  };
}

/** The list's columns that tell its entries apart. Small numbers do so by chance, unless the heading says otherwise. */
function identifyingColumns(entries: NamedEntry[], heading: string): string[] {
  return [...new Set(entries.flatMap(({ cells }) => Object.keys(cells)))].filter((column) => {
    const name = simplifyName(column);
    if (/map|layout/.test(name)) return false;
    const values = entries.flatMap(({ cells }) => cells[column] || []);
    if (/barcode|^plate(id|name|number|no)?$/.test(name)) return true;
    if (new Set(values).size < values.length) return false;
    if (name === simplifyName(heading)) return true;
    return (
      values.length * 2 > entries.length && !values.some((v) => /^[\d.,]+$/.test(v) && v.length < SHORTEST_BARCODE)
    );
  });
}

/**
 * Gives, for the texts of one column, the entries that each could be. One is a match. The surest way of matching
 * comes first, and a looser one never takes an entry that another text has or wants. Only the sure ways count if `isExact`.
 */
export function plateMatcher(entries: NamedEntry[], heading = "", isExact = false): (texts: string[]) => number[][] {
  const columns = identifyingColumns(entries, heading);
  const alike = columns.filter((column) => simplifyName(column) === simplifyName(heading));
  const cellsIn = (some: string[]) => entries.map(({ cells }) => some.flatMap((column) => cells[column] || []));
  const own = entries.map(({ name, folder }) => [name, folder]);
  const listed = cellsIn(columns);
  const all = own.map((names, at) => [...names, ...listed[at]!]);
  const exactly = (names: string[][], keyOf: (text: string) => string) => {
    const index = indexOf(names, (name) => [keyOf(name)]);
    return (text: string) => index(keyOf(text));
  };
  const names = entries.map(({ name }) => [name]);
  const sure = [exactly(cellsIn(alike), bare), exactly(names, String), exactly(own, bare), exactly(listed, bare)];

  const byBeginning = indexOf(own, (name) => beginnings(bare(name)));
  const byName = indexOf(all, (name) => [bare(name)]);
  const numberOf = (text: string, form: RegExp) => form.exec(spelling(text))?.[1] ?? "";
  const byNumber = indexOf(own, (name) => [numberOf(name, /^(?:\p{L}+ )*(\d+)$/u)]);
  const loose = [
    exactly(all, spelling),
    (text: string) => (isNumber(bare(text)) && text.length < SHORTEST_BARCODE ? undefined : byBeginning(bare(text))),
    (text: string) => byName(beginnings(bare(text)).findLast((b) => b.length > SHORTEST_BARCODE && byName(b)) ?? ""),
    (text: string) => byNumber(numberOf(text, /^(?:plate )?(\d+)$/)),
  ];

  return (texts) => {
    const firstOf = (ways: typeof sure, text: string) => {
      for (const way of ways) {
        const found = way(text);
        if (found) return [...found];
      }
      return [];
    };
    const matches = texts.map((text) => firstOf(sure, text));
    if (isExact) return matches;
    const taken = new Set(matches.flat());
    const guesses = texts.map((text, i) => (matches[i]!.length > 0 ? [] : firstOf(loose, text)));
    const wanted = new Map<number, Set<string>>();
    for (const [i, guess] of guesses.entries())
      if (guess.length === 1) wanted.set(guess[0]!, (wanted.get(guess[0]!) ?? new Set()).add(bare(texts[i]!)));
    return guesses.map((guess, i) => {
      if (guess.length === 0) return matches[i]!;
      return guess.length > 1 || (!taken.has(guess[0]!) && wanted.get(guess[0]!)!.size === 1) ? guess : [];
    });
  };
}

/** The plates whose names stand as words in a file's: "P1" in "P1_results.csv", and not in "P10.csv". */
export function platesInFileName(entries: NamedEntry[], file: string): string[] {
  const words = (text: string) => ` ${(bare(text).match(/[\p{L}\p{N}]+/gu) ?? []).join(" ")} `;
  const own = words(file.replace(/\.[a-z]+(\.gz)?$/i, ""));
  const found = entries
    .map(({ name }) => name)
    .filter((name) => /\p{L}.*\d|\p{L}{2}|\d{5}/u.test(bare(name)) && own.includes(words(name)));
  // "P1_b" holds "P1" too.
  return found.filter(
    (name) => !found.some((other) => words(other) !== words(name) && words(other).includes(words(name))),
  );
}
