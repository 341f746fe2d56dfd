// Which plate each block of a file is for, by the titles above or below the blocks.
import type { Line } from "../delimited";
import { filled, isNumeral } from "./header";
import type { SheetLog } from "./log";

/** Whether a text names one of a screen's plates. */
export type IsPlate = (text: string) => boolean;
/** The plate that a line names, if it is a title. */
export type PlateOf = (line: Line) => string | undefined;

/** A grid or a list. */
export interface Block {
  /** Indexes of the lines. */
  first: number;
  last: number;
  /** The cells that it spans, if it may have others beside it. */
  cells?: [start: number, end: number];
  corner?: string | undefined;
}

const PLATE_SETTING =
  /^#?\s*(?:(?:assay )?plate(?:[ _]?(?:name|id|barcode|number|no\.?))?|barcode)\s*[:=\t]\s*([^\t]+)$/i;
const FARTHEST_TITLE = 4;

/** The plate that a title names, as in Harmony's "Plate Name, P1". */
function plateOfTitle(line: Line, isPlate: IsPlate | undefined): string | undefined {
  const cells = line.cells.filter(Boolean);
  if (cells.length > 2) return undefined;
  const setting = PLATE_SETTING.exec(cells.join("\t"))?.[1];
  if (setting || cells.length !== 1 || !isPlate) return setting;
  return [cells[0]!, cells[0]!.replace(/^plate\s+/i, "")].find((text) => !isNumeral(text) && isPlate(text));
}

const asLine = (text: string): Line => ({ number: 0, cells: [text] });

/** A block's corner, and then the lone texts that lead away from it, up or down. */
function textsAround(lines: Line[], block: Block, inBlock: Uint8Array, step: 1 | -1): (string | undefined)[] {
  const texts = [block.corner];
  for (let at = (step > 0 ? block.last : block.first) + step; lines[at] && !inBlock[at]; at += step) {
    const { cells } = lines[at]!;
    const own = new Set((filled(lines[at]!) > 1 ? cells.slice(...(block.cells ?? [0])) : cells).filter(Boolean));
    if (texts.push(own.size === 1 ? [...own][0] : undefined) > FARTHEST_TITLE) break;
  }
  return texts;
}

/** Titles that stand where others name plates. One that comes again with another plate names what was measured. */
function unknownPlates(around: (string | undefined)[][], known: PlateOf): Set<string> {
  const plates = around.map((texts) => texts.map((text) => text && known(asLine(text))));
  const isBare = (text = "") => !PLATE_SETTING.test(text);
  const places = new Set(plates.flatMap((own, i) => own.flatMap((p, at) => (p && isBare(around[i]![at]) ? at : []))));
  const after = new Map<string, Set<string>>();
  let plate = "";
  for (const [i, texts] of around.entries()) {
    const own = plates[i]!.find(Boolean);
    plate = own || plate;
    if (own) continue;
    for (const text of [...places].flatMap((at) => texts[at] ?? []))
      after.set(text, (after.get(text) ?? new Set()).add(plate));
  }
  return new Set([...after].flatMap(([text, seen]) => (seen.size - Number(seen.has("")) > 1 ? [] : text)));
}

/**
 * How to tell a plate's title, whether or not the screen has that plate. Titles that follow their blocks are taken out
 * of the lines, and the first line of their blocks gets the plate.
 */
export function readTitles(
  lines: Line[],
  blocks: Block[],
  log: SheetLog,
  isPlate: IsPlate | undefined,
): { lines: Line[]; plateOf: PlateOf } {
  const known: PlateOf = (line) => plateOfTitle(line, isPlate);
  if (blocks.length === 0) return { lines, plateOf: known };
  const inBlock = new Uint8Array(lines.length);
  for (const { first, last } of blocks) inBlock.fill(1, first, last + 1);
  const [start, end] = [inBlock.indexOf(1), inBlock.lastIndexOf(1)];
  const titlesBy = (plateOf: PlateOf) => [...lines.keys()].filter((at) => !inBlock[at] && plateOf(lines[at]!));
  const titles = titlesBy(known);

  // "Plate: Costar 96" in a preamble is no title where later ones name the screen's plates.
  const isOpen = (at: number) => isPlate?.(known(lines[at]!)!);
  const leads = (at: number) => at < start && (isOpen(at) || !titles.some(isOpen) || !isOpen(titles.at(-1)!));
  const isTitled =
    titles.some(leads) || lines[0]!.plate !== undefined || (blocks[0]!.corner && known(asLine(blocks[0]!.corner)));
  const later = titles.filter((at) => at > start);
  const trails = later.some((at) => at > end);
  const touches = (at: number) => lines[at]?.number === lines[at - 1]!.number + 1;
  const clings = (at: number) => touches(at) && !touches(at + 1);
  const isMirrored = start === 0 && lines[end + 1] !== undefined && filled(lines[end + 1]!) === 1;
  const follow = !isTitled && later.length > 0 && (trails || later.every(clings) || isMirrored);

  const around = blocks.map((block) => textsAround(lines, block, inBlock, follow ? 1 : -1));
  const unknown = isPlate ? unknownPlates(around, known) : new Set<string>();
  const plateOf: PlateOf = (line) =>
    known(line) ?? (filled(line) === 1 ? line.cells.find((cell) => unknown.has(cell)) : undefined);
  if (!follow) return { lines, plateOf };

  if (!trails) {
    const message = `The first block of ${log.name} has no title, so each plate's name is taken to stand below its block. Check that.`;
    log.warn("csv_layout_assumed", message);
  }
  const below = titlesBy(plateOf);
  const moved = [...lines];
  for (const { first, last } of blocks) {
    const title = below.find((at) => at > last);
    moved[first] = { ...lines[first]!, plate: title === undefined ? "" : plateOf(lines[title]!) };
  }
  for (const at of below) log.leaveOut("title", lines[at]!);
  const taken = new Set(below);
  return { lines: moved.filter((_, at) => !taken.has(at)), plateOf };
}
