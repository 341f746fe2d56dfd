import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import { serve } from "../support/server";
import { channel, flatField, put, writeGroup, writeImage, writePlate } from "../support/synthetic";

const STORES = "e2e/fixtures/stores";
const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
afterAll(() => rmSync(folder, { recursive: true }));

const stained = { axes: "cyx", shape: [3, 4, 4], value: () => 1 };
const channels = [channel("0000FF", 0, 255, { label: "DAPI" }), { label: "GFP" }];

function plateAt(name) {
  const path = join(folder, name);
  const wells = {
    "B/2": [
      { ...stained, channels, name: "b", acquisition: 0 },
      { ...stained, channels, name: "a", acquisition: 7 },
    ],
    "A/1": [flatField(1)],
  };
  writePlate(path, { rows: 2, columns: 2, wells, acquisitions: [{ id: 0 }, { id: 7 }] });
  writeGroup(join(path, "B/2/b/labels"), { labels: ["nuclei"] });
  const description = { "image-label": { properties: [{ "label-value": 5, area: 16 }] } };
  writeImage(join(path, "B/2/b/labels/nuclei"), { ...flatField(5, undefined, 4), attributes: description });
  cpSync(`${STORES}/tables/image.zarr/tables/dense`, join(path, "B/2/b/tables/dense"), { recursive: true });
  writeGroup(join(path, "B/2/b/tables"), { tables: ["dense"] });
  return path;
}
const plate = plateAt("plate");

describe("images and channels", () => {
  test("a plate, a well and an image list their images in stored order", async () => {
    const list = async (path) => (await openDataset(join(plate, path))).list();
    expect(await list("")).toStrictEqual([
      { path: "B/2/b", well: "B/2", field: "b", acquisition: 0 },
      { path: "B/2/a", well: "B/2", field: "a", acquisition: 7 },
      { path: "A/1/0", well: "A/1", field: "0" },
    ]);
    expect(await list("A/1")).toStrictEqual([{ path: "0", field: "0" }]);
    expect(await list("A/1/0")).toStrictEqual([{ path: "" }]);
  });

  test.each([1, 2])("a series of %i gives paths from the source, which the other calls take", async (count) => {
    const root = join(folder, `series-${count}`);
    writeGroup(root, { "bioformats2raw.layout": 3 });
    const paths = ["0", "1"].slice(0, count);
    for (const path of paths) cpSync(join(plate, "B/2/b"), join(root, path), { recursive: true });
    const series = await openDataset(root);
    expect(await series.list()).toEqual(paths.map((path) => ({ path })));
    expect(await series.labels(paths.at(-1))).toEqual(["nuclei"]);
    expect((await series.table("dense", paths.at(-1))).rowCount).toBe(6);
  });

  test.each(["hdf5/cells.ims", "hdf5/bdv.h5", "conventions/several.ims"])("%s lists what opens", async (name) => {
    const dataset = await openDataset(`${STORES}/${name}`);
    const images = await dataset.list();
    expect(images.length).toBeGreaterThan(0);
    for (const { path } of images) {
      const { axes, levels, channels } = await dataset.image(path);
      expect(channels).toHaveLength(levels[0].shape[axes.findIndex(({ type }) => type === "channel")] ?? 1);
      expect([await dataset.labels(path), await dataset.tables(path)]).toEqual([[], []]);
    }
    await expect(dataset.tables("nowhere")).rejects.toHaveProperty("code");
    await expect(dataset.table("cells")).rejects.toMatchObject({ code: "table_not_found" });
  });

  test("there is a channel for each index, whatever the metadata names", async () => {
    const dataset = await openDataset(plate);
    expect((await dataset.image("B/2/a")).channels).toStrictEqual([
      { label: "DAPI", color: "#0000ff" },
      { label: "GFP" },
      { label: "Channel 3" },
    ]);
    writeImage(join(folder, "one"), { ...flatField(1), channels });
    const one = await openDataset(join(folder, "one"));
    expect((await one.image()).channels).toHaveLength(1);
    expect(one.problems()).toMatchObject([{ code: "omero_channel_count_mismatch" }]);
  });
});

test("labels are named, and read as images; a wrong path is an error", async () => {
  const dataset = await openDataset(plate);
  expect([await dataset.labels(), await dataset.labels("A/1/0")]).toEqual([["nuclei"], []]);
  const nuclei = await dataset.image("B/2/b/labels/nuclei");
  expect([...(await nuclei.read(0, [0, [0, 2]])).data]).toEqual([5, 5]);
  expect(await dataset.tables("B/2/b/labels/nuclei")).toEqual(["properties"]);
  expect((await dataset.table("properties", "B/2/b/labels/nuclei")).columns).toEqual({
    "label-value": [5],
    area: [16],
  });
  for (const call of [dataset.labels, dataset.tables]) {
    await expect(call("B/2/c")).rejects.toMatchObject({ code: "field_path_not_found" });
    await expect(call("../one")).rejects.toMatchObject({ code: "path_outside_store" });
  }
  expect(dataset.problems()).toEqual([]);
});

