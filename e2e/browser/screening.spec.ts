import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { interpolateViridis } from "d3-scale-chromatic";
import { writeScreen } from "../support/screens";
import { expect, test } from "../support/test";

// Columns 1 and 4 are controls, but on P3. P2 reads twice as high as P1.
const WELLS = ["A1", "A2", "A3", "A4", "B1", "B2", "B3", "B4"];
const COUNTS = {
  P1: [98, 30, 100, 9, 102, 95, 105, 11],
  P2: [190, 210, 500, 10, 210, 80, 200, 30],
  P3: [300, 310, 320, 330, 340, 350, 360, 370],
};
const GENES = {
  P1: ["negcon", "TP53", "TP53BP1", "poscon", "negcon", "KRAS", "MYC", "poscon"],
  P2: ["negcon", "MYC", "=1+1", "poscon", "negcon", "TP53", "KRAS", "poscon"],
  P3: WELLS.map((well) => `G${well}`),
};
const sheet = (name, byPlate) =>
  [
    `plate,well,${name}`,
    ...Object.entries(byPlate).flatMap(([plate, cells]) => cells.map((cell, i) => `${plate},${WELLS[i]},${cell}`)),
  ].join("\n");

let folder = "";
test.beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), "zarrscope-screening-"));
  writeScreen(
    folder,
    Object.keys(COUNTS).map((name) => ({ name, columns: 4, fields: 1 })),
  );
  // The results are in two files, which count as one though their columns differ.
  const { P3, ...others } = COUNTS;
  writeFileSync(join(folder, "results.csv"), sheet("count", others));
  writeFileSync(join(folder, "later.csv"), sheet("count,note", { P3: P3.map((count) => `${count},1`) }));
  writeFileSync(join(folder, "map.csv"), sheet("gene", GENES));
});
test.afterAll(() => rmSync(folder, { recursive: true }));

const tablesAt = (url, heatMap = {}) => ({
  sheets: ["map", "results", "later"].map((name) => ({ source: `${url}/${name}.csv` })),
  heatMap: { table: `${url}/results.csv`, column: "count", ...heatMap },
});

test("every well of a screen takes its colour from one scale", async ({ page, app, host }) => {
  const { url } = await host(folder);
  await page.setViewportSize({ width: 480, height: 320 });
  await app.open(`${url}/plates.csv`, { view: { layers: [{ tables: tablesAt(url, { opacity: 1 }) }] } });
  const screen = await app.screen();
  const points = Array.from({ length: 24 * 16 }, (_, i) => [10 + 20 * (i % 24), 10 + 20 * Math.floor(i / 24)]);
  const picked = await page.evaluate(
    (all) => Promise.all(all.map(([x, y]) => window.viewer.pick(x + 0.5, y + 0.5))),
    points,
  );
  const seen = new Set();
  for (const [i, [pick]] of picked.entries()) {
    if (!pick) continue;
    const [plate, row, column] = pick.image.split("/");
    const hex = interpolateViridis((COUNTS[plate][WELLS.indexOf(row + column)] - 9) / (500 - 9));
    const apart = screen
      .at(...points[i])
      .map((part, at) => Math.abs(part - Number.parseInt(hex.substr(1 + 2 * at, 2), 16)));
    expect(Math.max(...apart), pick.image).toBeLessThanOrEqual(3);
    seen.add(pick.image);
  }
  expect(seen.size).toBe(24);
});

test("controls from another sheet give scores, quality, hits and a search, and the link keeps them", async ({
  page,
  app,
  host,
}) => {
  const { url } = await host(folder);
  await page.setViewportSize({ width: 900, height: 640 });
  await app.open(`${url}/plates.csv`, { controls: true, view: { layers: [{ tables: tablesAt(url) }] } });
  const drawer = page.getByRole("region", { name: "Screening results" });
  const rows = drawer.locator("tbody tr");
  await page.getByLabel("Normalisation of each plate").selectOption({ label: "Percent of control" });
  await page.getByRole("button", { name: "Quality", exact: true }).click();
  // 1 − 3 (√8 + √2) / 90, and −90 / √10.
  await expect(rows.first().locator("td")).toContainText(["P1", "0.859", "-28.5", "2.83"]);
  await drawer.getByRole("button", { name: "Z′" }).click();
  await expect(rows).toContainText([/^P2/, /^P1/, /^P3.*No negative controls/]);

  await drawer.getByRole("radio", { name: "Hits" }).check();
  await expect(drawer).toContainText("No score for P3: no negative control has a value.");
  await expect(rows).toHaveText(["1P2A3250500=1+1", "2P1A23030TP53", "3P2B24080TP53"]);
  await drawer.getByLabel("Hits at or below").fill("35");
  await page.keyboard.press("Enter");
  await expect(rows).toHaveCount(2);
  await expect(page).toHaveURL(/below/);
  await page.reload();
  await rows.nth(1).click();
  await expect(page.getByRole("navigation")).toContainText(/P1.*A2/);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    drawer.getByLabel("Save the hits as CSV").click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toBe(
    "\ufeffRank,Plate,Well,Percent of control,count (mean),gene\r\n1,P2,A3,250,500,'=1+1\r\n2,P1,A2,30,30,TP53\r\n",
  );

  await page.getByLabel("Find a gene or compound").fill("tp53");
  await expect(page.getByRole("listbox").getByRole("option")).toHaveText([/^TP532 wells/, /^TP53BP11 well/]);
  await page.keyboard.press("Enter");
  await expect(page.getByText("With the nearest 4 of 4 negative and 4 of 4 positive controls.")).toBeVisible();
  expect((await app.state()).plate.wells.join(" ")).toBe(
    "P1/A/2 P1/A/1 P1/B/1 P1/A/4 P1/B/4 P2/B/2 P2/B/1 P2/A/1 P2/B/4 P2/A/4",
  );
  expect(await app.problems()).toEqual([]);
});

test("a link takes the named controls, and its local sheets are restored by files of one name", async ({
  page,
  app,
  host,
}) => {
  const { url } = await host(folder);
  await page.setViewportSize({ width: 400, height: 640 });
  const sheets = [`${url}/map.csv`, "local:out.csv"].map((source) => ({ source }));
  const tables = { sheets, heatMap: { table: "local:out.csv", column: "count", normalize: "robustZ" } };
  await app.open(`${url}/plates.csv`, { controls: true, view: { layers: [{ tables, screening: { panel: "hits" } }] } });
  const drawer = page.getByRole("region", { name: "Screening results" });
  const texts = ["P1", "P2", "P3", "P2"].map((plate) => sheet("count", { [plate]: COUNTS[plate] }));
  await drawer.evaluate((target, all) => {
    const dataTransfer = new DataTransfer();
    for (const text of all) dataTransfer.items.add(new File([text], "out.csv"));
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, composed: true, cancelable: true }));
  }, texts);
  await expect(drawer).toContainText("among 16 samples");
  await expect(drawer).toContainText("No controls were found on P3");
  expect(await app.problems()).toEqual([]);

  const side = page.getByRole("button", { name: "Side panel" });
  await expect(side).toHaveAttribute("aria-expanded", "false");
  await side.click();
  await expect(page.getByText("From 3 sheets")).toBeVisible();
  expect((await app.state()).layers[0].tables.sheets).toHaveLength(4);
});
