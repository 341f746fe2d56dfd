import { readdirSync, statSync } from "node:fs";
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

test("the sample is valid OME-Zarr, down to what is only recommended", async () => {
  expect(await validate("dist/app/sample.zarr")).toMatchObject({ valid: true, problems: [] });
});
