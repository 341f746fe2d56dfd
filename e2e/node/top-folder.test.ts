import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { storeOf } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { validate } from "../../src/entries/validation-node";
import { directoryHandle, entryAt, pickedFiles } from "./reading/browser-files";
import { bytesOf, type Files, image04, PIXELS, plate04, under } from "./reading/builders";

const zipOf = (files: Files) =>
  new File([zipSync(Object.fromEntries(Object.entries(files).map(([key, file]) => [key, bytesOf(file)])))], "a.zip");
const topNames = (files: Files) => [...new Set(Object.keys(files).map((key) => key.split("/")[0]))];

const GROUP = { ".zgroup": { zarr_format: 2 } };
const store = (folder: string, first = 1) => under(folder, { ...GROUP, ...image04({}, first) });
const NOTES = { "README.md": "", "docs/notes.txt": "", "docs/figures/a.png": "" };

describe.each([
  ["a zip", zipOf],
  ["a picked folder", (files: Files) => directoryHandle(files)],
  ["a dropped folder", (files: Files) => entryAt(files)],
  ["picked files", (files: Files) => ({ files: pickedFiles(files) })],
  ["dropped items", (files: Files) => ({ files: topNames(files).map((name) => entryAt(files, name)) })],
])("%s", (_, sourceOf) => {
  const pixels = async (files: Files, path?: string) => {
    const image = await (await openDataset(sourceOf(files))).image(path);
    return [...(await image.read(0, [null, null])).data];
  };

  test.each<[string, Files]>([
    ["notes", { ...store("one.zarr"), ...NOTES }],
    ["notes, under any name", { ...NOTES, ...store("image") }],
    ["notes, further down", { ...NOTES, ...under("a/b", { ...NOTES, ...store("data/one.zarr") }) }],
    ["what macOS adds", { ...store("one.zarr"), ...store("__MACOSX/one.zarr", 9), ...store(".Trashes/old", 9) }],
    ["its overview", { ...store("one.zarr"), ...store("one.zarr.overview", 9) }],
    ["an XML file and a table", { ...store("one.zarr"), "settings.xml": "<Settings/>", "cells.h5": "", ...NOTES }],
    ["an XML file, under any name", { ...store("image"), "settings.xml": "<Settings/>" }],
    ["a folder of its own name", { ...store("0"), ...NOTES }],
  ])("opens a store beside %s", async (_, files) => {
    expect(await pixels(files)).toEqual(PIXELS);
    expect((await validate(sourceOf(files))).checked.decoded).toBe(1);
  });

  test("opens images side by side as a collection, which the validator does not take for a store", async () => {
    const files = under("all", { ...store("a.zarr", 5), ...store("b.zarr", 6), ...NOTES });
    expect(await openDataset(sourceOf(files))).toMatchObject({ kind: "collection", images: ["a.zarr", "b.zarr"] });
    expect(await pixels(files, "b.zarr")).toEqual(PIXELS.with(0, 6));
    await expect(validate(sourceOf(files))).rejects.toThrow("several stores (a.zarr, b.zarr)");
  });

  test.each<[string, Files]>([
    ["a.zarr, b.zarr, plate.zarr", { ...store("a.zarr"), ...store("b.zarr"), ...under("plate.zarr", plate04(1)) }],
    ["one/a.zarr, two/a.zarr", { ...store("one/a.zarr"), ...store("two/a.zarr") }],
  ])("names stores that cannot be shown together, and leaves none out: %s", (names, files) =>
    expect(openDataset(sourceOf(files))).rejects.toThrow(`several stores (${names})`),
  );

  test("stops at BigDataViewer's XML, which places the store beside it", async () => {
    const files = under("run", { "dataset.xml": '<?xml version="1.0"?>\n<SpimData>', ...store("dataset.ome.zarr") });
    expect(await storeOf(sourceOf({ ...files, ...NOTES })).get("dataset.xml")).toBeDefined();
  });
});
