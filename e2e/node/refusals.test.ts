import { describe, expect, test } from "vitest";
import { absentIfRefused } from "../../src/data/stores/absence";
import { storeOf } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { ACROSS_CHUNKS, bytesOf, image04, PIXELS, sharded, under, zarray, zipOf } from "./reading/builders";
import { serve } from "./reading/faulty-server";
import { inFakeTime, onAnotherSite, simulate } from "./reading/simulated-host";

const read = async (image, selection = [null, null]) => [...(await image.read(0, selection)).data];
const denied = { code: expect.stringMatching(/^(access_denied|not_zarr)$/) };

describe.each([undefined, 403, "page"] as const)("where absent keys get %s", (absent) => {
  test.each([401, 403, "page"])(
    "a sign-in that lapses with %s is an error, and leaves nothing behind",
    async (fault) => {
      let lapsed = false;
      const { url } = await serve(image04(), { absent, fault: () => (lapsed ? fault : undefined) });
      const image = await (await openDataset(url)).image();
      lapsed = true;
      await expect(read(image)).rejects.toMatchObject(denied);
      lapsed = false;
      expect(await read(image)).toEqual(PIXELS);
      lapsed = true;
      await expect(read(image, [null, [2, 4]])).rejects.toMatchObject(denied);
    },
  );

  test("a chunk that a shard or a zip lists is never taken as unwritten", async () => {
    const files = {
      ...under("shards", sharded("end")),
      "a.zip": zipOf({ ...image04(), padding: new Uint8Array(1e5) }),
    };
    let refusing = false;
    const fault = ({ key, headers }) =>
      refusing && /(c\/0\/0|zip)$/.test(key) && headers.range !== "bytes=0-511" ? 403 : undefined;
    const { url } = await serve(files, { absent, fault });
    const [inShards, inZip] = await Promise.all(
      ["shards", "a.zip"].map(async (name) => (await openDataset(`${url}/${name}`)).image()),
    );
    expect(await read(inShards, [0, 0])).toEqual([1]);
    refusing = true;
    await expect(read(inShards, ACROSS_CHUNKS)).rejects.toMatchObject(denied);
    await expect(read(inZip)).rejects.toMatchObject(denied);
    refusing = false;
    expect([await read(inShards, ACROSS_CHUNKS), await read(inZip)]).toEqual([[1, 2], PIXELS]);
  });

  test("chunks that are locked away while the metadata stays public are an error", async () => {
    let locked = false;
    const fault = ({ key }) => (locked && /\d$/.test(key) ? 403 : undefined);
    const { url } = await serve({ ...image04(), "0/0/1": "abcd" }, { absent, fault });
    const image = await (await openDataset(url)).image();
    await read(image, [null, [0, 2]]);
    locked = true;
    await expect(read(image, [null, [2, 4]])).rejects.toMatchObject(denied);
  });
});

test.each([
  ["a signed address", "?signature=1", {}],
  ["a token", "", { headers: () => ({ authorization: "Bearer 1" }) }],
])("%s that lapses with 404 is an error", async (_, query, options) => {
  let lapsed = false;
  const { url } = await serve(sharded("end"), { fault: () => (lapsed ? 404 : undefined) });
  const image = await (await openDataset(`${url}/${query}`, options)).image();
  lapsed = true;
  await expect(read(image, ACROSS_CHUNKS)).rejects.toMatchObject({ code: "access_denied" });
  lapsed = false;
  expect([await read(image, ACROSS_CHUNKS), await read(image, [0, 1000])]).toEqual([[1, 2], [0]]);
});

test("a gateway's empty answer for a shard is not remembered", async () => {
  const fault = ({ key }, count) => (key === "c/0/0" && count === 1 ? 200 : undefined);
  const image = await (await openDataset((await serve(sharded("end"), { fault })).url)).image();
  await expect(read(image, ACROSS_CHUNKS)).rejects.toMatchObject({ code: "chunk_corrupt" });
  expect(await read(image, ACROSS_CHUNKS)).toEqual([1, 2]);
});

test("on a host that says 404, a folder of which everything is refused is an error", async () => {
  const { url } = await serve(image04(), { fault: ({ key }) => (/^0\/[^.]/.test(key) ? 403 : undefined) });
  await expect(read(await (await openDataset(url)).image())).rejects.toMatchObject({ code: "access_denied" });
});

test("on a host that refuses absent keys, one refusal of a present chunk does not blank it", async () => {
  const fault = ({ key }, count) => (key === "0/0/0" && count === 1 ? 403 : undefined);
  const { url } = await serve(image04(), { absent: 403, fault });
  expect(await read(await (await openDataset(url)).image())).toEqual(PIXELS);
});

test("a site that sends its front page only for names without an ending has unwritten chunks", async () => {
  const files = image04();
  const fault = ({ key }) => (!(key in files) && key.includes(".") ? 404 : undefined);
  const { url } = await serve(files, { absent: "page", fault });
  const image = await (await openDataset(url)).image();
  expect(await read(image, [null, [2, 4]])).toEqual([0, 0, 0, 0]);
  expect(await read(image)).toEqual(PIXELS);
});

test("the proof that chunks are unwritten costs little more than asking for each twice", async () => {
  const files = { ".zarray": zarray([1, 400], [1, 1]), "0.0": "a" };
  const { url, seen } = await serve(files, { absent: 403 });
  const image = await (await openDataset(url)).image();
  await read(image, [0, 0]);
  expect(await read(image)).toEqual([97, ...Array(399).fill(0)]);
  expect(seen.length).toBeLessThan(3 * 400);
});

test("an array's attributes that are withheld for a moment are not taken as absent", async () => {
  const files = { ".zarray": zarray([2, 4, 4]), ".zattrs": { _ARRAY_DIMENSIONS: ["t", "y", "x"] } };
  const { url } = await serve(files, {
    fault: ({ key }, count) => (key === ".zattrs" && count === 1 ? 403 : undefined),
  });
  expect((await (await openDataset(url)).image()).axes.map(({ name }) => name)).toEqual([..."tyx"]);
});

describe.each([404, "reset"] as const)("to a page on another site, where absent keys get %s", (absent) => {
  async function duringOutage(seconds, key) {
    let until = 0;
    const fault = () => (performance.now() < until ? "reset" : undefined);
    const { url } = simulate({ ".zattrs": "r", "labels/.zattrs": "l" }, { absent, fault });
    onAnotherSite();
    const store = storeOf(url);
    await inFakeTime(store.get(".zattrs"));
    until = performance.now() + seconds * 1000;
    return inFakeTime(store.get(key, { optional: true }).catch(absentIfRefused));
  }

  test("a second without CORS headers loses no optional file", async () => {
    expect(await duringOutage(1, "labels/.zattrs")).toEqual(bytesOf("l"));
  });

  test.each([0, 1])("an absent one is absent, after an outage of %i s", async (seconds) => {
    expect(await duringOutage(seconds, "tables/.zattrs")).toBeUndefined();
  });

  test("a long outage is an error", async () => {
    await expect(duringOutage(60, "labels/.zattrs")).rejects.toMatchObject({ code: "network_error" });
  });
});
