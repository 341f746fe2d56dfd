import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect, onTestFinished } from "vitest";
import * as zarr from "zarrita";
import { digestOf, zarrscope } from "../support/command";
import { serve } from "../support/server";
import { flatField, fullPlate, put, range, stackPlate, stackValue, writePlate } from "../support/synthetic";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
  plate: async ({ folder }, use) => {
    writePlate(join(folder, "p.zarr"), stackPlate());
    await use(join(folder, "p.zarr"));
  },
});

async function index(...args) {
  const result = await zarrscope("index", ...args);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

async function served(folder, options) {
  const server = await serve(folder, options);
  onTestFinished(server.close);
  return server.url;
}

/** The finest level of each OME-Zarr image in an overview, as zarrita reads it. */
function mosaicsIn(folder) {
  const store = { get: async (key) => (existsSync(folder + key) ? readFileSync(folder + key) : undefined) };
  const documents = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith("zarr.json"));
  return Promise.all(
    documents
      .sort((a, b) => a.length - b.length)
      .flatMap((name) => {
        const [image] = JSON.parse(readFileSync(join(folder, name), "utf8")).attributes?.ome?.multiscales ?? [];
        if (!image) return [];
        const opened = zarr.open.v3(zarr.root(store).resolve(join(name, "..", image.datasets[0].path)), {
          kind: "array",
        });
        return opened.then((array) => Object.assign(array, { image }));
      }),
  );
}
const valuesIn = async (array, ...plane) =>
  [...new Set((await zarr.get(array, [...plane, null, null])).data)].filter(Boolean);
const fieldValues = (at) => range(8).map((i) => stackValue(i >> 1, i % 2, at));

test("a plate of few fields gets a finer mosaic, up to an eighth of its fields' resolution", async ({ folder }) => {
  const levels = [1, 2, 4, 8, 16].map((step) => ({ shape: [256 / step, 256 / step], scale: [step, step] }));
  writePlate(
    join(folder, "p.zarr"),
    fullPlate(1, 2, () => [{ levels, value: (_, level) => 10 + level }]),
  );
  await index(join(folder, "p.zarr"));
  const [mosaic] = await mosaicsIn(join(folder, "p.zarr.overview"));
  expect([mosaic.shape[0], await valuesIn(mosaic)]).toEqual([32, [13]]);
});

test("the overview is OME-Zarr beside the plate, with the stored values of every plane, and the plate is untouched", async ({
  folder,
  plate,
}) => {
  const before = digestOf(plate);
  const { stdout, stderr } = await index(`${plate}/`);
  expect([stdout.trim(), stderr]).toEqual([`${plate}.overview`, expect.stringContaining("8 fields")]);
  expect([readdirSync(folder), digestOf(plate)]).toEqual([["p.zarr", "p.zarr.overview"], before]);
  const { attributes } = JSON.parse(readFileSync(`${plate}.overview/zarr.json`, "utf8"));
  expect(attributes).toMatchObject({ ome: { version: "0.5" }, zarrscope_overview: { version: 1 } });
  const [mosaic] = await mosaicsIn(`${plate}.overview`);
  expect([mosaic.dtype, mosaic.shape.slice(0, 3)]).toEqual(["uint8", [2, 2, 3]]);
  expect(mosaic.image.datasets[0].coordinateTransformations[0].scale).toEqual([1, 1, 1, 4, 4]);
  for (const [t, c, z] of [
    [0, 0, 0],
    [1, 0, 2],
    [0, 1, 1],
  ])
    expect(await valuesIn(mosaic, t, c, z)).toEqual(fieldValues({ t, c, z }));
});

test("a URL gives the same overview as a path, on any number of threads, and a second run replaces the first", async ({
  folder,
  plate,
}) => {
  const out = join(folder, "new/place");
  await index(plate, "--jobs", "1");
  await index(plate, "--out", out, "--z", "2", "--t", "1:1");
  const [restricted] = await mosaicsIn(out);
  expect(restricted.shape.slice(0, 3)).toEqual([1, 2, 1]);
  expect(await valuesIn(restricted, 0, 1, 0)).toEqual(fieldValues({ t: 1, c: 1, z: 2 }));
  await index(`${await served(folder)}/p.zarr`, "--out", out, "--jobs", "3");
  expect(digestOf(out)).toBe(digestOf(`${plate}.overview`));
});

test("every acquisition is covered unless some are named, and a missing well is passed over", async ({ folder }) => {
  const plate = fullPlate(1, 3, (well) =>
    well === 1 ? null : [0, 4].map((acquisition) => ({ ...flatField(10 + acquisition + well), acquisition })),
  );
  writePlate(join(folder, "p"), { ...plate, acquisitions: [{ id: 0 }, { id: 4 }] });
  const covered = async (...flags) => {
    expect((await index(join(folder, "p"), ...flags)).stderr).toContain("A/2");
    return Promise.all((await mosaicsIn(join(folder, "p.overview"))).map((mosaic) => valuesIn(mosaic)));
  };
  expect(await covered()).toEqual([
    [10, 12],
    [14, 16],
  ]);
  expect(await covered("--acquisition", "0")).toEqual([[10, 12]]);
});

