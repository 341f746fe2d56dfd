import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect, onTestFinished, vi } from "vitest";
import { awsUser, variablesOf } from "../support/aws-user";
import { digestOf, zarrscope } from "../support/command";
import { LASTING, serveBuckets } from "../support/s3-server";
import { openScreenAt, thumbnailIn } from "../support/screen-overviews";
import { MIXED_PLATES, screenValue, writeScreen } from "../support/screens";
import { serve } from "../support/server";
import { flatField, fullPlate, put, stackPlate, stackValue, writePlate } from "../support/synthetic";

// Each test starts the command several times.
vi.setConfig({ testTimeout: 180_000 });

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

/** Also gives the names of the plates that were stitched. */
async function index(source, flags = [], expected = 0) {
  const result = await zarrscope("index", source, "--jobs", "1", ...flags);
  expect(result.status, result.stderr).toBe(expected);
  return {
    ...result,
    stitched: [...result.stderr.matchAll(/^(\S+) \(\d+ of \d+\): indexed/gm)].map(([, name]) => name),
  };
}

/** Well `i` holds `first + i`. */
const writeFlatPlate = (folder, first, columns = 2) =>
  writePlate(
    folder,
    fullPlate(1, columns, (well) => [flatField(first + well)]),
  );

function writeList(folder, addresses) {
  put(join(folder, "list.csv"), ["url", ...addresses].join("\n"));
  return join(folder, "list.csv");
}

/** Each recorded plate's value in its second well. */
async function valuesOf(source) {
  const { plates } = (await openScreenAt(source)).overview;
  const values = {};
  for (const [name, recorded] of plates)
    values[name] = (await thumbnailIn(`${source}.overview`, recorded, { plane: [] }))(0, 1);
  return values;
}

test("every plate gets its overview and its thumbnail, and an image or a missing plate costs nothing else", async ({
  folder,
}) => {
  const plates = [...MIXED_PLATES, { name: "P4" }, { name: "photo", image: true }, { name: "lost", missing: true }];
  const list = writeScreen(folder, plates);
  const { stdout, stderr } = await index(list, [], 2);
  expect(stdout.trim()).toBe(`${list}.overview`);
  expect(stderr).toMatch(/Error: lost: .*needs no overview: photo\..*with errors: lost\./s);

  const { screen, overview, problems } = await openScreenAt(list);
  expect(problems).toMatchObject([{ code: "overview_stale", message: expect.stringContaining("lacks lost:") }]);
  expect([...overview.plates.keys()]).toEqual(["P1", "P2", "P3", "P4"]);
  for (const [number, [name, recorded]] of [...overview.plates].entries()) {
    const { stains = ["DNA", "Actin"], fields = 2 } = plates[number];
    const own = await screen.open(name);
    expect({ ...recorded.plate, name: "Synthetic" }).toEqual(own.root.plate);
    expect(recorded.fields.get("A/2")).toEqual((await own.well("A/2")).fields);
    expect(recorded.stamp).toBe((await own.overview()).stamp);
    for (const level of [0, 3]) {
      const at = await thumbnailIn(`${list}.overview`, recorded, { level, plane: [1] });
      const { wells } = recorded.plate;
      expect(wells.map(({ row, column }) => at(row, column, [0.75, 0.5]))).toEqual(
        wells.map((_, well) => screenValue(number, well, fields - 1, stains[1])),
      );
    }
  }
  const [first, second, , fourth] = overview.plates.values();
  expect(fourth.plate).toBe(first.plate);
  expect(fourth.fields).toBe(first.fields);
  expect(fourth.thumbnails[0].mosaic).toBe(first.thumbnails[0].mosaic);
  expect(second.thumbnails[0].mosaic).not.toBe(first.thumbnails[0].mosaic);
});

