import { readFileSync } from "node:fs";
import { decodePng, expect, FIXTURES, test } from "../support/test";

const STORES = `${FIXTURES}/validation`;
test.use({ viewport: { width: 900, height: 620 } });

const toggle = (page) => page.getByRole("button", { name: "Inspector", exact: true });
const panelOf = (page) => page.getByRole("complementary", { name: "Inspector" });

test("the badge costs the store nothing, and the tree reads only what is opened", async ({ page, app, host }) => {
  const server = await host(STORES);
  // Holding back the inspector's code shows that the picture does not need it, and parts the requests in two.
  let release: (value?: unknown) => void;
  const held = new Promise((resolve) => {
    release = resolve;
  });
  await page.route(/assets\/inspector-/, (route) => held.then(() => route.continue()));
  await app.open(`${server.url}/faulty-plate.zarr`, { controls: true });
  // The panels look for tables after the picture, at the root and then in the field at the centre.
  await expect.poll(() => server.log.at(-1).path).toMatch(/\/0\/tables\/\.zattrs$/);
  await expect.poll(() => server.pending()).toBe(0);
  const before = server.log.length;
  release();
  await expect(page.getByRole("img", { name: "1 problem in the store's metadata" })).toHaveText("1");
  expect(server.log.slice(before)).toEqual([]);

  await toggle(page).click();
  const panel = panelOf(page);
  await expect(panel.getByRole("table", { name: "Facts" })).toContainText("2 rows × 2 columns");
  expect(server.log.filter(({ path }) => /\/[AB]\/.*\.zgroup$/.test(path))).toEqual([]);
  await panel.getByRole("treeitem", { name: /^A\/1 well/ }).focus();
  await page.keyboard.press("ArrowRight");
  await expect(panel.getByRole("treeitem", { name: /^0 image/ })).toBeVisible();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await expect(panel.getByRole("table", { name: "Levels" }).getByRole("row").nth(2)).toHaveText(
    "116×1632×321×1 µm256 B",
  );
  await expect(panel.getByRole("table", { name: "Facts" })).toContainText("blosc (zstd, level 3)");
  const marked = panel.getByRole("figure", { name: ".zattrs" }).locator("> [data-severity]");
  await expect(marked).toHaveCount(2);
  await expect(marked.first().locator("code")).toHaveText('"unit": "microns"');
  await expect(marked.first().getByRole("note")).toContainText('Write "micrometer"');
});

test("the deep check can be cancelled, marks the faulty wells, and saves its report", async ({ page, app, host }) => {
  let gate = Promise.resolve();
  const server = await host(STORES, { alter: (path) => (path.includes("/B/2/") ? gate : undefined) });
  await app.open(`${server.url}/faulty-plate.zarr`, { controls: true });
  await toggle(page).click();
  const panel = panelOf(page);
  const start = panel.getByRole("button", { name: "Check the whole store" });
  await expect(start).toBeVisible();
  await app.idle();

  let release: () => void;
  gate = new Promise((resolve) => {
    release = resolve;
  });
  await start.click();
  await expect(panel.getByRole("progressbar", { name: "Checking" })).toHaveAttribute("value", "3");
  await panel.getByRole("button", { name: "Cancel" }).click();
  release();
  await expect(start).toBeVisible();
  await expect(panel.getByRole("status")).toHaveCount(0);

  await start.click();
  await expect(panel.getByRole("status")).toContainText("Not valid OME-Zarr 0.4: 2 errors, 1 warning.");
  await expect(panel.getByRole("listitem").filter({ hasText: "microns" })).toContainText("8 times");
  await expect(page.getByRole("img", { name: "Wells with errors: A2, B1" })).toBeVisible();
  const clip = await page.locator(".zs-picture").boundingBox();
  const screen = decodePng(await page.screenshot({ clip, style: ".zs-notices { visibility: hidden }" }));
  // The plate is centred, so each well has a quarter of the picture. Ignore where they meet.
  const quarters = new Set();
  for (let y = 0; y < screen.height; y++) {
    for (let x = 0; x < screen.width; x++) {
      const [dx, dy] = [x - screen.width / 2, y - screen.height / 2];
      if (Math.min(Math.abs(dx), Math.abs(dy)) > 20 && screen.at(x, y).join() === "255,125,114")
        quarters.add(`${dy < 0 ? "A" : "B"}${dx < 0 ? 1 : 2}`);
    }
  }
  expect([...quarters].sort()).toEqual(["A2", "B1"]);

  const [download] = await Promise.all([
    page.waitForEvent("download"),
    panel.getByRole("button", { name: "Save the report as JSON" }).click(),
  ]);
  expect(download.suggestedFilename()).toBe("faulty-plate-validation.json");
  const { problems } = JSON.parse(readFileSync(await download.path(), "utf8"));
  expect(problems.map(({ code, path }) => `${code} ${path}`)).toEqual([
    "chunk_corrupt A/2/0/1",
    "dataset_path_not_found B/1/0/1",
    "axis_unit_unknown A/1/0",
  ]);

  await panel.getByRole("button", { name: "B/1/0/1" }).click();
  await expect(panel.getByRole("treeitem", { selected: true })).toContainText("0 image");
  const fault = panel.getByRole("figure", { name: ".zattrs" }).locator('> [data-severity="error"]');
  await expect(fault.locator("code")).toHaveText('"path": "1"');
  await expect(fault).toBeInViewport();
});

test("the OME-XML of a root with one image is shown, as text", async ({ page, app, host }) => {
  await app.open(`${(await host(STORES)).url}/series.zarr`, { controls: true });
  await toggle(page).click();
  await panelOf(page).getByRole("treeitem", { name: "0 image" }).click();
  const table = panelOf(page).getByRole("table", { name: "Acquisition" });
  for (const text of ["<b>ramp</b>", "Acme Scope 9", "63×, NA 1.4, Oil", "DAPI, emission 461 nm, exposure 20 ms"]) {
    await expect(table).toContainText(text);
  }
  await expect(page.locator(".zs-inspector-badge")).toHaveCount(0);
  await page.keyboard.press("Escape");
  await expect(panelOf(page)).toHaveCount(0);
});

test("a store that cannot be drawn opens in the inspector, and a wrong address does not", async ({
  page,
  app,
  host,
}) => {
  const { url } = await host(STORES);
  await app.open(`${url}/nothing.zarr`, { controls: true });
  await expect(page.getByRole("alert")).toContainText("Nothing was found");
  await expect(toggle(page)).toHaveAttribute("aria-pressed", "false");

  await app.call("open", `${url}/no-levels.zarr`).catch(() => {});
  const [{ message }] = await app.problems();
  await expect(panelOf(page)).toContainText(`This store cannot be drawn. ${message}`);
  const fault = panelOf(page).getByRole("figure", { name: ".zattrs" }).locator('> [data-severity="error"]');
  await expect(fault.locator("code")).toHaveText('"datasets": [],');
});
