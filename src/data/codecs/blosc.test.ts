import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { forAllAsync, whole } from "../../../e2e/support/property";
import { decodeBlosc } from "./blosc";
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

test.each(Object.keys(DIGESTS))("reads C-Blosc's %s", async (name) => {
  const decoded = await decodeBlosc(fixture(name), 1e6);
  expect(createHash("sha256").update(decoded).digest("hex")).toBe(DIGESTS[name]);
});

test("whatever the LZ4 library packs comes back the same, at any length", () =>
  forAllAsync(plain, async (bytes) => {
    expect(same(decodeLz4(await encode("lz4", {}, bytes), bytes.length), bytes)).toBe(true);
  }));

test.each(["blosclz", "lz4", "lz4hc", "snappy", "zlib", "zstd"])(
  "whatever the Blosc library packs with %s comes back the same, at any length",
  (cname) =>
    forAllAsync(plain, whole(0, 2), whole(0, 9), async (bytes, shuffle, clevel) => {
      const packed = await encode("blosc", { cname, shuffle, clevel }, bytes);
      expect(same(await decodeBlosc(packed, bytes.length), bytes)).toBe(true);
    }),
);

test.each([
  ["ends before its output is full", [0x20, 1, 2], 5],
  ["holds more than its output", [0x30, 1, 2, 3], 2],
  ["lacks literals that it counts", [0xf0, 1, 2], 16],
  ["copies from before its start", [0x10, 1, 2, 0, 0x80, 1, 2, 3, 4, 5, 6, 7, 8], 13],
  ["copies from no distance", [0x10, 1, 0, 0, 0x80, 1, 2, 3, 4, 5, 6, 7, 8], 13],
  ["has a match too near its end", [0x10, 1, 1, 0, 0x50, 1, 2, 3, 4, 5], 10],
  ["ends on a match", [0x10, 1, 1, 0], 5],
])("an LZ4 block that %s is refused", (_, block, length) => {
  expect(() => unpackLz4Block(new Uint8Array(length), Uint8Array.from(block))).toThrow(/damaged or cut short/);
});
