import { interpolateViridis } from "d3-scale-chromatic";
import { sampleTable } from "../support/labels";
import { expect, test } from "../support/test";

const WELLS = [..."ABCD"].flatMap((row) => [1, 2, 3, 4, 5, 6].map((column) => `${row}/${column}`));
const bytesOf = (hex) => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

test("wells take the colour of a plate's or its images' tables, and lose it when zoomed into", async ({
  page,
  site,
  app,
}) => {
  await page.setViewportSize({ width: 480, height: 320 });
  await app.open(`${site}sample.zarr`, {
    view: { layers: [{ channels: { 0: { visible: false }, 1: { visible: false }, 2: { visible: false } } }] },
  });
  const areas = WELLS.map((well) =>
    [0, 1, 2, 3].flatMap((field) => sampleTable(`${well}/${field}/tables/nuclei`).map((row) => Number(row.area_um2))),
  );
  const cases = [
    [
      { table: "dose_response", column: "percent_condensed" },
      sampleTable("tables/dose_response").map((row) => Number(row.percent_condensed)),
    ],
    [{ table: "nuclei", column: "area_um2", statistic: "median" }, areas.map(median)],
    [{ statistic: "count" }, areas.map(({ length }) => length)],
  ];
  for (const [heatMap, values] of cases) {
    await app.set({ layers: [{ tables: { heatMap: { ...heatMap, opacity: 1 } } }] });
    const [screen, low, high] = [await app.screen(), Math.min(...values), Math.max(...values)];
    for (const [i, value] of values.entries()) {
      const wanted = bytesOf(interpolateViridis((value - low) / (high - low)));
      const shown = screen.at(40 + 80 * (i % 6), 40 + 80 * Math.floor(i / 6));
      expect(Math.max(...shown.map((part, at) => Math.abs(part - wanted[at]))), WELLS[i]).toBeLessThanOrEqual(3);
    }
  }
  await app.call("focus", "A/1");
  await app.idle();
  expect((await app.screen()).at(200, 120)).toEqual([0, 0, 0]);
  expect(await app.problems()).toEqual([]);
});

test("a dropped plate map is asked about, counted, and shown in captions, on hover and in the map", async ({
  page,
  site,
  app,
}) => {
  await page.setViewportSize({ width: 860, height: 480 });
  await app.open(`${site}sample.zarr`, { controls: true });
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    const text =
      "\ufeffMy screen\n\nWell;Treatment;Dose\nb03;<b>Taxol</b>;1,250\nc/4;Nocodazole;2,500\nZ99;Water;3,000\n";
    transfer.items.add(new File([text], "map.csv"));
    return transfer;
  });
  await page.locator(".zs-picture").dispatchEvent("drop", { dataTransfer });
  await page
    .getByRole("dialog")
    .getByRole("button", { name: /1\.25|decimal/i })
    .click();
  await expect(page.getByText("2 of 3 rows matched wells.")).toBeVisible();
  await page.getByLabel("Heat map").selectOption({ label: "Dose" });
  await expect(page.locator('[data-well="B/3"]')).toHaveCSS("fill", "rgb(68, 1, 84)");
  await expect(page.locator('[data-well="C/4"]')).toHaveCSS("fill", "rgb(253, 231, 37)");
  await app.call("focus", "B/3");
  await expect(page.getByText("B3 · <b>Taxol</b> · 1.25")).toBeVisible();
  await page.mouse.move(560, 330);
  await expect(page.getByRole("tooltip")).toContainText(/Well B3.*Treatment<b>Taxol<\/b>.*compoundDrug A/);
});
