import { join } from "node:path";
import { zarrscope } from "../support/command";
import { button, expect, test } from "../support/drawing";
import { MIXED_PLATES, screenValue, writeScreen } from "../support/screens";
import { put, range } from "../support/synthetic";

test.use({ viewport: { width: 760, height: 480 } });

const channelsOf = async (app) =>
  Object.fromEntries(Object.entries((await app.state()).layers[0].channels).map(([key, { label }]) => [label, key]));

/** Where the middle of an image is on the picture now. Its fields have 16 or more pixels a side. */
async function placeOf(app, page, image) {
  const [{ sx, sy, tx, ty }, { camera }] = [await app.call("imageToWorld", image), await app.state()];
  const { width, height } = await page.locator(".zs-picture").boundingBox();
  const inWorld = [8 * sx + tx, 8 * sy + ty];
  return [width, height].map((side, i) => Math.floor((inWorld[i] - camera.center[i]) / camera.scale + side / 2));
}

test("unlike plates share one canvas and one set of channels, and a missing one costs only itself", async ({
  app,
  page,
  stores,
}) => {
  writeScreen(stores.folder, [...MIXED_PLATES, { name: "P4", missing: true }]);
  await app.open(`${stores.url}/plates.csv`);
  const channels = await channelsOf(app);
  expect(Object.keys(channels)).toEqual(["DNA", "Actin", "Mito"]);
  expect((await app.problems()).filter(({ severity }) => severity === "error").map(({ path }) => path)).toEqual(["P4"]);
  const picture = await app.screen();
  for (const [image, plate, well, field, stains] of [
    ["P1/B/3/1", 0, 5, 1, ["DNA", "Actin"]],
    ["P2/C/2/0", 1, 9, 0, ["DNA", "Actin"]],
    ["P3/A/2/1", 2, 1, 1, ["DNA", "Actin", "Mito"]],
  ]) {
    const point = await placeOf(app, page, image);
    const storedValue = (stain) => (stains.includes(stain) ? screenValue(plate, well, field, stain) : 0);
    const [pick] = await app.pick(...point);
    expect(pick.image).toBe(image);
    expect(pick.values).toEqual(Object.fromEntries(stains.map((stain) => [channels[stain], storedValue(stain)])));
    for (const [i, stain] of ["Mito", "Actin", "DNA"].entries())
      expect(Math.abs(picture.at(...point)[i] - (255 * storedValue(stain)) / 60000), `${image} ${stain}`).toBeLessThan(
        1.5,
      );
  }
});

test("thumbnails show each plate's own values under the right channel, in any order", async ({ app, page, stores }) => {
  writeScreen(stores.folder);
  const lines = range(30).map((i) => `N${i},P${(i % 3) + 1}.ome.zarr`);
  put(join(stores.folder, "many.csv"), ["name,path", ...lines].join("\n"));
  expect((await zarrscope("index", join(stores.folder, "many.csv"))).status).toBe(0);
  await app.open(`${stores.url}/many.csv`, { view: { plate: { sortBy: "name", descending: true } } });
  const channels = await channelsOf(app);
  // In P2's first well DNA is 20000 and Actin 20001, and they are stored the other way round than in P1.
  const narrow = { window: [20000, 20001] };
  await app.set({ layers: [{ channels: { [channels.DNA]: narrow, [channels.Actin]: narrow } }] });
  const picture = await app.screen();
  const hasChunksOf = (store) =>
    stores.log.some(({ path }) => path.startsWith(`/${store}`) && /\/\d+\/c[./]/.test(path));
  expect([hasChunksOf("many.csv.overview"), hasChunksOf("P2")]).toEqual([true, false]);
  expect((await app.problems()).map(({ code }) => code)).toEqual(["channels_differ"]);
  expect(picture.at(...(await placeOf(app, page, "N16/A/1/0")))).toEqual([0, 255, 0]);
  expect(picture.at(...(await placeOf(app, page, "N16/C/4/0")))).toEqual([0, 255, 255]);
  expect(picture.at(...(await placeOf(app, page, "N27/B/2/0")))).toEqual([0, 0, 0]);
  const [red, ...others] = picture.at(...(await placeOf(app, page, "N11/A/2/1")));
  expect([Math.abs(red - (255 * screenValue(2, 1, 1, "Mito")) / 60000) < 1.5, ...others]).toEqual([true, 255, 255]);
});

test("from screen to plate to well, across plates, and back by a link", async ({ app, page, stores }) => {
  writeScreen(stores.folder);
  await app.open(`${stores.url}/plates.csv`, { controls: true });
  const crumbs = page.getByRole("navigation", { name: "Breadcrumb" }).getByRole("button");
  const picture = page.locator(".zs-picture");
  await page.evaluate(() => window.viewer.on("selection", (selection) => Object.assign(window, { selection })));
  await page.getByLabel("Group by").selectOption("line");
  await expect(page.locator(".zs-group")).toHaveText(["line: HeLa · 2 plates", "line: U2OS · 1 plate"]);
  for (const names of [["P2"], ["P2", "B2"]]) {
    const [x, y] = await placeOf(app, page, "P2/B/2/0");
    await picture.dblclick({ position: { x, y } });
    await expect(crumbs).toHaveText(["plates.csv", ...names]);
  }
  expect(await page.evaluate(() => window.selection)).toEqual({
    plate: "P2",
    well: "P2/B/2",
    field: null,
    object: null,
  });
  await page.locator('[data-well="C/4"]').click();
  await expect(crumbs).toHaveText(["plates.csv", "P2", "C4"]);

  await page.getByLabel("Go to well").fill("A1, p3 a2, P1 B3");
  await page.keyboard.press("Enter");
  await expect(page.locator(".zs-caption:not(.zs-field)")).toHaveText(["P2 A1", "P3 A2", "P1 B3"]);
  await app.call("focus", "P3/A/2/1");
  await app.idle();
  const { camera, plate } = await app.state();
  await expect.poll(() => decodeURIComponent(page.url())).toContain(String(camera.scale).slice(0, 5));
  await page.reload();
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  expect((await app.state()).plate).toEqual(plate);
  await expect(crumbs).toHaveText(["plates.csv", "3 wells", "P3 A2", "Field 1"]);
  await button(page, "Whole screen").click();
  await expect(page.locator(".zs-entry")).toHaveText(["P1", "P2", "P3"]);
});
