import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { parseImageJLut } from "./imagej-lut";

const table = fc.uint8Array({ minLength: 768, maxLength: 768 });
const planes = (rgb) => Uint8Array.from([0, 1, 2].flatMap((part) => [...rgb].filter((_, i) => i % 3 === part)));
const nih = (count, body) =>
  Buffer.concat([Buffer.from("ICOL"), Uint8Array.of(0, 0, count >> 8, count), Buffer.alloc(24), body]);
const parse = (bytes) => [...parseImageJLut("my.lut", bytes)];

test("all three layouts give the same table", () =>
  forAll(table, fc.boolean(), fc.constantFrom("\n", "\r\n", "\r"), (rgb, indexed, newline) => {
    const rows = Array.from({ length: 256 }, (_, i) =>
      [...(indexed ? [i] : []), ...rgb.subarray(3 * i, 3 * i + 3)].join("\t"),
    );
    const text = Buffer.from([...(indexed ? ["Index\tRed\tGreen\tBlue"] : []), ...rows].join(newline));
    for (const bytes of [planes(rgb), Buffer.concat([planes(rgb), Buffer.alloc(202)]), nih(256, planes(rgb)), text])
      expect(parse(bytes).join()).toBe(rgb.join());
  }));

test("a short NIH table is interpolated", () => {
  const reds = parse(nih(2, Uint8Array.of(0, 200, 0, 0, 0, 0))).filter((_, i) => i % 3 === 0);
  expect([reds[0], reds[64], reds[128], reds[255]]).toEqual([0, 100, 200, 200]);
});

test("anything else is refused by name", () =>
  forAll(fc.uint8Array({ maxLength: 700, size: "max" }), (bytes) => {
    for (const file of [bytes, nih(256, bytes)]) expect(() => parse(file)).toThrow(/my\.lut/);
  }));
