import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDataset, validate } from "../../src/entries/data-node";

const SAMPLE = "dist/app/sample.zarr";

test("the built site holds the sample: a plate with pyramids, of at most 10 MB", async () => {
  const files = readdirSync(SAMPLE, { recursive: true }).map((name) => statSync(join(SAMPLE, name)));
  expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThanOrEqual(10e6);
  const dataset = await openDataset(SAMPLE);
  const image = await dataset.image("B/3/0");
  expect([dataset.kind, image.levels.length > 1]).toEqual(["plate", true]);
  const { data } = await image.read(
    0,
    image.axes.map(() => null),
  );
  expect(new Set(data).size).toBeGreaterThan(50);
});

test("the sample screen is small, and its results count the nuclei in its pictures", async () => {
  const folder = "dist/app/sample-screen";
  const files = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThanOrEqual(13e6);
  const screen = await openDataset(`${folder}/plates.csv`);
  const results = readFileSync(`${folder}/results.csv`, "utf8").trim().split("\n").slice(1);
  expect(await screen.list()).toHaveLength(results.length);
  for (const [plate, well, cells, , area] of results.filter((_, i) => i % 23 === 0).map((line) => line.split(","))) {
    const image = await screen.image(`${plate}/${well[0]}/${Number(well.slice(1))}/0`);
    const stained = (await image.read(0, [0, null, null])).data.filter((value) => value > 16).length * 1.3 ** 2;
    expect(Math.abs(stained / (cells * area) - 1), `${plate} ${well}`).toBeLessThan(0.2);
  }
});

test("the sample is valid OME-Zarr, down to what is only recommended", async () => {
  expect(await validate("dist/app/sample.zarr")).toMatchObject({ valid: true, problems: [] });
});