test("only what has changed is indexed again, and the result is that of a fresh start", async ({ folder }) => {
  const names = ["pixels", "metadata", "same", "damaged"];
  for (const [i, name] of names.entries()) writeFlatPlate(join(folder, `${name}.zarr`), 20 * (i + 1), 12);
  const list = writeList(
    folder,
    names.map((name) => `${name}.zarr`),
  );
  await index(join(folder, "same.zarr"));
  expect((await index(list)).stitched).toEqual(["pixels", "metadata", "damaged"]);
  const before = digestOf(folder);
  expect((await index(list)).stderr).toMatch(/^Indexed 0 plates; 4 up to date.*overview is up to date/s);
  expect(digestOf(folder)).toBe(before);

  // The same size and date, as `cp -p` would leave it, in a well that is not among the samples.
  const chunk = join(folder, "pixels.zarr/A/2/0/0/0.0");
  const { mtime } = statSync(chunk);
  put(chunk, new Uint8Array(256).fill(7));
  utimesSync(chunk, mtime, mtime);
  put(join(folder, "metadata.zarr/A/2/.zattrs"), { well: { images: [] } });
  put(join(folder, "damaged.zarr.overview/0/c/0/0"), "Not a chunk");
  writeFlatPlate(join(folder, "new.zarr"), 100);
  writeList(
    folder,
    ["new", ...names].map((name) => `${name}.zarr`),
  );
  expect((await index(list)).stitched).toEqual(["new", "pixels", "metadata", "damaged"]);
  expect(await valuesOf(list)).toEqual({ new: 101, pixels: 7, metadata: 0, same: 61, damaged: 81 });
  const after = digestOf(folder);
  expect((await index(list, ["--force"])).stitched).toHaveLength(5);
  expect(digestOf(folder)).toBe(after);
});

test("other planes make a plate out of date, and each acquisition has a thumbnail", async ({ folder }) => {
  const plate = stackPlate();
  for (const fields of Object.values(plate.wells)) for (const [i, field] of fields.entries()) field.acquisition = i + 4;
  writePlate(join(folder, "p.zarr"), { ...plate, acquisitions: [{ id: 4 }, { id: 5 }] });
  const list = writeList(folder, ["p.zarr"]);
  await index(list, ["--acquisition", "4"]);
  expect((await index(list, ["--z", "2"])).stitched).toEqual(["p"]);
  const recorded = (await openScreenAt(list)).overview.plates.get("p");
  expect(recorded.thumbnails).toMatchObject(
    [4, 5].map((acquisition) => ({ acquisition, mosaic: { starts: { z: 2 } } })),
  );
  const at = await thumbnailIn(`${list}.overview`, recorded, { acquisition: 1, plane: [1, 1, 0] });
  expect(at(1, 0, [0.75, 0.5])).toBe(stackValue(2, 1, { t: 1, c: 1, z: 2 }));
});

test("parts share out a folder's plates, links to one plate count once, and the last call only joins", async ({
  folder,
}) => {
  const screen = join(folder, "screen");
  for (const [i, name] of ["a", "b", "c"].entries()) writeFlatPlate(join(screen, `${name}.zarr`), 20 * (i + 1));
  symlinkSync("a.zarr", join(screen, "link.zarr"));
  const parts = await Promise.all(["1/2", "2/2"].map((part) => index(screen, ["--part", part])));
  expect(parts.map(({ stitched }) => stitched)).toEqual([["a", "c"], ["b"]]);
  expect(existsSync(`${screen}.overview`)).toBe(false);
  utimesSync(join(screen, "b.zarr/A/1/0/0/0.0"), new Date(), new Date());
  expect((await index(screen, ["--quick"])).stitched).toEqual([]);
  expect(await valuesOf(screen)).toEqual({ a: 21, b: 41, c: 61, link: 21 });

  rmSync(join(screen, "link.zarr"));
  symlinkSync("b.zarr", join(screen, "link.zarr"));
  expect((await index(screen)).stitched).toEqual(["b"]);
  expect(await valuesOf(screen)).toEqual({ a: 21, b: 41, c: 61, link: 41 });
  expect(digestOf(join(screen, "link.zarr.overview"))).toBe(digestOf(join(screen, "b.zarr.overview")));
});

