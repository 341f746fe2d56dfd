import { cpSync } from "node:fs";
import { corpusEntries, isContainer, wronglyDrawn } from "../support/corpus-probes";
import { writeFile, writeGroup, writeVolume } from "../support/n5-writer";
import { expectPicture, pattern, patternAt, tiledPicture } from "../support/pattern";
import { expect, FIXTURES, test } from "../support/test";

const GREY = { layers: [{ channels: { 0: { color: "#ffffff", window: [0, 255] } } }] };

/** What make_hdf5.py stores in an image of this size, whose pixels are 1 wide. */
const rampPicture = (height, width) => (x, y) => {
  const inside = patternAt([y, x], [height, width], 0.02);
  return inside && ((Math.round(y) * width + Math.round(x)) * 7) % 101;
};

test("every N5, HDF5 and Imaris image of the corpus draws, and shows the values that Python reads", async ({
  app,
  page,
  corpus,
}) => {
  const entries = corpusEntries().filter(isContainer);
  expect(await wronglyDrawn({ app, page, corpus }, entries)).toEqual([]);
  expect(entries.length).toBeGreaterThan(25);
});

test("a local HDF5 file shows its datasets as a tree, and so does a folder of files", async ({ app, page, site }) => {
  await page.setViewportSize({ width: 760, height: 520 });
  await page.goto(site);
  await page.getByLabel("Local file").setInputFiles(`${FIXTURES}/hdf5/conventions.h5`);
  const tree = page.getByRole("navigation", { name: "Groups and datasets" });
  await expect(tree.getByRole("listitem")).toHaveText([/fiji 2×3×4 uint16/, /n5/, /plain 11×13/, /vigra/]);
  await tree.getByRole("button", { name: "Contents of n5" }).click();
  await tree.getByRole("button", { name: /^plain/ }).click();
  await app.set(GREY);
  await expectPicture(app, rampPicture(11, 13));
  await expect(tree.locator("[aria-current=true]")).toHaveText(/plain/);

  // The tree stays unfolded, and the axes chosen for one dataset do not pass to the next.
  await app.set({ layers: [{ axes: ["x", "y"] }] });
  await tree.getByRole("button", { name: /^s1/ }).click();
  await app.idle();
  expect((await app.state()).layers[0]).toMatchObject({ dataset: "n5/s1" });
  expect((await app.state()).layers[0]).not.toHaveProperty("axes");

  await page.goto(site);
  await page.getByLabel("Local folder").setInputFiles(`${FIXTURES}/hdf5`);
  await page.getByRole("button", { name: "Datasets" }).click();
  await expect(tree.locator("[aria-current=true]")).toHaveText(/cells.ims/);
  await tree.getByRole("button", { name: "Contents of conventions.h5" }).click();
  await tree.getByRole("button", { name: /^plain/ }).click();
  await app.set(GREY);
  await expectPicture(app, rampPicture(11, 13));
});

test("where the server cannot list, a path is asked for, and then travels in the link", async ({
  app,
  page,
  host,
}, testInfo) => {
  const folder = testInfo.outputPath();
  writeGroup(`${folder}/lab.n5`, { n5: "4.0.0" });
  writeVolume(`${folder}/lab.n5/mouse/left`, [1, 24, 32], pattern);
  writeVolume(`${folder}/lab.n5/mouse/right`, [1, 12, 16], pattern);
  const { url } = await host(folder);
  await page.setViewportSize({ width: 760, height: 520 });
  await app.open(`${url}/lab.n5`, { controls: true });
  expect(await app.problems()).toMatchObject([{ code: "dataset_path_needed" }]);
  await expect(page.getByText("only the usual names were tried")).toBeVisible();
  const enter = async (path) => {
    await page.getByLabel("Path of a dataset").fill(path);
    await page.keyboard.press("Enter");
    await app.idle();
  };
  await enter("mouse/lfet");
  await expect(page.getByRole("alert")).toContainText("mouse/lfet");
  await enter("mouse/left");
  expect(await app.problems()).toEqual([]);
  await app.set(GREY);
  await expect.poll(() => decodeURIComponent(page.url())).toMatch(/mouse\/left.*255|255.*mouse\/left/);
  await page.reload();
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  await expectPicture(app, (x, y) => patternAt([y, x], [24, 32], 0.02));

  // An address that ends in one dataset leads to the others too.
  await app.open(`${url}/lab.n5/mouse/left`, { controls: true });
  await page.getByRole("button", { name: "Datasets" }).click();
  await enter("mouse/right");
  await app.set(GREY);
  await expectPicture(app, (x, y) => patternAt([y, x], [12, 16], 0.02));
});

test("a plain Zarr group takes a path too, and N5 has labels", async ({ app, page, host }, testInfo) => {
  const folder = testInfo.outputPath();
  writeFile(`${folder}/lab.zarr/.zgroup`, '{"zarr_format": 2}');
  cpSync(`${FIXTURES}/spaces/tiled.zarr`, `${folder}/lab.zarr/mouse`, { recursive: true });
  const { url } = await host(folder);
  await page.setViewportSize({ width: 760, height: 520 });
  await app.open(`${url}/lab.zarr`, { controls: true });
  await page.getByRole("button", { name: "Close the inspector" }).click();
  await page.getByLabel("Path of a dataset").fill("mouse");
  await page.keyboard.press("Enter");
  await app.idle();
  await expectPicture(app, tiledPicture);
  await expect(page.locator(".zs-tree [aria-current=true]")).toHaveText("mouse");

  const multiscales = [
    {
      version: "0.4",
      axes: [..."zyx"].map((name) => ({ name, type: "space" })),
      datasets: [{ path: "s0", coordinateTransformations: [{ type: "scale", scale: [1, 1, 1] }] }],
    },
  ];
  writeGroup(`${folder}/a.n5`, { multiscales });
  writeVolume(`${folder}/a.n5/s0`, [1, 24, 32], pattern);
  writeGroup(`${folder}/a.n5/labels`, { labels: ["cells"] });
  writeGroup(`${folder}/a.n5/labels/cells`, { multiscales, "image-label": {} });
  writeVolume(`${folder}/a.n5/labels/cells/s0`, [1, 24, 32], (_, __, x) => (x < 16 ? 3 : 7));
  await app.open(`${url}/a.n5`, { view: { layers: [{ labels: { cells: { visible: true } } }] } });
  const [[left], [right]] = [await app.pick(200, 260), await app.pick(560, 260)];
  expect([left.labels.cells.id, right.labels.cells.id]).toEqual(["3", "7"]);
});
