import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { nameOfSource, parseSourceUrl, storeOf } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { ACROSS_CHUNKS, bytesOf, FIXTURES, type Files, image04, PIXELS, sharded } from "./reading/builders";
import { serve } from "./reading/faulty-server";

const zipOf = (files: Files, level: 0 | 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([key, file]) => [key, bytesOf(file)])), { level });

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
