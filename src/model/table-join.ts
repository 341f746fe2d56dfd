import type { Cell } from "./table";

/** A hash table from label id to row, laid out for two integer textures. `render/label.frag.glsl` reads it. */
export interface IdIndex {
  /** Per slot, the id's low and high word. */
  keys: Uint32Array;
  /** Per slot, the row or `NO_ROW`. The length is a power of two. */
  rows: Uint32Array;
  seed: number;
  /** No look-up reads more slots than this, which is at most `MOST_PROBES`. */
  probes: number;
}

/** The rows that describe one label image. */
export interface LabelJoin {
  rows: Uint32Array;
  /** Beside `rows`. Negative ids are in two's complement. */
  ids: BigUint64Array;
  index: IdIndex;
  /** Rows whose id an earlier row has. The index holds the earlier one. */
  duplicates: number;
}

export const NO_ROW = 0xffffffff;
export const MOST_PROBES = 32;

/** MurmurHash3's finalizer. */
function mix(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return (h ^ (h >>> 16)) >>> 0;
}

export const hashId = (low: number, high: number, seed: number) => mix(low ^ mix(high ^ seed));

/** An id as tables hold it: a whole number, or its digits, which pandas may have given a ".0". */
export function parseId(cell: Cell | bigint): bigint | undefined {
  if (typeof cell === "number") return Number.isSafeInteger(cell) ? BigInt(cell) : undefined;
  const digits = /^\s*([+-]?\d{1,24})(?:\.0*)?\s*$/.exec(String(cell))?.[1];
  const id = digits === undefined ? undefined : BigInt(digits);
  return id !== undefined && id >= -(2n ** 63n) && id < 2n ** 64n ? id : undefined;
}

export function rowOfId({ keys, rows, seed, probes }: IdIndex, id: bigint): number | undefined {
  const [low, high] = [Number(BigInt.asUintN(32, id)), Number(BigInt.asUintN(32, id >> 32n))];
  const home = hashId(low, high, seed);
  for (let step = 0; step < probes; step++) {
    const slot = (home + step) & (rows.length - 1);
    if (rows[slot] === NO_ROW) break;
    if (keys[2 * slot] === low && keys[2 * slot + 1] === high) return rows[slot];
  }
  return undefined;
}

export function joinIds(ids: BigUint64Array, rows: Uint32Array): LabelJoin {
  for (let seed = 0; ; seed++) {
    const filled = fill(ids, rows, seed);
    if (filled) return { ids, rows, ...filled };
  }
}

/** Robin Hood insertion, which keeps the longest probe short. Gives up on a seed that makes one too long. */
function fill(ids: BigUint64Array, idRows: Uint32Array, seed: number) {
  const words = new Uint32Array(ids.buffer, ids.byteOffset, ids.length * 2);
  const size = 2 ** Math.ceil(Math.log2(Math.max(2, ids.length * 2)));
  const [keys, rows, steps] = [new Uint32Array(size * 2), new Uint32Array(size).fill(NO_ROW), new Uint8Array(size)];
  let [probes, duplicates] = [1, 0];
  for (let i = 0; i < ids.length; i++) {
    let low = words[2 * i]!;
    let high = words[2 * i + 1]!;
    let row = idRows[i]!;
    for (let slot = hashId(low, high, seed) & (size - 1), step = 0; row !== NO_ROW; slot = (slot + 1) & (size - 1)) {
      if (step >= MOST_PROBES) return undefined;
      const heldLow = keys[2 * slot]!;
      const heldHigh = keys[2 * slot + 1]!;
      const heldRow = rows[slot]!;
      const heldStep = steps[slot]!;
      if (heldRow !== NO_ROW && heldLow === low && heldHigh === high) {
        duplicates++;
        break;
      }
      if (heldRow === NO_ROW || heldStep < step) {
        keys[2 * slot] = low;
        keys[2 * slot + 1] = high;
        rows[slot] = row;
        steps[slot] = step;
        probes = Math.max(probes, step + 1);
        low = heldLow;
        high = heldHigh;
        row = heldRow;
        step = heldStep;
      }
      step++;
    }
  }
  return { index: { keys, rows, seed, probes }, duplicates };
}
