// Times an image of many channels, to show that its cost grows no faster than their number.
// Usage: tsx e2e/bench/channels.ts [--zarrscope SITE] [--channels 250,1000,4000] [--kinds "no omero,6 active"]
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { chromium, type Page } from "@playwright/test";
import type { Viewer } from "../../src/entries/viewer";
import { launchOptions } from "../support/chromium";
import { serve } from "../support/server";

const SIDE = 32;
/** What the image's `omero` says: nothing, or a name and a window for every channel, with few or all switched on. */
const KINDS = ["no omero", "6 active", "all active"] as const;
const CHANGES = ["open", "window", "whole state"] as const;

function writeImage(folder: string, count: number, kind: (typeof KINDS)[number]): void {
  mkdirSync(join(folder, "0"), { recursive: true });
  const put = (key: string, document: object) => writeFileSync(join(folder, key), JSON.stringify(document));
  const channels = Array.from({ length: count }, (_, i) => ({
    label: `m/z ${100 + i}`,
    color: ["FF0000", "00FF00", "0000FF"][i % 3],
    active: kind === "all active" || i < 6,
    window: { start: 0, end: 255, min: 0, max: 255 },
  }));
  const axes = [..."cyx"].map((name) => ({ name, type: name === "c" ? "channel" : "space" }));
  const datasets = [{ path: "0", coordinateTransformations: [{ type: "scale", scale: [1, 1, 1] }] }];
  put(".zgroup", { zarr_format: 2 });
  put(".zattrs", {
    multiscales: [{ version: "0.4", axes, datasets }],
    ...(kind !== "no omero" && { omero: { channels } }),
  });
  const plain = { zarr_format: 2, dtype: "|u1", compressor: null, filters: null, fill_value: 0, order: "C" };
  put("0/.zarray", { ...plain, shape: [count, SIDE, SIDE], chunks: [1, SIDE, SIDE] });
  for (let c = 0; c < count; c++) {
    const pixels = Uint8Array.from({ length: SIDE * SIDE }, (_, i) => (c + 7 * i) % 251);
    writeFileSync(join(folder, `0/${c}.0.0`), pixels);
  }
}

/** In the page: makes a change, and waits for the picture and the panels. */
async function settle({ change, controls }: { change: (typeof CHANGES)[number]; controls: boolean }) {
  const frame = () => new Promise(requestAnimationFrame);
  const page = window as { viewer?: Viewer };
  while (!page.viewer) await frame();
  const { viewer } = page;
  if (change === "window") viewer.setState({ layers: [{ channels: { 0: { window: [1, 200] } } }] });
  if (change === "whole state") viewer.setState(viewer.getState());
  await viewer.idle();
  const shadows = () => [...document.querySelectorAll("*")].flatMap(({ shadowRoot }) => shadowRoot ?? []);
  while (controls && ![document, ...shadows()].some((root) => root.querySelector(".zs-channel"))) await frame();
  await frame();
}

/** The main thread's processor time for each change, which other work on the machine hardly affects. */
async function measure(page: Page, link: string, controls: boolean): Promise<Record<string, number>> {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const started = performance.now();
  await page.goto(link);
  const figures: Record<string, number> = {};
  let before = 0;
  for (const change of CHANGES) {
    await page.evaluate(settle, { change, controls });
    figures["open, elapsed s"] ??= Number(((performance.now() - started) / 1000).toFixed(1));
    const { metrics } = await devtools.send("Performance.getMetrics");
    const spent = metrics.find(({ name }) => name === "TaskDuration")!.value;
    figures[`${change}, s`] = Number((spent - before).toFixed(2));
    before = spent;
  }
  return figures;
}

const { values } = parseArgs({
  options: {
    kinds: { type: "string", default: KINDS.join() },
    zarrscope: { type: "string", default: "dist/app" },
    channels: { type: "string", default: "250,1000,4000" },
  },
});
const folder = mkdtempSync(join(tmpdir(), "zarrscope-channels-"));
const [site, data] = [await serve(values.zarrscope), await serve(folder, { h2: true })];
const browser = await chromium.launch(launchOptions());
const rows = [];
try {
  for (const kind of KINDS.filter((name) => values.kinds.split(",").includes(name)))
    for (const channels of values.channels.split(",").map(Number)) {
      const name = `${KINDS.indexOf(kind)}-${channels}.zarr`;
      writeImage(join(folder, name), channels, kind);
      for (const controls of [false, true]) {
        const page = await browser.newPage({ viewport: { width: 800, height: 600 } });
        // The TypeScript loader names the functions that are sent to the page with a helper of its own.
        await page.addInitScript("globalThis.__name = (value) => value");
        const link = `${site.url}/?source=${data.url}/${name}&controls=${controls}`;
        rows.push({ kind, channels, controls, ...(await measure(page, link, controls)) });
        console.error(JSON.stringify(rows.at(-1)));
        await page.close();
      }
    }
} finally {
  await browser.close();
  site.close();
  data.close();
  rmSync(folder, { recursive: true });
}
console.table(rows);
