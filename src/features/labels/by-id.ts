import { type LabelJoin, NO_ROW } from "../../model/table-join";
import type { ById } from "./label-style";

/** Ids may leave this many gaps for each object, and this many in all, and still be looked up directly. */
const SPARE = { each: 4, all: 65_536, most: 2 ** 24 };

/** Orders a column by id where the ids are close together, as nearly always. That spares the GPU the hash table. */
export function byId({ ids, rows, index }: LabelJoin, column: Uint32Array): ById {
  const words = new Uint32Array(ids.buffer, ids.byteOffset, ids.length * 2);
  let [first, last, high] = [ids.length > 0 ? NO_ROW : 0, 0, 0];
  for (let i = 0; i < words.length; i += 2) {
    if (words[i]! < first) first = words[i]!;
    if (words[i]! > last) last = words[i]!;
    high |= words[i + 1]!;
  }
  if (high !== 0 || last - first > Math.min(SPARE.most, ids.length * SPARE.each + SPARE.all))
    return { index, values: column };
  const values = new Uint32Array(last - first + 1).fill(NO_ROW);
  // Backwards, so that the first row of an id wins.
  for (let i = ids.length - 1; i >= 0; i--) values[words[2 * i]! - first] = column[rows[i]!]!;
  return { index: { first }, values };
}
