// LZ4 is small enough to decode in script. That needs no download or compilation before the first chunk, and
// unlike the WebAssembly library it writes in place and notices a block that ends early.
import { viewOf } from "../../base/bytes";
import { copyLiterals, copyMatch } from "./copy-runs";

const SHORTEST_MATCH = 4;
/** A length of this much goes on in the following bytes. */
const LONGER = 15;
/** The format keeps this many bytes after the start, and after the end, of a block's last match. */
const LAST_MATCH = { start: 12, end: 5 };

/** Unpacks one bare block, which has to fill `out` exactly. */
export function unpackLz4Block(out: Uint8Array, block: Uint8Array): void {
  let at = 0;
  let filled = 0;
  while (at < block.length) {
    const token = block[at++]!;
    let literals = token >> 4;
    for (let more = literals === LONGER; more && at < block.length; more = block[at++] === 255) literals += block[at]!;
    if (at + literals > block.length || filled + literals > out.length) break;
    copyLiterals(out, filled, block, at, literals);
    at += literals;
    filled += literals;
    // A block ends on literals.
    if (at === block.length && filled === out.length) return;

    if (at + 2 > block.length || filled + LAST_MATCH.start > out.length) break;
    const distance = block[at++]! | (block[at++]! << 8);
    let length = token & LONGER;
    for (let more = length === LONGER; more && at < block.length; more = block[at++] === 255) length += block[at]!;
    const end = filled + length + SHORTEST_MATCH;
    if (distance === 0 || distance > filled || end + LAST_MATCH.end > out.length) break;
    copyMatch(out, filled, distance, end - filled);
    filled = end;
  }
  throw new Error("an LZ4 block is damaged or cut short");
}

/** numcodecs' form: the decoded length as four bytes, then one block. */
export function decodeLz4(bytes: Uint8Array, limit: number): Uint8Array {
  const length = bytes.length < 4 ? undefined : viewOf(bytes).getUint32(0, true);
  if (length === undefined || length > limit) throw new Error("it does not start with a plausible LZ4 length");
  const out = new Uint8Array(length);
  unpackLz4Block(out, bytes.subarray(4));
  return out;
}
