// How each picture of the guide is set up. Where the guide names a control, the picture is made by using it.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { zarrscope } from "../support/command";
import { FOLDER_PAGES } from "../support/folder-pages";
import { serveBuckets } from "../support/s3-server";
import { linkExampleData, writeExamplePages } from "./examples";
import { examplesIn } from "./markdown";
import { SCREEN_PICTURES } from "./screen-pictures";
import type { Studio } from "./studio";

const SAMPLE = resolve("dist/app/sample.zarr");
// Real data, credited in docs/guide/pictures/CREDITS.txt.
const NUCLEI = "plate-cardiomyocytes/20200812-CardiomyocyteDifferentiation14-Cycle1_mip.zarr";
const VOLUME = "n5-bdv-volume/image.xml";
const STACK = "idr-6001240/6001240_labels_v0.5.zarr";
const CONTROL = "bf2raw-nuclei/xy_8bit__nuclei_PLK1_control.ome.zarr";
const INHIBITED = "bf2raw-nuclei/xy_8bit__nuclei_PLK1_inhibition.ome.zarr";

async function openSample({ open, call, idle, sample }: Studio, path: string): Promise<void> {
  await open(sample);
  await call("focus", path);
  await idle();
}

async function drag({ page, at }: Studio, from: [number, number], to: [number, number]): Promise<void> {
  await page.mouse.move(...(await at(...from)));
  await page.mouse.down();
  await page.mouse.move(...(await at(...to)), { steps: 3 });
  await page.mouse.up();
}

async function colourNuclei({ page, button, fold }: Studio): Promise<void> {
  await button("Show labels").click();
  await page.getByLabel("Colour nuclei by").selectOption({ label: "state" });
  await page.getByLabel("Opacity of nuclei in percent").last().fill("100");
  await page.keyboard.press("Tab");
  await fold("Plate", "Channels");
}

/** Runs the example of the guide that holds this text. */
async function showExample({ page, folder, host, dist }: Studio, text: string): Promise<void> {
  const example = examplesIn(["docs/guide/embedding.md"]).find(({ code }) => code.includes(text));
  linkExampleData(folder);
  const data = await host(folder);
  await writeExamplePages([example], folder, { data, dist });
  await page.goto(`${data}/0.html`);
}

