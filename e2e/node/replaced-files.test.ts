import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { crc32 } from "../../src/base/crc";
import { storeOf } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { bytesOf, SHARD_CHUNK, sharded, shardOf, zarray, zipOf } from "./reading/builders";
import { serve } from "./reading/faulty-server";

const at = async (image, x) => (await image.read(0, [0, x])).data[0];
const twoChunks = (first, second, order) => {
  const chunks = { "0.0": Buffer.alloc(1e5, first), "0.1": Buffer.alloc(1e5, second) };
  return zipOf({
    ".zarray": zarray([1, 2e5], [1, 1e5]),
    ...Object.fromEntries(order.map((key) => [key, chunks[key]])),
  });
};

const SHOWN_BY = {
  ETag: (bytes) => ({ etag: `"${crc32(bytes)}"` }),
  "Last-Modified": (bytes) => ({ "last-modified": new Date(crc32(bytes) * 1000).toUTCString() }),
};

describe.each(Object.keys(SHOWN_BY))("a file of the same length whose %s changes", (header) => {
  const behaviour = { headers: SHOWN_BY[header], hideContentRange: true };

  test.each([true, false])("is a shard that is read anew (chunks moved: %s)", async (moved) => {
    const files = sharded("end");
    const dataset = await openDataset((await serve(files, behaviour)).url);
    const image = await dataset.image();
    expect(await at(image, 0)).toBe(1);
    files["c/0/0"] = shardOf([7, 8], "end", moved);
    expect([await at(image, SHARD_CHUNK), await at(image, 0)]).toEqual([8, 7]);
    expect(dataset.problems().map(({ code }) => code)).toEqual(["reopened"]);
  });

  test("is a zip that is read anew", async () => {
    const files = { "a.zip": twoChunks(1, 2, ["0.0", "0.1"]) };
    const image = await (await openDataset(`${(await serve(files, behaviour)).url}/a.zip`)).image();
    expect(await at(image, 0)).toBe(1);
    files["a.zip"] = twoChunks(7, 8, ["0.1", "0.0"]);
    expect([await at(image, 1e5), await at(image, 0)]).toEqual([8, 7]);
  });
});

test("a shard is read anew where only its length shows the change", async () => {
  const files = sharded("start");
  const image = await (await openDataset((await serve(files)).url)).image();
  await at(image, 0);
  files["c/0/0"] = Buffer.concat([shardOf([7, 8], "start", true), Buffer.alloc(9)]);
  expect(await at(image, SHARD_CHUNK)).toBe(8);
});

test("an HDF5 file that has moved its data is read anew, from a server and from disk", async () => {
  const before = readFileSync("e2e/fixtures/stores/hdf5/cells.ims");
  // A block of the user's own moves everything in the file.
  const after = Buffer.concat([Buffer.alloc(512), before]);
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = { "a.h5": before };
  writeFileSync(join(folder, "a.h5"), before);
  const sources = [`${(await serve(files)).url}/a.h5`, join(folder, "a.h5")];
  const images = await Promise.all(sources.map(async (source) => (await openDataset(source)).image()));
  const readAll = () =>
    Promise.all(
      images.map((image) =>
        image.read(
          0,
          image.axes.map(() => null),
        ),
      ),
    );
  const expected = await readAll();
  expect(new Set(expected[0].data).size).toBeGreaterThan(10);
  files["a.h5"] = after;
  writeFileSync(join(folder, "a.h5"), after);
  expect(await readAll()).toEqual(expected);
});

test("an image that is replaced by one of another shape has to be asked for again", async () => {
  const files = { "a.zip": twoChunks(1, 2, ["0.0", "0.1"]) };
  const dataset = await openDataset(`${(await serve(files)).url}/a.zip`);
  const image = await dataset.image();
  files["a.zip"] = zipOf({ ".zarray": zarray([1, 2]), "0.0": "ab" });
  await expect(at(image, 0)).rejects.toMatchObject({ code: "image_changed" });
  expect(await at(await dataset.image(), 1)).toBe(98);
});

test("a file that keeps changing is an error", async () => {
  const files = sharded("end");
  const fault = (_, count) => {
    files["c/0/0"] = Buffer.concat([Buffer.alloc(count), shardOf([1, 2], "end")]);
  };
  const image = await (await openDataset((await serve(files, { fault })).url)).image();
  await expect(at(image, 0)).rejects.toMatchObject({ code: "file_changed" });
});

test("an ETag and a date that differ from answer to answer are no change", async () => {
  let count = 0;
  const headers = () => ({ etag: `"${count++}"`, "last-modified": new Date(count * 1000).toUTCString() });
  const { url, seen } = await serve({ a: "abcdefghij".repeat(10) }, { headers });
  const store = storeOf(url);
  for (let offset = 0; offset < 100; offset += 2) {
    expect(await store.getRange("a", { offset, length: 1 })).toEqual(bytesOf("abcdefghij"[offset % 10]));
  }
  expect(seen.length).toBeLessThan(60);
});

describe.each([true, false])("the end of a file, with Content-Range hidden: %s", (hideContentRange) => {
  const file = Uint8Array.from({ length: 3e6 }, (_, i) => (i * 7) % 251);
  test.each([
    [undefined, "answer"],
    ["reset", "answer"],
    ["reset", "reset"],
    [403, "ignore"],
    [404, "answer"],
    [500, "reset"],
    ["gzipped", "answer"],
    ["gzipped", "ignore"],
    ["longer", "reset"],
  ])("is found where HEAD gives %s and a suffix range gets %s", async (head, suffixRanges) => {
    const files = { a: file, b: file.subarray(9), short: file.subarray(0, 30) };
    const { url, seen } = await serve(files, { hideContentRange, head, suffixRanges });
    const store = storeOf(url);
    for (const key of Object.keys(files)) expect(await store.getSuffix(key, 100)).toEqual(files[key].slice(-100));
    expect(await store.getSuffix("absent", 100)).toBeUndefined();
    expect(seen.filter(({ method, headers }) => method === "GET" && !headers.range)).toEqual([]);
    expect(seen.length).toBeLessThan(20);
  });
});
