// Instruments give every plate's export the same file name, so on a screen the name does not tell which sheet it is.
import { LOCAL } from "../../data/stores/source";

/** A sheet that a dropped file's name may stand for. */
export interface Namesake {
  source: string;
  /** It is in a link, and its file has not been dropped yet. */
  isMissing: boolean;
  /** Its file is the dropped one, or could not be read. */
  isSpent: boolean;
  /** Empty if they are not known, as while a question is open. */
  plates: string[];
}

const numbered = (name: string, number: number) =>
  LOCAL + (number === 1 ? name : name.replace(/(\.[^.]*)?$/, (ending) => ` (${number})${ending}`));

/** "a.csv" stands for "local:a.csv", "local:a (2).csv" and so on. */
export function isNamesake(source: string, name: string): boolean {
  const number = /\((\d+)\)(\.[^.]*)?$/.exec(source)?.[1];
  return source === numbered(name, 1) || (number !== undefined && source === numbered(name, Number(number)));
}

/** What stands for a dropped file in the state. It replaces a sheet only if no plate is lost by that. */
export function sourceFor(name: string, plates: string[], namesakes: Namesake[]): string {
  const own = new Set(plates);
  const taken =
    namesakes.find((other) => other.plates.length > 0 && other.plates.every((plate) => own.has(plate))) ??
    namesakes.find(({ isSpent }) => isSpent) ??
    namesakes.find(({ isMissing, source }) => isMissing && source === numbered(name, 1)) ??
    namesakes.find(({ isMissing }) => isMissing);
  if (taken) return taken.source;
  let number = 1;
  while (namesakes.some(({ source }) => source === numbered(name, number))) number++;
  return numbered(name, number);
}
