import { expect, test, vi } from "vitest";
import { Palette } from "./palette";

const layerOf = (channels, more) => ({
  colorModel: "color",
  luts: {},
  groups: [],
  channels: { ...channels.map((own) => ({ visible: true, color: "#ff0000", label: "DNA", ...own })) },
  ...more,
});

test("a channel is drawn if it is visible and has its window", () => {
  const styles = new Palette(() => {}).styles(layerOf([{}, { visible: false }, {}]), (channel) => channel === 0);
  expect([...styles].map(([channel, { color }]) => [channel, color])).toEqual([[2, "#ff0000"]]);
});

test("a layer's own table is found in any case, and greyscale sets colour and table aside", () => {
  const layer = layerOf([{ lut: "MINE" }], { luts: { Mine: "00ff10" } });
  const style = (more) => new Palette(() => {}).style({ ...layer, ...more }, layer.channels[0]);
  expect(style()).toMatchObject({ color: "#ffffff", table: Uint8Array.of(0, 255, 16) });
  expect(style({ colorModel: "greyscale" })).toMatchObject({ color: "#ffffff", table: undefined });
});

test("a channel waits for the built-in tables, and an unknown name is told", async () => {
  const onLoad = vi.fn();
  const palette = new Palette(onLoad);
  const layer = layerOf([{ lut: "viridis" }, { lut: "tartan" }]);
  expect([palette.styles(layer, () => false).size, palette.busy, palette.unknownTables([layer])]).toEqual([
    0,
    true,
    [],
  ]);
  await vi.dynamicImportSettled();
  expect(onLoad).toHaveBeenCalledOnce();
  expect([
    ...palette
      .styles(layer, () => false)
      .get(0)
      .table.subarray(0, 3),
  ]).toEqual([68, 1, 84]);
  expect(palette.unknownTables([layer])).toMatchObject([{ code: "lut_unknown", path: "tartan" }]);
});
