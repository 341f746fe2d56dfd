import { expect, test } from "vitest";
import { verifyChecksum } from "./checksums";

const DIGITS = new TextEncoder().encode("123456789");
const word = (value: number) => new Uint8Array(Uint32Array.of(value).buffer);

test.each([
  ["crc32", DIGITS, 0xcbf43926],
  ["crc32c", DIGITS, 0xe3069283],
  ["adler32", DIGITS, 0x091e01de],
  // Fletcher-32 of "abcde" is 0xf04fc729 over little-endian words. Big-endian words swap the bytes of each sum.
  ["fletcher32", DIGITS.map((digit) => digit + 48).subarray(0, 5), 0x4ff029c7],
] as const)("%s agrees with its check value", (name, body, sum) => {
  expect(verifyChecksum(Uint8Array.of(...body, ...word(sum)), name, "end")).toEqual(body);
  expect(() => verifyChecksum(Uint8Array.of(...word(sum + 1), ...body), name, "start")).toThrow(/checksum/);
});
