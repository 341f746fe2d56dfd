import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { libraryCodec } from "../../src/data/codecs/library";
import { openNgff } from "../../src/data/formats/ngff/dataset";
import { storeOf } from "../../src/data/stores/source";
import { datasetOutline } from "../../src/data/validate/outline/dataset-outline";
import { looksWhole } from "../../src/data/validate/walk/chunk-frames";
import { writeRegion } from "../../src/data/write/region-archive";
import { openDataset } from "../../src/entries/data-node";
import { validate, validateAttributes } from "../../src/entries/validation-node";
import { arrayNode, group, memory, scale, translation, under, zarray } from "./reading/builders";
import { serve } from "./reading/faulty-server";

const STORES = "e2e/fixtures/stores/validation";
const space = (names) => [...names].map((name) => ({ name, type: "space", unit: "micrometer" }));
const level = (path, ...steps) => ({ path, coordinateTransformations: steps });
const pyramid = (more = {}) => ({
  name: "a",
  type: "mean",
  metadata: {},
  axes: space("yx"),
  datasets: [level("0", scale(1, 1)), level("1", scale(2, 2))],
  ...more,
});
const node = (ome, version = "0.5") => ({ "zarr.json": group({ version, ...ome }) });
const array = (side, more = {}) => ({
  "zarr.json": arrayNode([side, side], undefined, { dimension_names: ["y", "x"], ...more }),
  "c/0/0": new Uint8Array(side * side),
});
const image = (ome = {}) => ({
  ...node({ multiscales: [pyramid()], ...ome }),
  ...under("0", array(16)),
  ...under("1", array(8)),
});
const LABEL = { "image-label": { colors: [{ "label-value": 1 }], source: { image: "../../" } } };
const labelled = (label = image(LABEL)) => ({
  ...image(),
  ...under("labels", node({ labels: ["cells"] })),
  ...under("labels/cells", label),
});

function plate(wellCount, field = image(), more = {}) {
  const names = Array.from({ length: wellCount }, (_, i) => String(i + 1));
  const wells = names.map((name, columnIndex) => ({ path: `A/${name}`, rowIndex: 0, columnIndex }));
  const well = { ...node({ well: { images: [{ path: "0" }] } }), ...under("0", field) };
  const root = node({
    plate: {
      name: "p",
      field_count: 1,
      rows: [{ name: "A" }],
      columns: names.map((name) => ({ name })),
      wells,
      ...more,
    },
  });
  return Object.assign(
    root,
    { "A/zarr.json": { zarr_format: 3, node_type: "group" } },
    ...wells.map(({ path }) => under(path, well)),
  );
}

const system = (name, axes = "yx") => ({ name, axes: space(axes) });
const edge = (step, input, output) => ({ ...step, input, output });
const image06 = (edges?, systems = [system("world")]) => ({
  multiscales: [
    {
      ...pyramid({ axes: undefined }),
      coordinateSystems: [system("own"), ...(edges ? systems : [])],
      datasets: [level("0", edge(scale(1, 1), { path: "0" }, { name: "own" }))],
      coordinateTransformations: edges,
    },
  ],
});
const toWorld = (step) => image06([edge(step, { name: "own" }, { name: "world" })]);
const scene = (...edges) =>
  node({ scene: { coordinateSystems: [system("world")], coordinateTransformations: edges } }, "0.6");
const tile = { ...node(image06(), "0.6"), ...under("0", array(16)) };

const summary = (findings) => findings.map(({ severity, code, path }) => `${severity} ${code} ${path}`.trim());
const check = (files, options = {}) => validate(memory(files), options);
const without = (files, key) => Object.fromEntries(Object.entries(files).filter(([name]) => !name.startsWith(key)));

