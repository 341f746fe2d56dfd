import { cpSync } from "node:fs";
import { writeFile, writeGroup, writeVolume } from "../support/n5-writer";
import { expectPicture, pattern, patternAt } from "../support/pattern";
import { expect, FIXTURES, test } from "../support/test";

const GREY = { layers: [{ channels: { 0: { color: "#ffffff", window: [0, 255] } } }] };
const FROM_VOXEL_NM = `include "n5";
walk(if isAttributes then
  . + (.voxel_nm as $size | [(id3d | setScale3d($size)), "nm"] | arrayAndUnitToTransform)
else . end)`;
const stretched = (x, y) => patternAt([y / 2, x / 3], [24, 32], 0.02);

async function homeMade(host, folder, attributes = {}) {
  writeGroup(`${folder}/lab.n5`, { n5: "4.0.0" });
  writeVolume(`${folder}/lab.n5/raw`, [1, 24, 32], pattern, { voxel_nm: [3, 2, 5], ...attributes });
  return `${(await host(folder)).url}/lab.n5`;
}

function editorOf(page) {
  const dialog = page.getByRole("dialog", { name: "Translate metadata" });
  return {
    open: () => page.getByRole("button", { name: /Translate metadata…|Edit translation…/ }).click(),
    press: (name) => dialog.getByRole("button", { name }).click(),
    preset: (label) => dialog.getByLabel("Preset").selectOption({ label }),
    program: dialog.getByLabel("jq program"),
    apply: dialog.getByRole("button", { name: "Apply" }),
    status: dialog.getByRole("status"),
    before: dialog.getByRole("region", { name: "Before" }),
    after: dialog.getByRole("region", { name: "After" }),
  };
}

test.use({ viewport: { width: 760, height: 560 } });

test("the editor mends an N5 source that cannot be drawn, and the program travels in the link", async ({
  app,
  page,
  host,
}, testInfo) => {
  const source = await homeMade(host, testInfo.outputPath(), { pixelResolution: { dimensions: [0, 0, 0] } });
  await app.open(`${source}/raw`, { controls: true });
  expect(await app.problems()).toMatchObject([{ code: "image_metadata_invalid" }]);
  const editor = editorOf(page);
  await editor.open();
  await expect(editor.before).toContainText("voxel_nm: [ 3, 2, 5 ]");
  await editor.program.fill('include "n5";\n.\n| nonsense');
  await expect(editor.status).toContainText("Line 3: nonsense/0 is not defined");
  await expect(editor.apply).toBeDisabled();
  await editor.program.fill(FROM_VOXEL_NM);
  await expect(editor.after.locator("mark")).toContainText("spatialTransform");
  await expect(editor.before).not.toContainText("spatialTransform");
  await editor.apply.click();
  await app.set(GREY);
  expect(await app.problems()).toEqual([]);

  await expect.poll(() => decodeURIComponent(page.url())).toMatch(/voxel_nm.*255|255.*voxel_nm/s);
  await page.reload();
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  await expectPicture(app, stretched);

  await editor.open();
  await expect(editor.program).toHaveValue(FROM_VOXEL_NM);
  await editor.press("Remove translation");
  await app.idle();
  expect((await app.state()).layers[0]).not.toHaveProperty("translation");
  expect(await app.problems()).toMatchObject([{ code: "image_metadata_invalid" }]);
});

test("a preset applies to HDF5, and a program to OME-Zarr that is broken", async ({ app, page, host }, testInfo) => {
  const editor = editorOf(page);
  await app.open(`${(await host()).url}/hdf5/conventions.h5/plain`, { controls: true });
  await page.getByRole("button", { name: "Translation" }).click();
  await editor.open();
  await editor.preset("Set contrast and colour");
  await editor.apply.click();
  await app.idle();
  expect((await app.state()).layers[0].channels[0]).toMatchObject({ color: "#00ff00", window: [0, 1000] });

  const folder = testInfo.outputPath();
  cpSync(`${FIXTURES}/spaces/tiled.zarr`, `${folder}/a.zarr`, { recursive: true });
  writeFile(`${folder}/a.zarr/.zattrs`, JSON.stringify({ multiscales: [{ version: "0.4", levels: ["0"] }] }));
  await app.open(`${(await host(folder)).url}/a.zarr`, { controls: true });
  expect(await app.problems()).toMatchObject([{ severity: "error" }]);
  await page.getByRole("button", { name: "Close the inspector" }).click();
  await editor.open();
  await editor.program.fill(`.attributes.multiscales[0] |= {version, axes: [{name: "y"}, {name: "x"}],
    datasets: [{path: .levels[0], coordinateTransformations: [{type: "scale", scale: [2, 3]}]}]}`);
  await editor.apply.click();
  await app.set(GREY);
  await expectPicture(app, (x, y) => patternAt([y / 2, x / 3], [96, 128], 0.02));
});

test("an endless program in a link is stopped, and can be removed", async ({ app, page, host }, testInfo) => {
  const view = { layers: [{ translation: "def spin: spin; spin" }] };
  await app.open(await homeMade(host, testInfo.outputPath()), { view, controls: true });
  expect(await app.problems()).toMatchObject([
    { code: "translation_failed", message: expect.stringContaining("stopped after 5 seconds") },
  ]);
  const editor = editorOf(page);
  await editor.open();
  await editor.press("Remove translation");
  await app.set(GREY);
  await expectPicture(app, (x, y) => patternAt([y, x], [24, 32], 0.02));
  await expect.poll(() => page.workers().filter((worker) => worker.url().includes("jq"))).toEqual([]);
});

test("the library runs jq too", async ({ app, page, host }, testInfo) => {
  const source = await homeMade(host, testInfo.outputPath());
  await app.open([], { wait: false });
  const scale = await page.evaluate(
    async ([url, translation]) => {
      const { openDataset } = await import("../lib/data.js");
      return (await (await openDataset(url, { translation })).image()).levels[0].scale;
    },
    [source, FROM_VOXEL_NM],
  );
  expect(scale).toEqual([5, 2, 3]);
});
