import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { openStoreAsDataset } from "../../src/data/api/opened-dataset";
import { nodeStoreOf } from "../../src/data/stores/node-source";
import { nameOfSource, parseSourceUrl, type Source, storeOf } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { directoryHandle, entryAt, pickedFiles } from "./reading/browser-files";
import {
  ACROSS_CHUNKS,
  bytesOf,
  FIXTURES,
  type Files,
  image04,
  memory,
  PIXELS,
  sharded,
  under,
} from "./reading/builders";
import { serve } from "./reading/faulty-server";

const AWKWARD = "a b+c#d?e%f:é/ü";
const FILES: Files = { ...image04(), [AWKWARD]: "0123456789", empty: "", ...under("shards", sharded("end")) };

const zipOf = (files: Files, level: 0 | 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([key, file]) => [key, bytesOf(file)])), { level });

function onDisk(files: Files): string {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [key, file] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, key)), { recursive: true });
    writeFileSync(join(folder, key), bytesOf(file));
  }
  return folder;
}

const KINDS: [name: string, lists: boolean, make: () => Source | Promise<Source>][] = [
  ["HTTP", false, async () => (await serve(FILES)).url],
  ["HTTP without ranges", false, async () => (await serve(FILES, { ignoreRanges: true })).url],
  ["HTTP without Content-Range", false, async () => (await serve(FILES, { hideContentRange: true })).url],
  ["HTTP without HEAD", false, async () => (await serve(FILES, { head: 403 })).url],
  ["HTTP with neither", false, async () => (await serve(FILES, { head: 403, hideContentRange: true })).url],
  ["a served folder named like a zip", false, async () => `${(await serve(under("a.zip", FILES))).url}/a.zip`],
  ["a zarrita store", false, () => memory(FILES)],
  ["a folder on disk", true, () => onDisk(FILES)],
  ["a zip on disk", true, () => join(onDisk({ archive: zipOf(FILES, 6) }), "archive")],
  ["a stored zip over HTTP", true, async () => `${(await serve({ "a.ozx": zipOf(FILES, 0) })).url}/a.ozx`],
  [
    "a path in a zip",
    true,
    async () =>
      `${(await serve({ "a.zip": zipOf({ ...under("x/y z", FILES), "w/.zgroup": {} }, 6) })).url}/a.zip/x/y z`,
  ],
  [
    "a zip with a top folder, as a File",
    true,
    () => new File([bytesOf(zipOf({ ...under("top", FILES), "__MACOSX/a": "" }, 6))], "a.zip"),
  ],
  ["a directory handle", true, () => directoryHandle(FILES)],
  ["a dropped folder", true, () => entryAt(FILES)],
  [
    "a folder's dropped contents",
    true,
    () => ({
      files: [...new Set(Object.keys(FILES).map((key) => key.split("/")[0]!))].map((name) => entryAt(FILES, name)),
    }),
  ],
  ["picked files", true, () => ({ files: pickedFiles(FILES) })],
];

describe.each(KINDS)("%s", (_, lists, make) => {
  const text = (bytes: Uint8Array | undefined) => bytes && new TextDecoder().decode(bytes);

  test("keeps the store contract", async () => {
    const store = nodeStoreOf(await make());
    expect(text(await store.getRange(AWKWARD, { offset: 2, length: 3 }))).toBe("234");
    expect(text(await store.getRange(AWKWARD, { offset: 8, length: 9 }))).toBe("89");
    expect(text(await store.getRange(AWKWARD, { offset: 20, length: 1 }))).toBe("");
    expect(text(await store.getSuffix(AWKWARD, 2))).toBe("89");
    expect(text(await store.getSuffix(AWKWARD, 99))).toBe("0123456789");
    (await store.get(AWKWARD))!.fill(0);
    expect(text(await store.get(AWKWARD))).toBe("0123456789");
    expect(text(await store.get("empty"))).toBe("");
    expect(await store.get("no/such")).toBeUndefined();
    expect(await store.getRange("none", { offset: 0, length: 1 })).toBeUndefined();
    await expect(store.get("0/../../secret")).rejects.toMatchObject({ code: "path_outside_store" });
    if (lists) expect((await store.list!("")).sort()).toEqual(["0", "a b+c#d?e%f:é", "shards"]);
  });

  test("opens as an image", async () => {
    const image = await (await openStoreAsDataset(nodeStoreOf(await make()))).image();
    expect([...(await image.read(0, [null, null])).data]).toEqual(PIXELS);
  });
});

