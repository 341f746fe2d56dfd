import { expect, test } from "vitest";
import { builtInLut, LUT_NAMES } from "./luts";

const colorAt = (name, level) => [...builtInLut(name).subarray(3 * level, 3 * level + 3)];

test("every table has 256 colours, and other names none", () => {
  expect(new Set(LUT_NAMES.map((name) => builtInLut(name).length))).toEqual(new Set([768]));
  expect(builtInLut("constructor")).toBeUndefined();
});

test.each([
  ["magenta", 100, [100, 0, 100]],
  ["hilo", 0, [0, 0, 255]],
  ["hilo", 254, [254, 254, 254]],
  ["hilo", 255, [255, 0, 0]],
  ["viridis", 255, [253, 231, 37]],
  ["glasbey", 0, [0, 0, 0]],
  ["glasbey", 1, [255, 255, 255]],
])("%s at %i is %j", (name, level, color) => expect(colorAt(name, level)).toEqual(color));

test("no colour of glasbey comes twice", () => {
  expect(new Set(Buffer.from(builtInLut("glasbey")).toString("hex").match(/.{6}/g)).size).toBe(256);
});