export const PICTURES: Record<string, (studio: Studio) => Promise<unknown>> = {
  ...SCREEN_PICTURES,

  "tour-plate": ({ open, sample }) => open(sample),

  async "tour-heat-map"({ page, open, sample, button, fold }) {
    await open(sample);
    await button("Show tables").click();
    await page.getByLabel("Heat map").selectOption({ label: "percent_condensed" });
    await fold("Channels");
  },

  async "tour-labels"(studio) {
    await studio.open(studio.sample);
    await studio.page.mouse.dblclick(...(await studio.at(0.436, 0.59)));
    await colourNuclei(studio);
  },

  async "tour-table"(studio) {
    const { page, button } = studio;
    await openSample(studio, "C/3");
    await colourNuclei(studio);
    await button("Table nuclei").click();
    await button("area_um2").click();
    await studio.settle();
    await page.getByRole("row").nth(3).click();
    await studio.settle();
  },

  async start({ page, dist }) {
    await page.goto(`${dist}/app/`);
    await page.getByText("On this computer").waitFor();
  },

  async folder({ page, folder, host, open }) {
    const slides = [1, 2, 3, 4, 5].map((number) => `slide-0${number}.zarr/`);
    const body = Buffer.from(
      FOLDER_PAGES.nginx("/histology/", [...slides, "pilot/", "overview-scan.ozx", "layout.csv"]),
    );
    const listing = { status: 200, headers: { "content-type": "text/html" }, body };
    await page.setViewportSize({ width: 1000, height: 480 });
    await open(`${await host(folder, { alter: (path) => (path === "/histology/" ? listing : undefined) })}/histology/`);
  },

  async "side-by-side"({ open, corpus }) {
    await open([await corpus(CONTROL), await corpus(INHIBITED)], { sideBySide: true });
  },

  async keys({ page, folder, keep, open, button }) {
    mkdirSync(join(folder, "lab"));
    await open(`${keep(await serveBuckets(folder)).url}/lab/plate.zarr`);
    await button("Enter keys…").click();
    await page.getByLabel("Access key ID").fill("EXAMPLEKEYID");
    await page.getByLabel("Secret access key").fill("an example, and no secret");
  },

  async "sheet-columns"({ page, open, sample, button }) {
    const rows = [
      "Well,Site,ObjectNumber,Area",
      ",,,µm²",
      "B03,0,1,11.5",
      "B03,0,2,OVRFLW",
      "B03,1,1,31.5",
      "B03,7,1,41.5",
    ];
    await open(sample);
    await button("Show tables").click();
    const file = { name: "nuclei.csv", mimeType: "text/csv", buffer: Buffer.from(rows.join("\n")) };
    await page.locator('input[type="file"][accept*=".csv"]').setInputFiles(file);
    await button("Columns of nuclei.csv").click();
  },

  async well(studio) {
    await openSample(studio, "B/3");
    await studio.page.mouse.move(...(await studio.at(0.8, 0.62)));
  },

  async compare({ page, open, sample }) {
    await open(sample);
    await page.getByLabel("Go to well").fill("A4, B4, C4, D4");
    await page.keyboard.press("Enter");
  },

  async "heat-map"({ page, open, sample, fold }) {
    await open(sample);
    await page.getByLabel("Heat map").selectOption({ label: "area_um2" });
    await fold("Channels");
  },

  async "large-plate"({ folder, host, open }) {
    const plate = join(folder, "384-wells.zarr");
    const rows = [..."ABCDEFGHIJKLMNOP"];
    const columns = Array.from({ length: 24 }, (_, i) => String(i + 1));
    const wells = [];
    for (const [rowIndex, row] of rows.entries()) {
      cpSync(join(SAMPLE, "A/zarr.json"), join(plate, row, "zarr.json"));
      for (const [columnIndex, column] of columns.entries()) {
        symlinkSync(join(SAMPLE, rows[rowIndex >> 2], columns[columnIndex >> 2]), join(plate, row, column));
        wells.push({ path: `${row}/${column}`, rowIndex, columnIndex });
      }
    }
    const root = JSON.parse(readFileSync(join(SAMPLE, "zarr.json"), "utf8"));
    const named = (names: string[]) => names.map((name) => ({ name }));
    Object.assign(root.attributes.ome.plate, { rows: named(rows), columns: named(columns), wells });
    writeFileSync(join(plate, "zarr.json"), JSON.stringify(root));
    const { status, stderr } = await zarrscope("index", plate);
    if (status !== 0) throw new Error(stderr);
    await open(`${await host(folder)}/384-wells.zarr`);
  },

  async channels(studio) {
    await openSample(studio, "B/2/0");
    await studio.fold("Plate");
    await studio.button("Options for Actin").click();
  },

  async "as-stored"({ host, open }) {
    const url = await host("dist/app", {
      alter(path, answer) {
        if (!answer.body || !path.endsWith("zarr.json")) return undefined;
        return { ...answer, body: Buffer.from(String(answer.body).replace(/"end": ?\d+/g, '"end":65535')) };
      },
    });
    await open(`${url}/sample.zarr/B/2`);
  },

  async planes({ page, open, corpus }) {
    await open(await corpus(VOLUME));
    await page.getByRole("region", { name: "Planes" }).getByRole("radio", { name: "All" }).check();
  },

  async projection({ open, corpus }) {
    const channels = { 0: { color: "#ff00ff", window: [300, 3600] }, 1: { color: "#00ff00", window: [150, 2000] } };
    const projection = { axis: "z", from: 100, to: 140, mode: "max" };
    await open(await corpus(STACK), { projection, interpolation: "smooth", layers: [{ channels }] });
  },

  async ruler(studio) {
    await studio.open(await studio.corpus(CONTROL));
    await studio.button("Ruler").click();
    await drag(studio, [0.353, 0.43], [0.492, 0.43]);
  },

  async labels({ open, corpus, fold }) {
    const layer = { channels: { 0: { color: "#ffffff" } }, labels: { nuclei: { visible: true, colorBy: "area" } } };
    await open(`${await corpus(NUCLEI)}/B/03/0`, { camera: { center: [230, 175], scale: 0.5 }, layers: [layer] });
    await fold("Channels");
  },

  async table({ page, open, corpus, fold, button, settle }) {
    const layer = { channels: { 0: { color: "#ffffff" } }, labels: { nuclei: { visible: true, outline: true } } };
    await page.setViewportSize({ width: 1100, height: 700 });
    await open(`${await corpus(NUCLEI)}/B/03/0`, { camera: { center: [230, 175], scale: 0.4 }, layers: [layer] });
    await fold("Channels", "Labels");
    await button("Table nuclei").click();
    await page.getByLabel("Horizontal axis").selectOption({ label: "area" });
    await page.getByLabel("Vertical axis").selectOption({ label: "mean_intensity" });
    await settle();
  },

  async sheet({ page, open, sample, fold, call }) {
    const [{ code }] = examplesIn(["docs/guide/labels-and-tables.md"]);
    await open(sample);
    await fold("Channels", "Labels");
    await page
      .getByLabel("Add a CSV or TSV file")
      .setInputFiles({ name: "layout.csv", mimeType: "text/csv", buffer: Buffer.from(code) });
    await page.getByText("rows matched").waitFor();
    await call("focus", "B/2");
    const { camera } = await call("getState");
    await call("setState", { camera: { scale: camera.scale * 2.4 } });
  },

  async export({ page, open, corpus, button }) {
    await open(await corpus(VOLUME));
    await button("Export").click();
    await page.getByRole("dialog").waitFor();
  },

  async region(studio) {
    await studio.open(await studio.corpus(VOLUME));
    await studio.button("Export").click();
    await studio.button("Select a region…").click();
    await drag(studio, [0.6, 0.64], [0.87, 0.92]);
    await studio.page.getByRole("dialog").waitFor();
  },

  async link(studio) {
    await studio.page.context().grantPermissions(["clipboard-write"]);
    await studio.page.setViewportSize({ width: 1000, height: 400 });
    await openSample(studio, "D/2/1");
    await studio.button("Copy link").click();
  },

  async inspector({ page, open, corpus, button }) {
    await open(await corpus(NUCLEI));
    await button("Inspector").click();
    await button("Check the whole store").click();
    await page.getByText(/valid OME-Zarr/i).waitFor();
  },

  async "will-not-open"({ page, host, open }) {
    const closed = await host("dist/app", {
      alter: (_, answer) => ({ ...answer, headers: { ...answer.headers, "access-control-allow-origin": undefined } }),
    });
    await page.setViewportSize({ width: 1000, height: 400 });
    await open(`${closed}/sample.zarr`);
  },

  async retry({ host, open }) {
    const failing = await host("dist/app", {
      alter: (path) => (/\/(C\/[56]|D\/\d)\//.test(path) ? { status: 401 } : undefined),
    });
    await open(`${failing}/sample.zarr`);
  },

  async notebook({ page, dist, sample, folder, host }) {
    await page.setViewportSize({ width: 1000, height: 560 });
    writeFileSync(join(folder, "index.html"), '<!doctype html><body style="margin: 0"><div></div>');
    await page.goto(`${await host(folder)}/`);
    const traits = {
      source: sample,
      state: { layers: [{ labels: { nuclei: { visible: true } } }] },
      selection: { well: "B/3" },
    };
    // As text, since tsx would add helpers of its own to these functions.
    await page.evaluate(`import("${dist}/lib/widget.js").then(({ default: { render } }) => new Promise((answered) => {
      const traits = ${JSON.stringify(traits)};
      const model = { get: (name) => traits[name], set() {}, save_changes: answered, on() {}, off() {} };
      render({ model, el: document.querySelector("div") });
    }))`);
  },

  async embedded(studio) {
    await studio.page.setViewportSize({ width: 1000, height: 600 });
    await showExample(studio, "<zarr-scope");
    await studio.page.addStyleTag({
      content: "body { padding: 0 24px; font-family: sans-serif; background: #dde3ea }",
    });
    await studio.page.evaluate(() =>
      customElements.whenDefined("zarr-scope").then(() => document.querySelector("zarr-scope").viewer.idle()),
    );
  },

  async deck(studio) {
    await showExample(studio, "ScatterplotLayer");
    await studio.page.waitForFunction(() => window.ended);
    await studio.page.evaluate(() => window.ended.viewer.idle());
  },
};