describe("zips", () => {
  const fixture = (name: string) => new Blob([readFileSync(new URL(name, FIXTURES))]);

  test.each(["stored.ozx", "deflated-in-folder.zip", "zip64.zip"])("reads Python's %s", async (name) => {
    const image = await (await openDataset(fixture(name))).image();
    expect([...(await image.read(0, [4, [5, 7]])).data]).toEqual([100, 103]);
  });

  test("names what it cannot read", async () => {
    await expect(openDataset(fixture("bzip2.zip"))).rejects.toMatchObject({ code: "zip_unsupported" });
    await expect(openDataset(fixture("stored.ozx").slice(0, 300))).rejects.toMatchObject({ code: "zip_invalid" });
  });

  test("reads a shard inside a zip by ranges", async () => {
    const { url, seen } = await serve({ "a.ozx": zipOf({ padding: new Uint8Array(3e6), ...sharded("end") }, 0) });
    const image = await (await openDataset(`${url}/a.ozx`)).image();
    expect([...(await image.read(0, ACROSS_CHUNKS)).data]).toEqual([1, 2]);
    expect(seen.reduce((sum, { sent }) => sum + sent, 0)).toBeLessThan(400_000);
  });

  test.each([
    [2 ** 31, "limit_exceeded"],
    [100, "zip_invalid"],
  ])("refuses an entry that claims to unpack to %i bytes", async (claim, code) => {
    const zip = Buffer.from(zipOf({ bomb: new Uint8Array(1e6) }, 6));
    zip.writeUInt32LE(claim, zip.indexOf("PK\x01\x02") + 24);
    await expect(storeOf(new Blob([zip])).get("bomb")).rejects.toMatchObject({ code });
  });

  test("verifies an entry's checksum", async () => {
    const zip = Buffer.from(zipOf({ file: "contents" }, 0));
    zip.write("C", zip.indexOf("contents"));
    await expect(storeOf(new Blob([zip])).get("file")).rejects.toMatchObject({ code: "zip_invalid" });
  });
});

describe("addresses", () => {
  test.each([
    ["s3://bucket/a b/c+d#1.zarr", "https://bucket.s3.amazonaws.com/a%20b/c%2Bd%231.zarr"],
    ["s3://my.bucket/a.zarr/zarr.json", "https://s3.amazonaws.com/my.bucket/a.zarr"],
    ["gs://bucket/a.zarr/.zattrs?sig=1", "https://storage.googleapis.com/bucket/a.zarr?sig=1"],
  ])("%s", (source, url) => expect(parseSourceUrl(source).href).toBe(url));

  test("a local source is named as such, and a link to it says so", () => {
    const name = nameOfSource(new File([], "cells.ozx"), 2);
    expect(name).toBe("local:2/cells.ozx");
    expect(() => storeOf(name)).toThrow(/"cells.ozx" is on the computer/);
  });

  test("a signed query follows every request, and none needs a preflight", async () => {
    const { url, seen } = await serve(sharded("end"));
    await (await (await openDataset(`${url}/?sig=a%2Fb`)).image()).read(0, ACROSS_CHUNKS);
    expect(new Set(seen.map(({ query }) => query))).toEqual(new Set(["?sig=a%2Fb"]));
    // Those that fetch adds by itself, which CORS does not count.
    const automatic = /^(host|connection|accept(-\w+)?|sec-fetch-mode|user-agent|pragma|cache-control)$/;
    const own = seen.flatMap(({ headers }) => Object.entries(headers).filter(([name]) => !automatic.test(name)));
    expect(own.map((header) => header.join(": "))).toEqual(
      Array(4).fill(expect.stringMatching(/^range: bytes=\d+-\d+$/)),
    );
  });

  test("the caller's headers go with every request", async () => {
    const { url, seen } = await serve(image04(), { fault: ({ headers }) => (headers.authorization ? undefined : 401) });
    await expect(openDataset(url)).rejects.toMatchObject({ code: "access_denied" });
    seen.length = 0;
    const image = await (
      await openDataset(url, { headers: async () => ({ authorization: "Bearer made-up" }) })
    ).image();
    expect([...(await image.read(0, [null, null])).data]).toEqual(PIXELS);
  });
});
