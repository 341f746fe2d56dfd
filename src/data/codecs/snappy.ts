import { copyLiterals, copyMatch } from "./copy-runs";

const LITERALS = 0;
const NEAR_MATCH = 1;
const MATCH = 2;
/** A count of literals above this says in how many further bytes the real one is. */
const MOST_IN_TAG = 60;

const damaged = () => new Error("a Snappy block is damaged or cut short");

/** Unpacks one raw block, which has to fill `out` exactly. */
export function unpackSnappy(out: Uint8Array, block: Uint8Array): void {
  let at = 0;
  const take = (count: number) => {
    if (at + count > block.length) throw damaged();
    let value = 0;
    for (let i = 0; i < count; i++) value |= block[at++]! << (8 * i);
    return value >>> 0;
  };
  let stated = 0;
  for (let more = true, shift = 0; more; shift += 7) {
    if (shift > 28) throw damaged();
    const byte = take(1);
    stated += (byte & 127) * 2 ** shift;
    more = byte > 127;
  }
  if (stated !== out.length) throw damaged();

  let filled = 0;
  while (at < block.length) {
    const tag = block[at++]!;
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === LITERALS) {
      if (length > MOST_IN_TAG) length = take(length - MOST_IN_TAG) + 1;
      if (at + length > block.length || filled + length > out.length) throw damaged();
      copyLiterals(out, filled, block, at, length);
      at += length;
    } else {
      if (kind === NEAR_MATCH) length = ((tag >> 2) & 7) + 4;
      const distance = kind === NEAR_MATCH ? ((tag >> 5) << 8) | take(1) : take(kind === MATCH ? 2 : 4);
      if (distance === 0 || distance > filled || filled + length > out.length) throw damaged();
      copyMatch(out, filled, distance, length);
    }
    filled += length;
  }
  if (filled !== out.length) throw damaged();
}
