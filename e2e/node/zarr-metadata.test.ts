import { describe, expect, test } from "vitest";
import { arrayDocument, writeDocument } from "../../src/data/write/zarr-array";
import { openDataset } from "../../src/entries/data-node";
import { validate } from "../../src/entries/validation-node";
import { arrayNode, type Files, group, memory, multiscale, zarray } from "./reading/builders";

async function pixels(files: Files, path?: string) {
  const image = await (await openDataset(memory(files))).image(path);
  return [...(await image.read(0, [null, null])).data];
}

const ROOT = group({ version: "0.5", multiscales: [multiscale({ version: undefined })] });
const image = (array = {}, root = {}): Files => ({
  "zarr.json": { ...ROOT, ...root },
  "0/zarr.json": arrayNode([1, 2], undefined, { dimension_names: ["y", "x"], ...array }),
  "0/c/0/0": Uint8Array.of(7, 8),
});
const aboutShift = async (files: Files) =>
  (await validate(memory(files))).problems.filter(({ message }) => message.includes("example.shift"));

describe.each<[string, string, (extension: object) => Files]>([
  ["a field of an array", "unknown_extension", (each) => image({ "example.shift": each })],
  ["a field of a group", "unknown_extension", (each) => image({}, { "example.shift": each })],
  ["an array's extension", "unknown_extension", (each) => image({ extensions: [each] })],
  ["a group's extension", "unknown_extension", (each) => image({}, { extensions: [each] })],
  ["a codec", "unknown_codec", (each) => image({ codecs: [{ name: "bytes" }, each] })],
  ["a storage transformer", "array_metadata_invalid", (each) => image({ storage_transformers: [each] })],
])("%s that is not known", (_, code, storeWith) => {
  test.each([true, undefined, "false"])("is refused by name with must_understand %j", async (must_understand) => {
    const files = storeWith({ name: "example.shift", must_understand });
    await expect(pixels(files)).rejects.toMatchObject({ code, message: expect.stringContaining("example.shift") });
    expect(await aboutShift(files)).toMatchObject([{ code, severity: code === "unknown_codec" ? "warning" : "error" }]);
  });

  test("is ignored with must_understand false", async () => {
    const files = storeWith({ name: "example.shift", must_understand: false });
    expect(await pixels(files)).toEqual([7, 8]);
    expect(await aboutShift(files)).toEqual([]);
    expect(await validate(memory(files))).toMatchObject({ valid: true, checked: { decoded: 1 } });
  });
});

describe("must_understand false", () => {
  test("does not switch off a codec that is known", async () => {
    const codecs = [{ name: "numcodecs.delta", must_understand: false }, { name: "bytes" }];
    expect(await pixels(image({ codecs }))).toEqual([7, 15]);
  });

  test.each(["data_type", "chunk_grid", "chunk_key_encoding"])("cannot excuse an unknown %s", (key) =>
    expect(pixels(image({ [key]: { name: "example.shift", must_understand: false } }))).rejects.toThrow(
      "example.shift",
    ),
  );

  test("in a consolidated copy does not hide the array's own extension", async () => {
    const metadata = { "0": image()["0/zarr.json"] };
    const files = image({ "example.shift": 3 }, { consolidated_metadata: { kind: "inline", metadata } });
    await expect(pixels(files)).rejects.toMatchObject({ code: "unknown_extension" });
  });
});

