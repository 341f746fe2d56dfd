import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openNgff } from "../../src/data/formats/ngff/dataset";
import { readChunk } from "../../src/data/formats/read-chunk";
import { FileStore } from "../../src/data/stores/file-store";
import { openScene } from "../../src/engine/scene/open-scene";
import { chunkId } from "../../src/engine/tiles/chunk-loader";
import { compareTile } from "../../src/engine/tiles/overview-comparison";
import { spreadTiles } from "../../src/engine/tiles/sampling";
import { levelPlaneOf } from "../../src/engine/tiles/target";
import { channelCount } from "../../src/model/image";
import { matchMosaic } from "../../src/model/mosaic-match";
import { TOP_VIEW } from "../../src/model/plane-request";
import { cellPlate, cellsOf, DOWNSAMPLERS, hash, PICTURES, REWRITES, seedOf } from "../support/cell-plates";
import { zarrscope } from "../support/command";
import { fullPlate, range, writePlate } from "../support/synthetic";

const CORPUS = process.env.ZARRSCOPE_CORPUS;
// Some of these run the command several times, or read every chunk of a plate.
vi.setConfig({ testTimeout: 240_000, hookTimeout: 240_000 });

function platePath() {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, "p");
}

async function index(path) {
  const { status, stderr } = await zarrscope("index", path, "--jobs", "1");
  expect(status, stderr).toBe(0);
  return path;
}

function indexed(plate) {
  const path = platePath();
  writePlate(path, plate);
  return index(path);
}

/** Compares the tiles of every field as the viewer would on loading them, with fine and with coarse mosaic levels. */
async function visit(path, { levels = undefined, position = {} } = {}) {
  const { signal } = new AbortController();
  const [codes, chunks] = [[], new Map()];
  const report = ({ code }) => /overview|levels_differ/.test(code) && codes.push(code);
  const schedule = (task) => task(signal);
  const scene = await openScene(await openNgff(new FileStore(path), {}), {
    id: "",
    schedule,
    report,
    onSceneChange() {},
  });
  let compared = 0;
  const source = {
    signal,
    chunk(level, coords) {
      const id = chunkId(level, coords);
      if (!chunks.has(id)) chunks.set(id, readChunk(level.pyramid.reader, level.path, level.array, coords));
      return chunks.get(id);
    },
    async match(comparison) {
      const match = matchMosaic(comparison);
      compared += match.compared;
      return match;
    },
  };
  for (const well of scene.wells.values()) {
    await well.recall();
    for (const field of (well.footprints ?? []).flatMap(({ name }) => well.pyramid(name) ?? [])) {
      for (const level of levels ?? field.image.levels.keys()) {
        const slice = levelPlaneOf(field, level, { ...TOP_VIEW, position });
        for (const channel of range(channelCount(field.image, field.shape)))
          for (const rect of spreadTiles(slice, 64))
            for (const atHand of [true, false])
              await compareTile({ ...source, isAtHand: () => atHand }, slice, channel, rect);
      }
    }
  }
  expect(compared).toBeGreaterThan(0);
  return codes;
}

/** Every picture with every pyramid; the rest follows from the seed. */
function soundPlate(seed) {
  const pick = (n, choices) => choices[Math.floor(hash(seed, n) * choices.length)];
  const picture = Object.values(PICTURES)[seed % 4];
  const [side, pixel, dtype] = [pick(1, [75, 100, 128]), pick(2, [1, 0.1625, 0.65]), pick(3, ["uint16", "float32"])];
  const step = side * pixel * pick(4, [0.8, 1, 1.13]);
  const withGaps = (values) => (x, y) => (x + y < 30 || hash(x, y) < 0.001 ? Number.NaN : values(x, y) / 777 - 0.1);
  const stage = (well, field) => [
    9000.3 * well + step * (field % 2),
    -71234.5 + step * (field >> 1) + hash(well, field),
  ];
  return cellPlate({
    rows: 1,
    columns: pick(5, [2, 8]),
    fields: 3,
    side,
    pixel,
    dtype,
    levels: pick(6, [1, 2, 2, 3, 4]),
    chunk: pick(7, [undefined, 48]),
    downsample: Object.values(DOWNSAMPLERS)[(seed >> 2) % 4],
    pictureOf: (...place) => (dtype === "float32" ? withGaps(picture(seedOf(...place))) : picture(seedOf(...place))),
    cornerOf: pick(8, [undefined, stage, stage]),
  });
}

