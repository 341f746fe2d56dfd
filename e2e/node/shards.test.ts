import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import { validate } from "../../src/entries/validation-node";
import { arrayNode, bytesOf, type Files, group, memory, multiscale, scale, under } from "./reading/builders";
import { filesIn, fixture } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const FILLS = { "after-both": 2n ** 64n - 3n, "after-single-samples": 255, "after-float16": 0.5 };
const EVERYTHING = [null, null, null];
const read = async (files: Files) => (await (await openDataset(memory(files))).image()).read(0, EVERYTHING);

function asImage(array: Files): Files {
  const axes = [..."zyx"].map((name) => ({ name, type: "space" }));
  const datasets = [{ path: "0", coordinateTransformations: [scale(1, 1, 1)] }];
  const multiscales = [multiscale({ version: undefined, axes, datasets })];
  return { "zarr.json": group({ version: "0.5", multiscales }), ...under("0", array) };
}

describe.each(readdirSync(fixture("shards")))("shards: %s", (name) => {
  const files = filesIn(fixture(`shards/${name}`));

  test("every sample is where NumPy put it, and unwritten parts hold the fill value", async () => {
    const inHole = (i: number) => i % 14 < 6 && Math.floor(i / 14) % 11 < 6;
    const expected = Array.from({ length: 4 * 11 * 14 }, (_, i) => (inHole(i) ? (FILLS[name] ?? 999) : (i % 251) + 1));
    expect([...(await read(files)).data].map(String)).toEqual(expected.map(String));
  });

  test("the validator reads it too", async () => {
    const { valid, problems, checked } = await validate(memory(asImage(files)));
    expect(problems.filter(({ path }) => path === "0")).toEqual([]);
    expect(valid).toBe(true);
    expect(checked.decoded).toBeGreaterThan(1);
  });

  test("a file that is cut is named, once, by the reader and the validator", async () => {
    const cut = { ...files, "c.0.0.1": files["c.0.0.1"].subarray(0, -7) };
    const named = { code: "chunk_corrupt", message: expect.stringContaining("c.0.0.1") };
    await expect(read(cut)).rejects.toMatchObject(named);
    const { problems } = await validate(memory(asImage(cut)), { chunks: "all" });
    expect(problems.filter(({ severity }) => severity === "error")).toMatchObject([named]);
  });
});

describe("a large shard of shards", () => {
  const SIDE = 400;
  const shardCodec = (shape: number[], codecs: object[], index_location: string) => ({
    name: "sharding_indexed",
    configuration: { chunk_shape: shape, codecs, index_codecs: [{ name: "bytes" }], index_location },
  });
  const index = (...entries: number[]) => bytesOf(BigUint64Array.from(entries, BigInt));
  const size = SIDE * SIDE;
  const inner = (value: number, secondAt = size) =>
    Buffer.concat([Buffer.alloc(size, value), Buffer.alloc(size, value + 1), index(0, size, secondAt, size)]);
  const store = (first: Uint8Array): Files => ({
    "zarr.json": arrayNode([SIDE, 4 * SIDE], undefined, {
      codecs: [shardCodec([SIDE, 2 * SIDE], [shardCodec([SIDE, SIDE], [{ name: "bytes" }], "end")], "start")],
    }),
    "c/0/0": Buffer.concat([index(32, first.length, 32 + first.length, first.length), first, inner(3)]),
  });

  test("is read by ranges, each index once", async () => {
    const { url, seen } = await serve(store(inner(1)));
    const image = await (await openDataset(url)).image();
    expect([...(await image.read(0, [0, [3 * SIDE - 1, 3 * SIDE + 1]])).data]).toEqual([3, 4]);
    const sent = seen.filter(({ key }) => key === "c/0/0").map((request) => request.sent);
    expect(sent).toEqual([32, 32, size, size]);
  });

  test("an inner index cannot lead into the neighbouring shard", async () => {
    const image = await (await openDataset(memory(store(inner(1, 2 * size + 32))))).image();
    await expect(image.read(0, [0, SIDE])).rejects.toMatchObject({ code: "chunk_corrupt" });
    expect([...(await image.read(0, [0, 0])).data]).toEqual([1]);
  });
});