test("wrong calls are refused with their cause, and change nothing", async ({ folder, plate }) => {
  put(join(folder, "thesis/chapter.txt"), "Mine");
  symlinkSync(plate, join(folder, "alias"));
  const before = digestOf(folder);
  for (const [args, words] of [
    [[], /one plate/],
    [[join(folder, "absent")], /absent/],
    [[`${plate}/A/1/0`, "--out", join(folder, "out")], /not a plate|plate/],
    [[`${plate}/A/1`], /plate/],
    [[`${await served(folder)}/p.zarr`], /--out/],
    [[plate, "--out", `${plate}/overview`], /inside the plate/],
    [[plate, "--out", join(folder, "alias/overview")], /inside the plate/],
    [[plate, "--out", folder], /holds it/],
    [[plate, "--out", join(folder, "thesis")], /not an overview/],
    [[plate, "--z", "2:1"], /--z/],
    [[plate, "--z", "7"], /--z 7/],
    [[plate, "--acquisition", "5"], /acquisition/],
    [[plate, "--jobs", "0"], /--jobs/],
    [[plate, "--fast"], /--fast/],
  ]) {
    const { status, stderr } = await zarrscope("index", ...args);
    expect
      .soft([status > 0, stderr, /\n\s+at /.test(stderr)], args.join(" "))
      .toEqual([true, expect.stringMatching(words), false]);
    expect(digestOf(folder), args.join(" ")).toBe(before);
  }
});

/** Indexes over HTTP, and calls `act` with the running process when it first asks for a field's pixels. */
async function indexUntilPixels(folder, act) {
  let acting: Promise<undefined>;
  const url = await served(folder, {
    alter(path) {
      if (/B\/2\/1\/\d\/[\d.]+$/.test(path)) acting ??= act(run.child);
      return acting;
    },
  });
  const run = zarrscope("index", `${url}/p.zarr`, "--out", join(folder, "out"), "--jobs", "1");
  return run;
}
const signalling =
  (...signals) =>
  (child) =>
    new Promise(() => {
      for (const signal of signals) child.kill(signal);
    });

test.for(["SIGHUP", "SIGTERM", "SIGQUIT"])(
  "%s leaves nothing behind, even sent twice",
  async (signal, { folder, plate: _ }) => {
    const { stderr } = await indexUntilPixels(folder, signalling(signal, signal));
    expect([stderr, readdirSync(folder)]).toEqual([expect.stringContaining("Interrupted"), ["p.zarr"]]);
  },
);

test("the overview is finished though nobody reads the output any more", async ({ folder, plate: _ }) => {
  const { status } = await indexUntilPixels(folder, async ({ stdout, stderr }) => {
    stdout.destroy();
    stderr.destroy();
  });
  expect([status, readdirSync(folder)]).toEqual([0, ["out", "p.zarr"]]);
});

test("the next run clears what a killed one left, but not what a running one has", async ({ folder, plate }) => {
  await indexUntilPixels(folder, signalling("SIGKILL"));
  const left = readdirSync(folder).find((name) => name.startsWith(".out.partial-"));
  const kept = [left.replace(/\d+$/, process.pid), ".out.partial-00000000-1", ".out.partial-notes"];
  for (const name of [...kept, ".out.partial-00000000-2"]) put(join(folder, name, "zarr.json"), {});
  // Another computer's, from long ago.
  utimesSync(join(folder, ".out.partial-00000000-2"), 0, 0);
  await index(plate, "--out", join(folder, "out"), "--jobs", "1");
  expect(readdirSync(folder).sort()).toEqual([...kept, "out", "p.zarr"].sort());
});

test("an interruption leaves the earlier overview as it was, and a well with a damaged chunk is left out by name", async ({
  folder,
  plate,
}) => {
  await index(plate, "--z", "0");
  const before = digestOf(folder);
  const isChunk = (path) => /B\/2\/1\/\d\/[\d.]+$/.test(path);
  const stalling = await served(folder, {
    alter: (path) => (isChunk(path) ? new Promise(() => run.child.killed || run.child.kill("SIGINT")) : undefined),
  });
  const run = zarrscope("index", `${stalling}/p.zarr`, "--out", `${plate}.overview`);
  expect(await run).toMatchObject({
    status: expect.toSatisfy(Boolean),
    stderr: expect.stringContaining("Interrupted"),
  });
  expect(digestOf(folder)).toBe(before);

  const damaging = await served(folder, {
    alter: (path) => (isChunk(path) ? { status: 200, body: Uint8Array.of(1, 2, 3) } : undefined),
  });
  const { stderr } = await index(`${damaging}/p.zarr`, "--out", `${plate}.overview`);
  expect(stderr).toMatch(/Well B\/2 is left out.*Indexed 6 fields/s);
});