describe("fill values", () => {
  /** JSON in which the fill value is spelt as given. */
  const spelt = (document: object, fill: string) =>
    JSON.stringify(document).replace('"fill_value":0', `"fill_value": ${fill}`);

  describe.each([
    ["uint64", "<u8", "9007199254740993", 2n ** 53n + 1n],
    ["uint64", ">u8", "18446744073709551614", 2n ** 64n - 2n],
    ["uint64", "<u8", "18446744073709551615", 2n ** 64n - 1n],
    ["uint64", "<u8", "1.8446744073709552e19", 2n ** 64n - 1n],
    ["uint64", "<u8", '"12345678901234567891"', 12345678901234567891n],
    ["int64", "<i8", "9223372036854775806", 2n ** 63n - 2n],
    ["int64", "<i8", "-9223372036854775807", 1n - 2n ** 63n],
    ["int64", "<i8", "-9223372036854776000", -(2n ** 63n)],
    ["float64", "<f8", "9007199254740994", 2 ** 53 + 2],
    ["float64", "<f8", "1234567890123456.5", 1234567890123456.5],
    ["float64", "<f8", '"0x3ff0000000000001"', 1 + 2 ** -52],
    ["float32", "<f4", '"0xc0490fdb"', Math.fround(-Math.PI)],
    ["float32", "<f4", '"0x7fc00001"', Number.NaN],
    ["float16", "<f2", '"0x3c01"', 1 + 2 ** -10],
    ["float16", "<f2", "0.1", 0.0999755859375],
  ])("%s (%s) %s", (data_type, dtype, fill, value) => {
    const v2 = zarray([1, 1], undefined, { dtype });
    const v3 = arrayNode([1, 1], undefined, { data_type });
    const attributes = { multiscales: [multiscale()] };
    test.each<[string, Files]>([
      ["v2", { ".zarray": spelt(v2, fill) }],
      ["v3", { "zarr.json": spelt(v3, fill) }],
      ["v2 beside a comment", { ".zarray": `${spelt(v2, fill)} // note` }],
      ["v2, consolidated", { ".zattrs": attributes, ".zmetadata": spelt({ "0/.zarray": v2 }, fill) }],
      ["v3, consolidated", { "zarr.json": spelt({ ...ROOT, consolidated_metadata: { metadata: { 0: v3 } } }, fill) }],
    ])("%s", async (_, files) => expect(await pixels(files)).toEqual([value]));
  });

  test("a consolidated copy that is off by one is stale, to the reader and the validator", async () => {
    const array = arrayNode([1, 1], undefined, { data_type: "uint64", dimension_names: ["y", "x"] });
    const files = (copied: string) => ({
      "zarr.json": spelt({ ...ROOT, consolidated_metadata: { metadata: { 0: array } } }, copied),
      "0/zarr.json": spelt(array, "9007199254740993"),
    });
    const isStale = async (copied: string) =>
      (await validate(memory(files(copied)))).problems.some(({ code }) => code === "consolidated_stale");
    expect(await pixels(files("9007199254740992"))).toEqual([2n ** 53n + 1n]);
    expect([await isStale("9007199254740992"), await isStale("9007199254740993")]).toEqual([true, false]);
  });

  test("a 64-bit one is written as the number that it is", async () => {
    const written: string[] = [];
    const set = async (_: string, bytes: Uint8Array) => void written.push(new TextDecoder().decode(bytes));
    const array = { shape: [1], chunkShape: [1], axisNames: ["x"], compression: "gzip", dtype: "uint64" } as const;
    await writeDocument({ set }, "", arrayDocument({ ...array, fill: 2n ** 64n - 2n }));
    expect(written[0]).toContain('"fill_value":18446744073709551614,');
  });
});

describe("the validator's sample of chunks", () => {
  /** A row of one-pixel chunks, of which one is too long. */
  const row = (length: number, damaged: number): Files => ({
    "zarr.json": ROOT,
    "0/zarr.json": arrayNode([1, length], [1, 1], { dimension_names: ["y", "x"] }),
    ...Object.fromEntries(Array.from({ length }, (_, x) => [`0/c/0/${x}`, new Uint8Array(x === damaged ? 2 : 1)])),
  });
  const errors = ({ problems }) =>
    problems.filter(({ severity }) => severity === "error").map(({ message }) => message);

  test("is all of a small level", async () => {
    const report = await validate(memory(row(64, 41)));
    expect(errors(report)).toEqual([expect.stringContaining('"0/c/0/41"')]);
    expect(report.checked.decoded).toBe(64);
  });

  test("is bounded for a large one, unless all are asked for", async () => {
    expect(await validate(memory(row(1000, 1)))).toMatchObject({ valid: true, checked: { chunks: 64 } });
    const report = await validate(memory(row(1000, 1)), { chunks: "all" });
    expect(errors(report)).toEqual([expect.stringContaining('"0/c/0/1"')]);
    expect(report.checked.decoded).toBe(1000);
  });
});