/** Each picture with two of the pyramids and each pyramid with two of the pictures, or in a longer search all pairs. */
const SEEDS = process.env.ZARRSCOPE_RUNS ? range(16) : [0, 2, 5, 7, 8, 10, 13, 15];

test.for(SEEDS)("sound synthetic plate %i raises no alarm", async (seed) => {
  expect(await visit(await indexed(soundPlate(seed)))).toEqual([]);
});

test("nor does a plate with other axes, mirrored, and reduced along z, unless a plane is rewritten", async () => {
  const plate = (changedPlane) =>
    fullPlate(1, 2, (well) => [
      {
        axes: "zxyc",
        levels: [1, 2].map((f) => ({ shape: [4 / f, 64 / f, 48 / f, 2], scale: [f, -f, f, 1] })),
        value: ({ z, x, y, c }, level) => 200 * hash(well, z, x, y, c, level) + (level && z === changedPlane ? 9 : 0),
      },
    ]);
  const path = await indexed(plate());
  for (const z of range(4)) expect(await visit(path, { position: { z } })).toEqual([]);
  writePlate(path, plate(1));
  expect(await visit(path, { position: { z: 0 } })).toEqual([]);
  expect(await visit(path, { position: { z: 2 }, levels: [0] })).toEqual(["overview_stale"]);
});

test("nor does a plate whose coarsest level was never filled", async () => {
  const path = platePath();
  const plate = cellPlate({ rows: 1 });
  writePlate(path, plate);
  for (const well of Object.keys(plate.wells)) for (const field of "01") rmSync(join(path, well, field, "2/0.0.0"));
  expect(await visit(await index(path))).toEqual([]);
});

test("nor do the sample and the released overview", async () => {
  const path = platePath();
  cpSync("public/sample.zarr", path, { recursive: true });
  expect(await visit(await index(path))).toEqual([]);
  expect(await visit("e2e/fixtures/released/plate.zarr")).toEqual([]);
});

test
  .skipIf(!CORPUS || !existsSync(CORPUS))
  .for([
    "plate-384-imagexpress/single-plane-hcs.zarr",
    "plate-cardiomyocytes/20200812-CardiomyocyteDifferentiation14-Cycle1_mip.zarr",
    "bf2raw-layouts/hcs.zarr",
    "validate-examples/valid/plate-01.zarr",
  ])("nor does %s (needs the corpus)", async (plate) => {
  const path = platePath();
  cpSync(join(CORPUS, plate), path, { recursive: true });
  expect(await visit(await index(path))).toEqual([]);
});

test.for(Object.keys(REWRITES))("%s is noticed at every level", async (rewrite) => {
  const options = { rows: 1, columns: 2, fields: 1, downsample: DOWNSAMPLERS.nearest };
  const path = await indexed(cellPlate(options));
  writePlate(path, cellPlate({ ...options, pictureOf: REWRITES[rewrite] }));
  for (const level of range(3)) expect(await visit(path, { levels: [level] })).toEqual(["overview_stale"]);
});

test("validate notices one rewritten well, a black overview, and a finest level that was rewritten alone", async () => {
  const path = await indexed(cellPlate({ pictureOf: REWRITES["black fields"] }));
  const found = async (options) => {
    writePlate(path, cellPlate(options));
    const { problems } = JSON.parse((await zarrscope("validate", path, "--json")).stdout);
    return problems.filter(({ code }) => /overview|levels_differ/.test(code));
  };
  expect(await found({})).toMatchObject([{ code: "overview_stale", severity: "warning" }]);
  await index(path);
  expect(await found({})).toEqual([]);
  const pictureOf = (well, field, c) => (well === 4 && c === 1 ? REWRITES["a gain of 10 %"] : cellsOf)(well, field, c);
  expect(await found({ pictureOf })).toMatchObject([{ message: expect.stringContaining("B/2") }]);
  expect(await found({ finestOf: REWRITES["other content"] })).toMatchObject([{ code: "levels_differ" }]);
});