describe("validateAttributes", () => {
  const of = (ome, version = "0.5") => JSON.parse(JSON.stringify({ ome: { version, ...ome } }));
  const M = "ome.multiscales.0";
  test.each([
    [
      "axes_order",
      `${M}.axes`,
      of({
        multiscales: [
          pyramid({ axes: [...space("yx"), { name: "c", type: "channel" }], datasets: [level("0", scale(1, 1, 1))] }),
        ],
      }),
    ],
    [
      "transform_length",
      `${M}.datasets.0.coordinateTransformations.1.translation`,
      of({ multiscales: [pyramid({ datasets: [level("0", scale(1, 1), translation(1))] })] }),
    ],
    [
      "transform_order",
      `${M}.datasets.0.coordinateTransformations`,
      of({ multiscales: [pyramid({ datasets: [level("0", translation(1, 1), scale(1, 1))] })] }),
    ],
    [
      "level_order",
      `${M}.datasets.1`,
      of({ multiscales: [pyramid({ datasets: [level("0", scale(2, 2)), level("1", scale(1, 1))] })] }),
    ],
    [
      "well_path_mismatch",
      "ome.plate.wells.0.path",
      plate(2, {}, { wells: [{ path: "A/1", rowIndex: 0, columnIndex: 1 }] })["zarr.json"].attributes,
    ],
    [
      "well_index_out_of_range",
      "ome.plate.wells.0.rowIndex",
      plate(1, {}, { wells: [{ path: "A/1", rowIndex: 1, columnIndex: 0 }] })["zarr.json"].attributes,
    ],
    [
      "graph_disconnected",
      `${M}.coordinateSystems.2`,
      of(image06([edge(scale(1, 1), { name: "own" }, { name: "world" })], [system("world"), system("island")]), "0.6"),
    ],
    [
      "rotation_invalid",
      `${M}.coordinateTransformations.0.rotation`,
      of(toWorld({ type: "rotation", rotation: JSON.parse("[[0,1],[1,0]]") }), "0.6"),
    ],
    [
      "transform_length",
      `${M}.coordinateTransformations.0.affine`,
      of(toWorld({ type: "affine", affine: JSON.parse("[[1,0],[0,1]]") }), "0.6"),
    ],
    ["value_invalid", "bioformats2raw.layout", { "bioformats2raw.layout": 2 }],
    ["value_invalid", "series.1", { series: ["0", 1] }],
  ])("%s at %s", async (code, location, attributes) => {
    expect(await validateAttributes(attributes)).toMatchObject({
      valid: false,
      problems: [{ severity: "error", code, location }],
    });
  });

  test("SHOULD rules are warnings, and errors when strict", async () => {
    const attributes = of({ multiscales: [pyramid({ name: undefined })] });
    expect(await validateAttributes(attributes)).toMatchObject({ valid: true, problems: [{ severity: "warning" }] });
    expect(await validateAttributes(attributes, { strict: true })).toMatchObject({
      valid: false,
      problems: [{ severity: "error" }],
    });
  });

  test("a wrong option is refused", async () => {
    await expect(validateAttributes({}, { version: "1.0" })).rejects.toThrow('Give "0.1" to "0.6"');
    await expect(validateAttributes({}, { kind: "table" })).rejects.toThrow("There is no kind");
  });

  test("any value in any place gives a verdict, not an exception", async () => {
    const documents = [
      of(
        toWorld({ type: "sequence", transformations: [{ type: "rotation", rotation: JSON.parse("[[0,1],[-1,0]]") }] }),
        "0.6",
      ),
      labelled()["labels/cells/zarr.json"].attributes,
      plate(2)["zarr.json"].attributes,
    ];
    const spoiling = fc.asyncProperty(
      fc.constantFrom(...documents),
      fc.nat(70),
      fc.jsonValue({ maxDepth: 2 }),
      async (document, place, value) => {
        let seen = 0;
        const { valid, problems } = await validateAttributes(
          JSON.parse(JSON.stringify(document), (_, old) => (seen++ === place ? value : old)),
        );
        expect(valid).toBe(problems.every(({ severity }) => severity === "warning"));
      },
    );
    await fc.assert(spoiling, { numRuns: 2000 });
  });
});

