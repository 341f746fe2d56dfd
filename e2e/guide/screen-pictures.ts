// The pictures of the guide's page on screens.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { zarrscope } from "../support/command";
import type { Studio } from "./studio";

const SHEETS = ["barcodes", "plate-maps", "results"];

async function openWithSheets({ dist, open }: Studio, column?: string): Promise<void> {
  const folder = `${dist}/app/sample-screen`;
  const sheets = SHEETS.map((name) => ({ source: `${folder}/${name}.csv` }));
  const heatMap = column ? { table: `${folder}/results.csv`, column } : null;
  await open(`${folder}/plates.csv`, { layers: [{ tables: { sheets, heatMap } }] });
}

export const SCREEN_PICTURES: Record<string, (studio: Studio) => Promise<unknown>> = {
  async screen({ page, dist, open }) {
    await open(`${dist}/app/sample-screen/plates.csv`);
    await page.getByLabel("Group by").selectOption("batch");
  },

  async hits(studio) {
    await openWithSheets(studio, "cell_count");
    await studio.fold("Screen", "Channels");
    await studio.page.getByLabel("Normalisation of each plate").selectOption("bScore");
    await studio.button("Hits").click();
  },

  async quality(studio) {
    await openWithSheets(studio, "percent_condensed");
    await studio.fold("Screen", "Channels");
    await studio.button("Quality").click();
  },

  async search(studio) {
    await openWithSheets(studio);
    await studio.fold("Screen", "Channels");
    await studio.page.getByRole("combobox", { name: "Find a gene" }).fill("CPD-007");
    await studio.page.keyboard.press("Enter");
    await studio.settle();
  },

  async "large-screen"({ folder, host, open }) {
    cpSync("dist/app/sample-screen", folder, { recursive: true });
    const lines = Array.from({ length: 240 }, (_, i) => `P${i + 1},P${(i % 6) + 1}.ome.zarr,${Math.floor(i / 60) + 1}`);
    writeFileSync(join(folder, "screen.csv"), ["name,path,week", ...lines].join("\n"));
    await zarrscope("index", join(folder, "screen.csv"));
    await open(`${await host(folder)}/screen.csv`, { plate: { groupBy: "week" } });
  },
};
