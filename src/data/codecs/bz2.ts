/// <reference path="./unbzip2-stream.d.ts" />
import bitIterator from "unbzip2-stream/lib/bit_iterator.js";
import bzip2 from "unbzip2-stream/lib/bzip2.js";

export function decodeBz2(bytes: Uint8Array, limit: number): Uint8Array {
  const input = [bytes];
  const bits = bitIterator(() => {
    const next = input.pop();
    if (!next) throw new Error("it is cut short");
    return next;
  });
  const out = new Uint8Array(Math.floor(limit));
  let length = 0;
  const write = (byte: number) => {
    if (length === out.length) throw new Error("it unpacks to more than a chunk holds");
    out[length++] = byte;
  };
  try {
    // Parallel compressors write one stream after another.
    do {
      const work = new Int32Array(100_000 * bzip2.header(bits));
      for (let crc: number | null = 0; crc !== null; ) crc = bzip2.decompress(bits, write, work, work.length, crc);
    } while (bytes[bits.bytesRead] === "B".charCodeAt(0));
  } catch (cause) {
    // The library's own messages are jokes.
    if (!(cause instanceof Error) || cause.name !== "Bzip2Error") throw cause;
    throw new Error("a bzip2 block or checksum is damaged", { cause });
  }
  return out.subarray(0, length);
}
