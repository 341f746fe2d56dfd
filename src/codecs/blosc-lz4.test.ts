import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, forAllAsync, whole } from "../../e2e/support/property";
import { decodeBloscLz4, isBloscLz4 } from "./blosc-lz4";
import { libraryCodec } from "./library";
import { decodeLz4, unpackLz4Block } from "./lz4";

const fixture = (name) => new Uint8Array(readFileSync(`e2e/fixtures/stores/blosc/${name}`));
const DIGESTS = JSON.parse(readFileSync("e2e/fixtures/stores/blosc/digests.json", "utf8"));
const encode = async (name, configuration, bytes) => (await libraryCodec({ name, configuration })).encode(bytes);
const same = (a, b) => Buffer.compare(a, b) === 0;

/** Phrases, each said some times over. */
const plain = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: "max" }), whole(1, 60)), { minLength: 1 })
  .map((parts) => new Uint8Array(Buffer.concat(parts.flatMap(([phrase, times]) => Array(times).fill(phrase)))));

test.each(Object.keys(DIGESTS))("reads C-Blosc's %s", (name) => {
  expect(isBloscLz4(fixture(name))).toBe(true);
  expect(
    createHash("sha256")
      .update(decodeBloscLz4(fixture(name)))
      .digest("hex"),
  ).toBe(DIGESTS[name]);
});

test("whatever the libraries pack comes back the same, at any length", () =>
  forAllAsync(plain, whole(0, 1), whole(0, 9), async (bytes, shuffle, clevel) => {
    expect(same(decodeLz4(await encode("lz4", {}, bytes), bytes.length), bytes)).toBe(true);
    expect(same(decodeBloscLz4(await encode("blosc", { cname: "lz4", shuffle, clevel }, bytes)), bytes)).toBe(true);
  }));

test("other compressors and the bit shuffle are left to the library", async () => {
  for (const configuration of [{ cname: "zstd" }, { cname: "blosclz" }, { cname: "lz4", shuffle: 2 }])
    expect(isBloscLz4(await encode("blosc", configuration, new Uint8Array(4096)))).toBe(false);
});

test("a buffer that is cut anywhere is refused", () => {
  for (const name of ["blocks-uint16", "one-stream-stored", "all-stored"]) {
    const bytes = fixture(name);
    forAll(whole(16, bytes.length - 1), (length) => {
      expect(() => decodeBloscLz4(bytes.subarray(0, length))).toThrow(/past its end/);
    });
  }
});

test.each([
  ["ends before its output is full", [0x20, 1, 2], 5],
  ["holds more than its output", [0x30, 1, 2, 3], 2],
  ["lacks literals that it counts", [0xf0, 1, 2], 16],
  ["copies from before its start", [0x10, 1, 2, 0, 0x10, 1], 6],
  ["copies from no distance", [0x10, 1, 0, 0, 0x10, 1], 6],
  ["ends on a match", [0x10, 1, 1, 0], 5],
])("an LZ4 block that %s is refused", (_, block, length) => {
  expect(() => unpackLz4Block(new Uint8Array(length), Uint8Array.from(block))).toThrow(/damaged or cut short/);
});
