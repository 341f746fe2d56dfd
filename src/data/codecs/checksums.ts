import { viewOf } from "../../base/bytes";
import { crc32, crc32c } from "../../base/crc";

export function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    low = (low + bytes[i]!) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

/** As HDF5 has it: over big-endian words, with the carry added back, so that a sum is 0 only if all before it is. */
function fletcher32(bytes: Uint8Array): number {
  const fold = (sum: number) => (sum & 0xffff) + (sum >>> 16);
  let [low, high] = [0, 0];
  for (let i = 0; i < bytes.length; i += 2) {
    low = fold(low + ((bytes[i]! << 8) | (bytes[i + 1] ?? 0)));
    high = fold(high + low);
  }
  return high * 65536 + low;
}

const CHECKSUMS = {
  crc32: { compute: crc32, usually: "start" },
  adler32: { compute: adler32, usually: "start" },
  crc32c: { compute: crc32c, usually: "end" },
  fletcher32: { compute: fletcher32, usually: "end" },
};

/** Verifies the four bytes at the stated `location`, and drops them. */
export function verifyChecksum(bytes: Uint8Array, name: keyof typeof CHECKSUMS, location?: unknown): Uint8Array {
  const { compute, usually } = CHECKSUMS[name];
  const atStart = (location ?? usually) === "start";
  const body = atStart ? bytes.subarray(4) : bytes.subarray(0, -4);
  if (bytes.length < 4 || compute(body) !== viewOf(bytes).getUint32(atStart ? 0 : body.length, true)) {
    throw new Error("its checksum does not match");
  }
  return body;
}
