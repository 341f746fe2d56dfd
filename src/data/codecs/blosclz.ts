import { copyLiterals, copyMatch } from "./copy-runs";

/** A control byte below this counts literals. From it on, its top three bits give a match's length. */
const FIRST_MATCH = 32;
const LONGER = 7;
/** This distance says that the rest of it follows in two more bytes. */
const FAR = 8191;

/** Unpacks one stream of Blosc's own compressor, which has to fill `out` exactly. */
export function unpackBloscLz(out: Uint8Array, stream: Uint8Array): void {
  let at = 0;
  let filled = 0;
  while (at < stream.length) {
    // A stream starts with literals, and the spare bits of that byte are a marker.
    const control = at === 0 ? stream[at++]! & 31 : stream[at++]!;
    if (control < FIRST_MATCH) {
      const literals = control + 1;
      if (at + literals > stream.length || filled + literals > out.length) break;
      copyLiterals(out, filled, stream, at, literals);
      at += literals;
      filled += literals;
      // It ends on literals too.
      if (at === stream.length && filled === out.length) return;
      continue;
    }
    let length = (control >> 5) + 2;
    for (let more = control >> 5 === LONGER; more && at < stream.length; more = stream[at++] === 255) {
      length += stream[at]!;
    }
    if (at + 2 > stream.length) break;
    let distance = ((control & 31) << 8) | stream[at++]!;
    if (distance === FAR) {
      if (at + 2 > stream.length) break;
      distance += (stream[at++]! << 8) | stream[at++]!;
    }
    if (distance >= filled || filled + length > out.length) break;
    copyMatch(out, filled, distance + 1, length);
    filled += length;
  }
  throw new Error("a BloscLZ block is damaged or cut short");
}
