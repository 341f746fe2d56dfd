// Colours, and the tables and scales that are made of them.
import { expect, test } from "vitest";
import { fromHsv, normalizeColor, toHex, toRgb } from "./color";
import { categoryColor, colorMap, cssColor, packedPalette } from "./color-scale";
import { builtInLut } from "./luts";

test("a colour is read from 3, 6 or 8 digits, red first", () => {
  const texts = ["F0a", " #0102FF ", "0102ff80", "12345", "red"];
  expect(texts.map(normalizeColor)).toEqual(["#ff00aa", "#0102ff", "#0102ff", undefined, undefined]);
  expect([toRgb("#0180ff"), toHex([1, 128, 255])]).toEqual([[1, 128, 255], "0180ff"]);
});

test("hues go round from red through green to blue", () => {
  expect([0, 1 / 6, 1 / 3, 2 / 3, 1.5].map((hue) => toHex(fromHsv(hue))).join()).toBe(
    "ff0000,ffff00,00ff00,0000ff,00ffff",
  );
  expect(fromHsv(0, 0.5, 0.8)).toEqual([204, 102, 102]);
});

test("a colour map runs from its first colour to its last, and stays there", () => {
  const colors = [-1, 0, Number.NaN, 0.5, 1, 2].map((share) => cssColor(colorMap("viridis")(share)));
  expect(colors).toEqual(["#440154", "#440154", "#440154", "#21918c", "#fde725", "#fde725"]);
  expect([...builtInLut("grays").subarray(300, 303)]).toEqual([100, 100, 100]);
});

test("the GPU's palette has the colours of the legend, as RGBA bytes", () => {
  const bytesAt = (name, index) => [...new Uint8Array(packedPalette(name).buffer, 4 * index, 4)];
  expect(bytesAt("viridis", 255)).toEqual([0xfd, 0xe7, 0x25, 255]);
  expect(bytesAt(undefined, 12)).toEqual([...categoryColor(12), 255]);
  expect(new Set(packedPalette(undefined).subarray(0, 32)).size).toBe(32);
});