describe("validate", () => {
  const bf2raw = { ...node({ "bioformats2raw.layout": 3 }), "OME/METADATA.ome.xml": "<OME><Image/></OME>" };
  const table = (region) => ({
    ...labelled(),
    "tables/zarr.json": { ...group({}), attributes: { tables: ["t"] } },
    "tables/t/zarr.json": { ...group({}), attributes: { region: { path: region } } },
  });
  const consolidated = (metadata) => ({
    ...image(),
    "zarr.json": { ...image()["zarr.json"], consolidated_metadata: { kind: "inline", metadata } },
  });
  const copies = { 0: array(16)["zarr.json"], 1: array(8)["zarr.json"] };
  const place = (step, name = "own") => edge(step, { path: "tile", name }, { name: "world" });

  test.each([
    ["", plate(2, labelled())],
    ["", table("../labels/cells")],
    ["", consolidated(copies)],
    ["", { ...bf2raw, ...under("0", image()) }],
    ["", { ...scene(place(translation(1, 1))), ...under("tile", tile) }],
    ["warning dataset_dtype_mismatch 1", { ...image(), ...under("1", array(8, { data_type: "int8" })) }],
    ["error dimension_names_mismatch 1", { ...image(), ...under("1", array(8, { dimension_names: ["x", "y"] })) }],
    ["error dimension_names_mismatch 1", { ...image(), ...under("1", array(8, { dimension_names: undefined })) }],
    [
      "error chunk_rank_mismatch 1",
      { ...image(), "1/zarr.json": arrayNode([8, 8], [8], { dimension_names: ["y", "x"] }) },
    ],
    ["warning scale_shape_mismatch", { ...image(), ...under("1", array(4)) }],
    ["error level_order 1", { ...image(), ...under("1", array(32)) }],
    ["error chunk_separator_mismatch 1", { ...without(image(), "1/c/"), "1/c.0.0": new Uint8Array(64) }],
    ["error chunk_corrupt 1", { ...image(), "1/c/0/0": new Uint8Array(63) }],
    [
      "warning unknown_codec 1",
      { ...image(), ...under("1", array(8, { codecs: [{ name: "bytes" }, { name: "novel" }] })) },
    ],
    ["error metadata_invalid 1", { ...image(), "1/zarr.json": '{"shape": ' }],
    ["error metadata_invalid", { "zarr.json": "{" }],
    ["error version_invalid", { ...image(), ...node({ multiscales: [pyramid()] }, "0.7") }],
    ["warning consolidated_stale", consolidated({ ...copies, 1: array(4)["zarr.json"] })],
    ["warning consolidated_stale", consolidated({ 0: copies[0] })],
    ["warning table_region_not_found tables/t", table("../labels/nuclei")],
    ["warning table_not_found tables", without(table(""), "tables/t/")],
    [
      "error label_dataset_count_mismatch labels/cells",
      labelled(image({ ...LABEL, multiscales: [pyramid({ datasets: [level("0", scale(1, 1))] })] })),
    ],
    [
      "error label_multiscale_count_mismatch labels/cells",
      labelled(image({ ...LABEL, multiscales: [pyramid(), pyramid({ name: "b" })] })),
    ],
    ["warning label_image_invalid labels/cells", labelled(image())],
    [
      "error label_image_source_not_found labels/x",
      labelled(image({ "image-label": { ...LABEL["image-label"], source: { image: "../x" } } })),
    ],
    [
      "error label_image_source_invalid labels/cells",
      labelled(image({ "image-label": { ...LABEL["image-label"], source: { image: "../" } } })),
    ],
    ["error labels_metadata_invalid labels", { ...image(), ...under("labels", node({ labels: "cells" })) }],
    ["error well_path_not_found A/2", without(plate(2), "A/2/")],
    [
      "error field_acquisition_invalid A/1",
      plate(1, image(), { acquisitions: [0, 1].map((id) => ({ id, name: "a", maximumfieldcount: 1 })) }),
    ],
    ["error bf2raw_no_images", bf2raw],
    ["error bf2raw_path_not_group 0", { ...bf2raw, ...under("0", array(4)) }],
    ["error bf2raw_invalid_image 0", { ...bf2raw, ...under("0", node({})) }],
    ["error series_path_not_found x", { ...bf2raw, ...under("OME", node({ series: ["x"] })) }],
    ["error series_path_not_group x", { ...bf2raw, ...under("OME", node({ series: ["x"] })), ...under("x", array(4)) }],
    ["error series_invalid_image x", { ...bf2raw, ...under("OME", node({ series: ["x"] })), ...under("x", node({})) }],
    [
      "error ome_xml_image_count_mismatch OME/METADATA.ome.xml",
      { ...bf2raw, ...under("0", image()), ...under("1", image()) },
    ],
    ["error system_not_found", { ...scene(place(translation(1, 1), "other")), ...under("tile", tile) }],
    ["error system_path_not_found tile", scene(place(translation(1, 1)))],
    [
      "error transform_path_invalid m",
      { ...scene(place({ type: "affine", path: "m" })), ...under("tile", tile), ...under("m", array(2)) },
    ],
    ["error path_outside_store labels", { ...image(), ...under("labels", node({ labels: ["../../other"] })) }],
  ])("finds %j (case %#)", async (expected, files) => {
    expect(summary((await check(files)).problems)).toEqual(expected ? [expected] : []);
  });

  test("a store written by zarr-python, with its consolidated copy, has no problems", async () => {
    expect(await validate(`${STORES}/series.zarr`)).toMatchObject({
      valid: true,
      problems: [],
      advice: [],
      checked: { decoded: 2 },
    });
  });

  test("Zarr v2: an undeclared separator, and a stale .zmetadata", async () => {
    const files = {
      ".zgroup": { zarr_format: 2 },
      ".zattrs": { multiscales: [pyramid({ version: "0.4", datasets: [level("0", scale(1, 1))] })] },
      "0/.zarray": zarray([2, 2], [2, 2], { filters: null }),
      "0/0/0": new Uint8Array(4),
    };
    const copy = {
      zarr_consolidated_format: 1,
      metadata: { ".zgroup": files[".zgroup"], ".zattrs": files[".zattrs"], "0/.zarray": zarray([4, 4]) },
    };
    expect(summary((await check({ ...files, ".zmetadata": copy })).problems)).toEqual([
      "error chunk_separator_mismatch 0",
      "warning consolidated_stale",
    ]);
  });

  test("scenes that name each other are checked once each", async () => {
    const link = (path) => scene(edge(scale(1, 1), { path, name: "world" }, { name: "world" }));
    expect(await check({ ...link("a"), ...under("a", link("..")) })).toMatchObject({
      valid: true,
      checked: { groups: 2 },
    });
  });

  test("a problem in 300 fields is one, each file is read once, and reads are bounded", async () => {
    const files = plate(300, without(image(), "1/"));
    const [log, progress] = [[], []];
    let [running, most] = [0, 0];
    const get = async (key) => {
      most = Math.max(most, ++running);
      await new Promise(setImmediate);
      running--;
      return memory(files, log).get(key);
    };
    const { problems, advice } = await validate({ get }, { concurrency: 5, onProgress: (now) => progress.push(now) });
    expect(problems).toMatchObject([
      { code: "dataset_path_not_found", path: "A/1/0/1", listedIn: "A/1/0", count: 300 },
    ]);
    expect(problems[0].occurrences.at(-1).path).toBe("A/300/0/1");
    expect(summary(advice)).toEqual(["warning overview_missing"]);
    expect(most).toBe(5);
    expect(log.filter((key, i) => log.indexOf(key) !== i)).toEqual([]);
    expect(progress.at(-1)).toMatchObject({ done: 300, total: 300 });
  });

  test("a shallow check stays at the root, and cancelling stops the reading", async () => {
    const log = [];
    expect((await validate(memory(plate(100, {}), log), { deep: false })).valid).toBe(true);
    expect(log.filter((key) => key.includes("/"))).toEqual([]);
    const controller = new AbortController();
    const onProgress = ({ done }) => done === 5 && controller.abort();
    await expect(validate(memory(plate(100), log), { signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: "AbortError",
    });
    expect(log.filter((key) => /^A\/\d+\/zarr/.test(key)).length).toBeLessThan(20);
  });

  test("on a large plate a share of the chunks is decoded, and a cut one is found wherever it is", async () => {
    const packed = gzipSync(new Uint8Array(2048 * 2048));
    const field = {
      ...node({ multiscales: [pyramid({ datasets: [level("0", scale(1, 1))] })] }),
      ...under("0", array(2048, { codecs: [{ name: "bytes" }, { name: "gzip" }] })),
      "0/c/0/0": packed,
    };
    const files = { ...plate(16, field), "A/2/0/0/c/0/0": packed.subarray(0, 900) };
    const report = await check(files);
    expect(summary(report.problems)).toEqual(["error chunk_corrupt A/2/0/0"]);
    expect(report.checked).toMatchObject({ chunks: 16, decoded: 5 });
    expect((await check(files, { chunks: "decode" })).checked.decoded).toBe(16);
    expect(await check(files, { chunks: "skip" })).toMatchObject({ valid: true, checked: { chunks: 0 } });
  });

  test.each(["blosc", "zstd"])("the framing of %s shows whether a chunk is whole", async (name) => {
    const codec = { name, configuration: {} };
    const samples = Uint8Array.from({ length: 300_000 }, (_, i) => (i * i) % 251);
    const bytes = await (await libraryCodec(codec)).encode(samples);
    const encoding = { type: "uint8", shape: [samples.length], filters: [], compressors: [codec] };
    expect([bytes, bytes.subarray(0, -1), samples].map((each) => looksWhole(each, encoding))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test.each([
    [
      [8192, 8192],
      ["chunks_too_large", "too_few_levels"],
    ],
    [
      [32, 32],
      ["chunks_too_small", "too_few_levels"],
    ],
  ])("advises on chunks of %j, apart from validity", async (chunks, codes) => {
    const files = {
      ...node({ multiscales: [pyramid({ datasets: [level("0", scale(1, 1))] })] }),
      "0/zarr.json": arrayNode([8192, 8192], chunks, { dimension_names: ["y", "x"] }),
    };
    const { problems, advice } = await check(files, { chunks: "skip" });
    expect([problems, advice.map(({ code }) => code)]).toEqual([[], codes]);
  });

  test("advises on a server without CORS or ranges, and takes its 403 for absence", async () => {
    const { url } = await serve(image(), { ignoreRanges: true, absent: 403 });
    const { problems, advice } = await validate(url);
    expect([problems, advice.map(({ code }) => code).sort()]).toEqual([[], ["server_no_cors", "server_no_ranges"]]);
  });

  test("a read that fails costs only its node, and the report says it is incomplete", async () => {
    const { url } = await serve(without(plate(3), "A/3/0/1/"), {
      fault: ({ key }) => (key === "A/1/zarr.json" ? 500 : undefined),
    });
    const report = await validate(url, { retryMs: 1 });
    expect(summary(report.problems)).toEqual(["error http_error A/1", "error dataset_path_not_found A/3/0/1"]);
    expect(report.complete).toBe(false);
  });

  test("rejects where there is no store", async () => {
    await expect(validate(`${STORES}/nothing.zarr`)).rejects.toMatchObject({ code: "not_found" });
  });
});

test("an outline can be made of the model alone", async () => {
  const outline = datasetOutline(await openNgff(storeOf(memory(plate(2, labelled())))));
  const down = async (entry, steps) =>
    steps === 0 ? outline.describe(entry) : down((await outline.describe(entry)).children[0], steps - 1);
  const field = await down(outline.root, 2);
  expect(field.children.map(({ path }) => path)).toEqual(["A/1/0/0", "A/1/0/1", "A/1/0/labels/cells"]);
  expect(field.levelTable[2]).toEqual(["1", "8 × 8", "8 × 8", "2 × 2 µm", "64 B"]);
});

describe("an exported region", () => {
  async function exported(files, labels = []) {
    const dataset = await openNgff(storeOf(memory(files)));
    const cropOf = async (path) => {
      const array = await dataset.array(`${path}/0`);
      return {
        path,
        image: await dataset.image(path),
        level: 0,
        array,
        from: array.shape.map((_, axis) => Number(axis === 0)),
        to: array.shape,
      };
    };
    const channel = { label: "a", visible: true, color: "#00ff00", window: [0, 9] };
    const region = {
      name: "region",
      image: await cropOf(""),
      rendering: { channels: { 0: channel } },
      labels: await Promise.all(labels.map(async (label) => ({ label, crop: await cropOf(label.path) }))),
    };
    const source = await openDataset(memory(files));
    return writeRegion(
      region,
      async (crop, from, to) =>
        (
          await (
            await source.image(crop.path)
          ).read(
            0,
            from.map((start, axis) => [start, to[axis]]),
          )
        ).data,
    );
  }

  test("is valid, with its labels", async () => {
    const report = await validate(
      await exported(labelled(), [{ name: "cells", path: "labels/cells", description: LABEL["image-label"] }]),
    );
    expect(report).toMatchObject({ valid: true, checked: { groups: 3, decoded: 2 } });
  });

  test("is valid where the source has its channels last, and keeps each value", async () => {
    const axes = [...space("yx"), { name: "c", type: "channel" }];
    const files = {
      ...node({ multiscales: [pyramid({ axes, datasets: [level("0", scale(2, 3, 1))] })] }),
      "0/zarr.json": arrayNode([3, 2, 2]),
      "0/c/0/0/0": Uint8Array.from({ length: 12 }, (_, i) => i),
    };
    const archive = await exported(files);
    expect((await validate(archive)).valid).toBe(true);
    const written = await (await openDataset(archive)).image();
    expect(written.levels[0]).toMatchObject({ shape: [2, 2, 2], scale: [1, 2, 3], translation: [0, 2, 0] });
    expect([...(await written.read(0, [null, null, null])).data]).toEqual([4, 6, 8, 10, 5, 7, 9, 11]);
  });
});
