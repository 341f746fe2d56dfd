import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import {
  ACROSS_CHUNKS,
  arrayNode,
  FIXTURES,
  type Files,
  group,
  image04,
  memory,
  multiscale,
  PIXELS,
  plate04,
  sharded,
  under,
  zarray,
} from "./reading/builders";

const CODECS = new URL("codecs.zarr/", FIXTURES);

async function pixels(files: Files, path?: string) {
  const image = await (await openDataset(memory(files))).image(path);
  return [...(await image.read(0, [null, null])).data];
}

test.each(readdirSync(CODECS).filter((name) => name !== ".zgroup"))("reads zarr-python's %s", async (name) => {
  const { values } = JSON.parse(readFileSync(new URL(`${name}/.zattrs`, CODECS), "utf8"));
  const { data } = await (await (await openDataset(new URL(name, CODECS))).image()).read(0, [null, null]);
  expect([...data].map((value) => (typeof value === "bigint" ? String(value) : value))).toEqual(values);
});

describe("arrays", () => {
  test.each(["start", "end"] as const)("a shard's index at the %s", async (location) => {
    const image = await (await openDataset(memory(sharded(location)))).image();
    expect([...(await image.read(0, ACROSS_CHUNKS)).data]).toEqual([1, 2]);
  });

  test("each array of a store finds its own separator", async () => {
    const nested = { ".zarray": zarray([1, 2]), "0/0": Uint8Array.of(1, 2) };
    const dotted = { ".zarray": zarray([1, 3]), "0.0": Uint8Array.of(3, 4, 5) };
    const dataset = await openDataset(memory({ ...image04(), ...under("nested", nested), ...under("dotted", dotted) }));
    const read = async (path: string) => [...(await (await dataset.image(path)).read(0, [0, null])).data];
    expect([await read("nested"), await read("dotted")]).toEqual([
      [1, 2],
      [3, 4, 5],
    ]);
  });

  test("JSON with a BOM, comments, NaN and a trailing comma", async () => {
    const text =
      '\ufeff/* a */ {"shape": [1, 1], // b\n"chunks": [1, 1], "dtype": "<f4", "fill_value": NaN, "x": "//",}';
    expect(await pixels({ ".zarray": text })).toEqual([Number.NaN]);
  });

  test.each([
    ["unknown_codec", { ".zarray": zarray([1, 1], [1, 1], { compressor: { id: "jpeg" } }) }],
    ["unknown_codec", { ".zarray": zarray([1, 1], [1, 1], { filters: [{ id: "delta", dtype: "<u2" }] }) }],
    ["unsupported_data_type", { ".zarray": zarray([1, 1], [1, 1], { dtype: "<c8" }) }],
    ["array_metadata_invalid", { ".zarray": zarray([1, 1], [1]) }],
    ["chunk_corrupt", { ".zarray": zarray([2, 2]), "0.0": Uint8Array.of(1) }],
    ["limit_exceeded", { ".zarray": zarray([1, 1], [1e6, 1e6]) }],
    ["limit_exceeded", { ".zarray": zarray([1e6, 1e6], [1e3, 1e3]) }],
    ["limit_exceeded", { ".zattrs": `{"a":${"[".repeat(1e5)}${"]".repeat(1e5)}}` }],
    ["limit_exceeded", image04({ datasets: Array(65).fill({ path: "0" }) })],
    ["limit_exceeded", { ".zattrs": { plate: { wells: Array(100_001).fill(0) } } }],
    ["path_outside_store", image04({ datasets: [{ path: "../other/0" }] })],
  ])("refuses with %s (%#)", (code, files) => expect(pixels(files)).rejects.toMatchObject({ code }));
});

describe("consolidated metadata", () => {
  const plate = plate04(8);
  const flat = Object.fromEntries(Object.entries(plate).filter(([key]) => key.includes(".z")));
  const nested: Files = {};
  for (const [key, document] of Object.entries(flat)) {
    const segments = key.split("/");
    let folder = nested;
    for (const name of segments.slice(0, -1)) {
      folder[name] ??= {};
      folder = folder[name] as Files;
    }
    folder[segments.at(-1)!] = document;
  }
  const wrapped = { zarr_consolidated_format: 1, metadata: flat };

  test.each([
    ["flat", wrapped],
    ["with a leading slash", under("", flat)],
    ["nested", nested],
  ])("v2, %s, spares all but the first field's requests", async (_, copy) => {
    const log: string[] = [];
    const dataset = await openDataset(memory({ ...plate, ".zmetadata": copy }, log));
    await dataset.image("A/1/0");
    log.length = 0;
    for (const column of [2, 3, 4]) expect((await dataset.image(`A/${column}/0`)).levels[0]!.shape).toEqual([2, 4]);
    expect(log).toEqual([]);
  });

  test("v3 shows a group's images", async () => {
    const metadata = { a: group({ multiscales: [multiscale()] }), "a/0": arrayNode([1, 2]) };
    const both = { ...metadata, b: metadata.a, "b/0": metadata["a/0"] };
    const root = { ...group({}), consolidated_metadata: { kind: "inline", metadata: both } };
    const dataset = await openDataset(memory({ "zarr.json": root }));
    expect([dataset.kind, dataset.images]).toEqual(["collection", ["a", "b"]]);
    expect((await dataset.image("b")).levels[0]!.shape).toEqual([1, 2]);
  });

  const outdated = (key: string) => ({
    ...wrapped,
    metadata: { ...flat, [key]: zarray([2, 4], [1, 4], { dtype: "<u2", dimension_separator: "/" }) },
  });

  test("a stale copy gives way to the real documents", async () => {
    const dataset = await openDataset(memory({ ...plate, ".zmetadata": outdated("A/1/0/0/.zarray") }));
    expect((await dataset.image("A/1/0")).levels[0]!.chunkShape).toEqual([2, 2]);
    expect(dataset.problems().map(({ code }) => code)).toEqual(["consolidated_stale"]);
  });

  test("staleness that shows only in the chunks is mended too", async () => {
    const dataset = await openDataset(memory({ ...plate, ".zmetadata": outdated("A/5/0/0/.zarray") }));
    await dataset.image("A/1/0");
    expect([...(await (await dataset.image("A/5/0")).read(0, [null, null])).data]).toEqual(PIXELS.with(0, 5));
  });

  test("a copy that is broken, or never comes, holds nothing up", async () => {
    expect(await pixels({ ...plate, ".zmetadata": "{broken" })).toEqual(PIXELS);
    const { get } = memory(plate);
    const dataset = await openDataset({ get: (key) => (key === "/.zmetadata" ? new Promise(() => {}) : get(key)) });
    expect((await dataset.image()).dtype).toBe("uint8");
  });
});
