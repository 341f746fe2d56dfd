// The validator, the data API and the indexer on files whose metadata contradicts their pixels.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openDataset, validate } from "../../dist/lib/node/data.js";
import { zarrscope } from "../support/command";
import { fullPlate, writePlate } from "../support/synthetic";

const at = (name) => `e2e/fixtures/stores/imperfect/${name}`;

test.each([
  ["contrast_overruled", ["whole-range", "signed-range", "small-floats", "too-narrow", "empty-window"]],
  ["contrast_overruled", ["black-colour", "none-active", "active-is-empty", "grey-hides"]],
  ["plane_overruled", ["stopped", "empty-default", "depths"]],
  ["scale_shape_mismatch", ["scale-too-small", "lost-time-step", "z-not-halved"]],
  ["level_order", ["coarse-first", "arrays-reversed"]],
  ["level_translation_mismatch", ["lost-translation"]],
  ["level_incomplete", ["lagging"]],
  ["level_unfilled", ["unfilled", "zero-filled"]],
  ["windows_pooled", ["own-windows"]],
  ["channels_differ", ["stains"]],
])("the validator reports %s, as the viewer does, for %s", async (code, names) => {
  for (const name of names)
    expect(
      (await validate(at(name))).problems.map((found) => found.code),
      name,
    ).toContain(code);
});

test.each(["dim", "negative-control", "one-dim-channel", "padded"])(
  "the validator finds nothing to overrule in %s",
  async (name) => {
    expect((await validate(at(name))).problems.filter(({ code }) => code !== "key_recommended")).toEqual([]);
  },
);

test.each(["scale-too-small", "coarse-first", "arrays-reversed"])(
  "%s reads fine to coarse, with true scales",
  async (name) => {
    const dataset = await openDataset(at(name));
    const image = await dataset.image();
    expect(image.levels.map(({ shape, scale }) => [shape[1], scale[1]])).toEqual([
      [512, 1],
      [128, 4],
      [32, 16],
    ]);
    expect((await image.read(0, [511, 511])).data[0]).toBe(800);
    expect(dataset.problems()).toHaveLength(1);
  },
);

test("an overview is not made of levels that were never filled", async () => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const levels = [1, 2].map((factor) => ({ shape: [32 / factor, 32 / factor], scale: [factor, factor] }));
  const fieldsOf = (well) => [{ levels, value: (_, level) => (level && well ? 0 : 50 + well) }];
  writePlate(join(folder, "p"), fullPlate(1, 3, fieldsOf));
  expect((await zarrscope("index", join(folder, "p"))).stderr).toContain('/0/1" is empty');
  const mosaic = await (await openDataset(join(folder, "p.overview"))).image();
  expect(new Set((await mosaic.read(0, [null, null])).data)).toEqual(new Set([50, 51, 52]));
});

test("an overview follows the typical well, and leaves out an odd first one and one that was never reduced", async () => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const fieldsOf = (well) => {
    const levels = [1, 2].map((by) => ({ shape: [well ? 1 : 3, 32 / by, 32 / by], scale: [1, by, by] }));
    return [{ axes: "zyx", levels, value: (_, level) => (level && well === 1 ? 0 : 50) }];
  };
  writePlate(join(folder, "p"), fullPlate(4, 6, fieldsOf));
  const { stderr } = await zarrscope("index", join(folder, "p"));
  expect(stderr).toMatch(/Well A\/1 is left out.*Well A\/2 is left out.*never filled.*Indexed 22 fields/s);
});