test("remote plates use an overview beside them or get one inside the screen's, and a killed run carries on", async ({
  folder,
}) => {
  const site = join(folder, "site");
  cpSync("e2e/fixtures/released/plate.zarr", join(site, "old.zarr"), { recursive: true });
  cpSync("e2e/fixtures/released/plate.zarr.overview", join(site, "old.zarr.overview"), { recursive: true });
  writeFlatPlate(join(site, "a.zarr"), 20);
  writeFlatPlate(join(site, "b.zarr"), 40);
  const server = await serve(site, {
    alter: (path) => void (path === "/b.zarr/A/2/0/0/0.0" && killed.child.kill("SIGKILL")),
  });
  onTestFinished(server.close);
  const list = writeList(
    folder,
    ["old", "a", "b"].map((name) => `${server.url}/${name}.zarr`),
  );
  const killed = zarrscope("index", list, "--jobs", "1");
  expect((await killed).status).toBe("SIGKILL");
  expect((await openScreenAt(list)).overview).toBeUndefined();
  expect((await index(list)).stitched).toEqual(["b"]);
  expect(readdirSync(`${list}.overview/plate-overviews`)).toHaveLength(2);

  put(join(site, "a.zarr/A/2/0/0/0.0"), new Uint8Array(256).fill(7));
  expect((await index(list)).stitched).toEqual(["a"]);
  const { screen, overview } = await openScreenAt(list);
  const { old, a } = Object.fromEntries(overview.plates);
  expect([old.stamp, old.overviewUrl]).toEqual(["", undefined]);
  expect((await thumbnailIn(`${list}.overview`, old, { plane: [0, 0] }))(1, 2, [0.75, 0.5])).toBe(70);
  expect((await thumbnailIn(`${list}.overview`, a, { plane: [] }))(0, 1)).toBe(7);
  expect((await (await screen.open("a")).overview(a.overviewUrl)).stamp).toBe(a.stamp);
});

test("a list in a private bucket is indexed with the user's keys", async ({ folder }) => {
  writeFlatPlate(join(folder, "lab/a.zarr"), 20);
  writeFlatPlate(join(folder, "lab/b.zarr"), 40);
  const list = writeList(join(folder, "lab"), ["a.zarr", "s3://lab/b.zarr"]);
  const s3 = await serveBuckets(folder);
  onTestFinished(s3.close);
  const flags = ["--out", `${list}.overview`, "--jobs", "1"];
  const { status, stderr } = await awsUser(folder, s3.url).run(
    variablesOf(LASTING),
    "index",
    "s3://lab/list.csv",
    ...flags,
  );
  expect([status, stderr]).toEqual([0, expect.stringContaining("to s3://lab/list.csv.overview")]);
  expect(await valuesOf(list)).toEqual({ a: 21, b: 41 });
});

test("wrong calls on a screen are refused with their cause, and change nothing", async ({ folder }) => {
  writeFlatPlate(join(folder, "a.zarr"), 20);
  put(join(folder, "thesis/chapter.txt"), "Mine");
  const list = writeList(folder, ["a.zarr"]);
  const before = digestOf(folder);
  for (const [source, flags, words] of [
    [list, ["--part", "0/2"], "from 1 to COUNT"],
    [join(folder, "a.zarr"), ["--part", "1/2"], "this is neither"],
    [list, ["--out", join(folder, "thesis")], "not a screen's overview"],
    [list, ["--out", join(folder, "a.zarr/overview")], "never written to"],
  ]) {
    expect((await index(source, flags, 2)).stderr).toContain(words);
    expect(digestOf(folder)).toBe(before);
  }
});
