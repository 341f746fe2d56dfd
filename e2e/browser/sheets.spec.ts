import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeScreen } from "../support/screens";
import { flatField, put, writePlate } from "../support/synthetic";
import { expect, FIXTURES, test } from "../support/test";

test.use({ viewport: { width: 900, height: 640 } });

async function drop(page, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([file, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], file));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.locator(".zs-picture").dispatchEvent("drop", { dataTransfer });
}

const codesOf = async (app) => (await app.problems()).map(({ code }) => code);

test("dropped tables leave the plate open, and their columns can be chosen and are kept", async ({
  page,
  app,
  host,
}, info) => {
  const fields = (...names) => names.map((name) => ({ ...flatField(100, [0, 0]), name }));
  const wells = { "A/1": fields("0", "1"), "A/2": fields("fov3", "fov4"), "B/1": fields("0") };
  writePlate(info.outputPath("data/plate.zarr"), { rows: 2, columns: 2, wells });
  const { url } = await host(info.outputPath("data"));
  await app.open(`${url}/plate.zarr`, { controls: true });

  await drop(page, "old.xls", Buffer.from("d0cf11e0a1b11ae1", "hex"));
  await expect.poll(() => codesOf(app)).toEqual(["csv_invalid"]);
  await page.getByRole("button", { name: "Remove old.xls" }).click();
  await drop(page, "download", readFileSync(`${FIXTURES}/sheets/map.xlsx`));
  await expect(page.getByText("3 of 3 rows matched wells.")).toBeVisible();
  expect((await app.call("table", "local:download")).columns.drug).toEqual(["DMSO & water", "DMSO & water", "Taxol µ"]);
  await page.getByRole("button", { name: "Remove download" }).click();

  await drop(page, "focus.csv", "y,x,n,focus\n1,1,1,5\n1,2,1,6\n1,2,2,7\n2,1,2,8\nchecked by Ann");
  await page.getByRole("button", { name: "Columns of focus.csv" }).click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText("has no column that says what its rows describe");
  await dialog.getByLabel("Column that gives the row").selectOption("y");
  await dialog.getByLabel("Column that gives the column").selectOption("x");
  await expect.poll(() => codesOf(app)).toContain("csv_rows_repeated");
  await dialog.getByLabel("Column that gives the field").selectOption("n");
  await expect(dialog.getByLabel("First rows").locator("td:nth-child(2)")).toHaveText([
    "A/1/0",
    "A/2/fov3",
    "A/2/fov4",
    "—",
  ]);
  await dialog.getByText("1 line with notes, units or totals", { exact: true }).click();
  await expect(dialog.getByRole("row", { name: "6 checked by Ann" })).toBeVisible();
  expect((await codesOf(app)).sort()).toEqual(["csv_lines_left_out", "csv_rows_unmatched"]);
  const answers = { well: "", wellRow: "y", wellColumn: "x", fieldColumn: "n" };
  expect((await app.state()).layers[0].tables.sheets).toEqual([{ source: "local:focus.csv", answers }]);
});

test("a barcode sheet answers the question of the maps that came before it", async ({ page, app, host }, info) => {
  const folder = info.outputPath("data");
  writeScreen(folder, [{ name: "P1" }, { name: "P2", rows: 1, columns: 1 }, { name: "P3" }]);
  put(join(folder, "maps.csv"), "plate_map_name,well_position,drug\nm1,A01,x\nm1,B02,y\nm2,A01,z\n");
  const { url } = await host(folder);
  const source = `${url}/maps.csv`;
  await app.open(`${url}/plates.csv`, { controls: true, view: { layers: [{ tables: { sheets: [{ source }] } }] } });
  expect(await codesOf(app)).toContain("csv_question_open");
  await page.getByRole("dialog").getByRole("button", { name: "Later" }).click();
  await drop(page, "barcodes.csv", "Assay_Plate_Barcode,Plate_Map_Name\np1,m1\np2,m1\np3,m2\n");
  await expect(page.getByText("3 of 3 rows matched 4 wells.")).toBeVisible();
  expect((await app.call("table", source)).columns).toMatchObject({
    plate: ["P1", "P2", "P1", "P3"],
    drug: ["x", "x", "y", "z"],
  });
  expect(await codesOf(app)).not.toContain("csv_question_open");
});

test("each entry of a screen has its own stored tables", async ({ app, site, host }, info) => {
  const folder = info.outputPath("data");
  cpSync(`${FIXTURES}/labels/image.zarr`, join(folder, "image.zarr"), { recursive: true });
  put(join(folder, "list.csv"), `name,url\nS,${site}sample.zarr\nI,image.zarr\n`);
  const { url } = await host(folder);
  await app.open(`${url}/image.zarr`);
  const features = await app.call("table", "features");
  await app.open(`${url}/list.csv`);
  expect(await app.call("table", "features", "I")).toEqual(features);
  expect(await app.call("tables", "S/B/3/0")).toEqual(expect.arrayContaining(["dose_response", "nuclei"]));
  expect((await app.call("table", "dose_response", "S")).rowCount).toBe(24);
  expect((await app.call("table", "nuclei", "S/B/3/0")).columnNames).toContain("area_um2");
});
