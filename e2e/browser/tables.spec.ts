import { readFileSync } from "node:fs";
import { CAMERA, pointOf, withLabels } from "../support/labels";
import { expect, test } from "../support/test";

test.use({ viewport: { width: 1100, height: 600 } });

const cellsOf = async (app) => (await app.state()).layers[0].labels.cells;

test("the table panel sorts, searches, exports, and is linked to the picture both ways", async ({
  page,
  app,
  host,
}) => {
  await app.open(`${(await host()).url}/labels/image.zarr`, {
    controls: true,
    view: { camera: { ...CAMERA, scale: 0.12 } },
  });
  await page.getByRole("checkbox", { name: "cells" }).check();
  await page.getByRole("button", { name: "Table features" }).click();
  await page.getByRole("button", { name: "Plot", exact: true }).click();
  const areas = page.locator(".zs-grid tbody td:nth-child(4)");
  await expect(areas).toHaveText(["20", "10", "30"]);
  await page.getByRole("button", { name: "area", exact: true }).click();
  await expect(areas).toHaveText(["10", "20", "30"]);

  const { onPage } = await pointOf(page, 12, 12);
  await page.mouse.move(...onPage);
  await expect(page.getByRole("tooltip")).toContainText(/cells 1.*neuron.*"round":0.5.*area10/);
  await page.mouse.click(...onPage);
  await expect(page.locator('.zs-grid [aria-current="true"]')).toHaveText("y1a10");

  await app.set({ position: { z: 0 } });
  await areas.nth(1).click();
  await expect.poll(async () => (await app.state()).camera.center.map((at) => at.toFixed(1))).toEqual(["39.5", "23.5"]);
  expect((await app.state()).position.z).toBeGreaterThanOrEqual(2);
  expect((await cellsOf(app)).selected).toEqual([{ image: "", id: "3" }]);

  await page.getByLabel("Search rows").fill("=B");
  await expect(areas).toHaveText(["20", "30"]);
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Save these rows as CSV" }).click();
  expect(readFileSync(await (await download).path(), "utf8")).toBe(
    "\ufeff_index,label,class,area\r\nx,3,'=b,20\r\nz,2,'=b,30\r\n",
  );

  await page.getByRole("button", { name: "Plot", exact: true }).click();
  await page.getByLabel("Horizontal axis").selectOption({ label: "area" });
  await page.getByLabel("Vertical axis").selectOption({ label: "label" });
  const plot = page.getByRole("img", { name: "label against area" });
  await expect(page.locator(".zs-plot-y")).toHaveText("32");
  await page.evaluate(() => Object.assign(document.body.style, { transform: "scale(0.5, 0.7)", zoom: "1.25" }));
  const { x, y, width, height } = await plot.boundingBox();
  await page.mouse.click(x + width - 4, y + height - 5);
  await expect.poll(async () => (await cellsOf(app)).selected).toEqual([{ image: "", id: "2" }]);
  expect(await app.problems()).toEqual([]);
});

test("the panel colours by a column, shows one class, and outlines regions to jump to", async ({ page, app, host }) => {
  await app.open(`${(await host()).url}/labels/image.zarr`, { controls: true });
  await page.getByRole("button", { name: "Show labels" }).click();
  await page.getByLabel("Colour cells by").selectOption({ label: "class" });
  await page.getByRole("button", { name: "Only a" }).click();
  expect(await cellsOf(app)).toMatchObject({ colorBy: "class", filter: { column: "class", categories: ["a"] } });

  await page.getByRole("checkbox", { name: "Outline" }).check();
  await expect(page.locator(".zs-rois text")).toHaveText(["FOV_1", "FOV_2"]);
  await page.getByLabel("Go to a region").selectOption("FOV_2");
  expect((await app.state()).camera.center).toEqual([35.5, 7.5]);
});

test("a linked sheet joins labels, and tables come back after their worker has died", async ({ page, app, host }) => {
  await page.addInitScript(() => {
    window.Worker = class extends Worker {
      constructor(url, options) {
        super(url, options);
        if (String(url).includes("table")) window.tableWorker = this;
      }
    };
  });
  const { url } = await host();
  const sheets = [{ source: `${url}/labels/scores.csv`, answers: { labels: "labels/cells" } }];
  await app.open(`${url}/labels/image.zarr`, {
    view: withLabels({ cells: { visible: true } }, { tables: { sheets } }),
  });
  const properties = async () => (await app.pick(...(await pointOf(page, 12, 12)).at))[0].labels.cells.properties;
  expect(await properties()).toMatchObject({ score: 0.25, area: 10 });

  await page.evaluate(() => window.tableWorker.dispatchEvent(new ErrorEvent("error")));
  expect(await properties()).toEqual({});
  await page.getByRole("button", { name: "Retry" }).click();
  expect(await properties()).toMatchObject({ score: 0.25, area: 10 });
  expect(await app.problems()).toEqual([]);
});