describe("tables", () => {
  const expected = JSON.parse(readFileSync(`${STORES}/tables/expected.json`, "utf8"));
  const image = join(folder, "measured");
  writeImage(image, flatField(1));
  cpSync(`${STORES}/tables/image.zarr/tables`, join(image, "tables"), { recursive: true });
  const open = () => openDataset(image);
  const asText = (value) => (typeof value === "bigint" || typeof value === "boolean" ? String(value) : value);

  test.each(["dense", "csr", "csc", "csv", "json", "parquet"])("%s has the values that Python reads", async (name) => {
    const dataset = await open();
    const stored = expected[`image.zarr/tables/${name}`];
    expect(await dataset.tables()).toContain(name);
    const { columns, columnNames, rowCount } = await dataset.table(name);
    expect(columnNames.toSorted()).toEqual(Object.keys(stored).sort());
    expect(rowCount).toBe(stored[columnNames[0]].length);
    for (const column of columnNames) expect(columns[column].map(asText), column).toEqual(stored[column]);
  });

  test("ids are exact, booleans are booleans, and what is missing is null", async () => {
    const table = await (await open()).table("dense", "", { columns: ["id", "alive", "phase", "spots"] });
    expect(table.index).toBe("_index");
    expect(table.columns).toEqual({
      id: [1n, 2n, 9007199254740993n, -5n, 9223372036854775807n, 1n],
      alive: [true, null, false, true, true, false],
      phase: ["S", null, "G1", "S", "M", "G1"],
      spots: [3, null, 0, 7, null, 1],
    });
  });

  test("some columns of a sparse matrix come in the order asked for", async () => {
    const dataset = await open();
    const { max, area } = expected["image.zarr/tables/csr"];
    const { columns } = await dataset.table("csr", "", { columns: ["max", "area"] });
    expect(Object.entries(columns)).toEqual(Object.entries({ max, area }));
    const misspelt = dataset.table("csr", "", { columns: ["Area"] });
    await expect(misspelt).rejects.toMatchObject({ code: "table_column_not_found" });
  });

  test("a translation on a server that cannot list keeps the tables", async () => {
    const server = await serve(plate);
    onTestFinished(server.close);
    const dataset = await openDataset(`${server.url}/B/2/b`, { translation: "." });
    expect([await dataset.labels(), await dataset.tables()]).toEqual([["nuclei"], ["dense"]]);
    expect((await dataset.table("dense")).columns.spots).toEqual([3, null, 0, 7, null, 1]);
  });

  test("a field's tables are not the plate's", async () => {
    const dataset = await openDataset(plate);
    const names = await Promise.all(["", "B/2", "B/2/b", "B/2/a"].map((path) => dataset.tables(path)));
    expect(names).toEqual([[], [], ["dense"], []]);
    await expect(dataset.table("dense")).rejects.toMatchObject({ code: "table_not_found" });
    await expect(dataset.table("../../b/tables/dense", "B/2/a")).rejects.toMatchObject({ code: "table_not_found" });
  });
});

describe("what cannot be read", () => {
  test("a missing well or table is a problem, and a damaged matrix or list an error", async () => {
    const path = plateAt("damaged");
    rmSync(join(path, "A/1"), { recursive: true });
    writeGroup(join(path, "B/2/b/tables"), { tables: ["lost", "dense"] });
    put(join(path, "B/2/b/tables/dense/X/.zarray"), "{");
    put(join(path, "B/2/a/labels/.zattrs"), "{");
    const dataset = await openDataset(path);
    expect(await dataset.list()).toHaveLength(2);
    expect(await dataset.tables("B/2/b")).toEqual(["dense"]);
    expect(dataset.problems()).toMatchObject([
      { severity: "error", code: "well_path_not_found", path: "A/1" },
      { code: "table_not_found", path: "B/2/b/tables/lost" },
    ]);
    await expect(dataset.table("dense", "B/2/b")).rejects.toMatchObject({ code: "metadata_invalid" });
    await expect(dataset.labels("B/2/a")).rejects.toMatchObject({ code: "metadata_invalid" });
  });

  test.concurrent.for([
    ["A/1/.zattrs", (dataset) => dataset.list()],
    ["B/2/b/labels/.zattrs", (dataset) => dataset.labels("B/2/b")],
    ["B/2/b/tables/.zattrs", (dataset) => dataset.tables("B/2/b")],
    ["B/2/b/tables/dense/.zattrs", (dataset) => dataset.tables("B/2/b")],
    ["B/2/b/tables/dense/var/.zattrs", (dataset) => dataset.table("dense", "B/2/b")],
  ])("a server that fails on %s fails the call, until it recovers", async ([key, call], { expect }) => {
    let failing = true;
    const server = await serve(plate, {
      alter: (path) => (failing && path === `/${key}` ? { status: 500 } : undefined),
    });
    try {
      const dataset = await openDataset(server.url);
      await expect(call(dataset)).rejects.toMatchObject({ code: "http_error" });
      failing = false;
      expect(await call(dataset)).toEqual(await call(await openDataset(plate)));
    } finally {
      server.close();
    }
  });

  test("a bucket that refuses absent keys gives the same lists", async () => {
    const server = await serve(plate, { alter: (_, { status }) => (status === 404 ? { status: 403 } : undefined) });
    onTestFinished(server.close);
    const dataset = await openDataset(server.url);
    expect([await dataset.labels("B/2/a"), await dataset.tables("B/2/b")]).toEqual([[], ["dense"]]);
    expect(await dataset.table("dense", "B/2/b")).toEqual(await (await openDataset(plate)).table("dense", "B/2/b"));
  });
});
