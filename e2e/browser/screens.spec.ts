import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { launchOptions } from "../support/chromium";
import { zarrscope } from "../support/command";
import { channel, fullPlate, put, range, writeImage, writePlate } from "../support/synthetic";
import { test as base, decodePng, expect } from "../support/test";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  folder: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

const RGB = ["FF0000", "00FF00", "0000FF"];

/** A page of the library's own, beside the data in `folder`. */
async function openPortal(page, url, folder, body) {
  symlinkSync(join(process.cwd(), "dist/lib"), join(folder, "lib"));
  const script = `import { createViewer } from "./lib/index.js"; window.createViewer = createViewer;`;
  put(
    join(folder, "index.html"),
    `<!doctype html><body style="margin:0">${body}<script type="module">${script}</script>`,
  );
  await page.goto(`${url}/`);
  await page.waitForFunction(() => window.createViewer);
}

test("an indexed plate opens in under 100 requests on any screen, and zooms to its fields", async ({
  browser,
  site,
  host,
  folder,
}) => {
  const field = { axes: "cyx", shape: [3, 64, 64], chunks: [1, 64, 64], channels: RGB.map((color) => channel(color)) };
  const fields = range(9).map(() => ({ ...field, value: ({ c, x }) => 60 * c + 40 + (x % 2) * 20 }));
  const plate = join(folder, "p.zarr");
  const full = fullPlate(8, 12, (well) => (well === 0 ? fields : null));
  writePlate(plate, full);
  for (const path of Object.keys(full.wells).slice(1)) symlinkSync(join(plate, "A/1"), join(plate, path));
  expect((await zarrscope("index", plate)).status).toBe(0);
  for (const [width, height, deviceScaleFactor] of [
    [1512, 860, 2],
    [900, 600, 3],
    [3840, 2160, 1],
  ]) {
    const { url, log } = await host(folder);
    const page = await browser.newPage({ viewport: { width, height }, deviceScaleFactor });
    await page.goto(`${site}?controls=false&source=${url}/p.zarr`);
    await page.waitForFunction(() => window.viewer);
    await page.evaluate(() => window.viewer.idle());
    expect(log.length).toBeLessThan(100);
    expect(await page.evaluate(() => window.viewer.problems())).toEqual([]);
    const clip = { x: width / 2 + height / 16, y: height / 2 + height / 16, width: 8, height: 1 };
    const row = async () => {
      const shot = decodePng(await page.screenshot({ clip }));
      return [...new Set(range(shot.width).map((x) => String(shot.at(x, 0))))].sort();
    };
    expect(await row()).toEqual(["50,110,170"]);
    if (deviceScaleFactor === 3) {
      await page.evaluate(() => window.viewer.focus("D/6").then(window.viewer.idle));
      expect(await row()).toEqual(["40,100,160", "60,120,180"]);
    }
    await page.close();
  }
});

for (const ratio of [1.25, 1.5]) {
  test(`at ${100 * ratio}% display scaling a chequer stays black and white, at any size and place`, async ({
    host,
    folder,
  }) => {
    writeImage(join(folder, "a.zarr"), {
      shape: [512, 512],
      channels: [channel()],
      value: ({ x, y }) => ((x + y) % 2) * 255,
    });
    const options = launchOptions();
    const args = [...options.args, `--force-device-scale-factor=${ratio}`, "--window-size=500,500"];
    const browser = await chromium.launch({ ...options, args });
    const page = await browser.newPage({ viewport: null });
    await openPortal(page, (await host(folder)).url, folder, `<div id="box" style="position:absolute"></div>`);
    for (const [left, width] of [
      [0, 200],
      [0, 201],
      [1, 202],
      [3, 203],
      [2.4, 150.3],
      [1, 150.3],
    ]) {
      await page.evaluate(
        async ([start, side, scale]) => {
          Object.assign(box.style, { left: `${start}px`, top: `${start}px`, width: `${side}px`, height: `${side}px` });
          const state = { camera: { center: [255.7, 255.7], scale } };
          window.viewer ??= createViewer(box, { source: "a.zarr", controls: false, state });
          await viewer.idle();
        },
        [left, width, ratio],
      );
      const shot = decodePng(await page.screenshot());
      const along = (dx, dy) => range(170).map((i) => shot.at(10 + i * dx, 10 + i * dy)[0]);
      for (const line of [along(1, 0), along(0, 1)])
        expect(new Set(line.slice(1).map((value, i) => Math.abs(value - line[i]))), `${[left, width]}`).toEqual(
          new Set([255]),
        );
    }
    await browser.close();
  });
}

test.describe("short of graphics memory", () => {
  test.use({ viewport: { width: 1040, height: 1040 } });
  /** Each level has its own brightness. Tiles of 350 pixels take slots of 512. */
  function writeChannels(folder) {
    const levels = [1, 2, 4].map((step) => ({ shape: [8, 1400 / step, 1400 / step], scale: [1, step, step] }));
    const plain = { zarr_format: 2, compressor: null, fill_value: 0, order: "C", dtype: "<f4", chunks: [1, 350, 350] };
    const channels = range(8).map(() => channel("FFFFFF", 0, 255));
    writeImage(folder, {
      axes: "cyx",
      levels: levels.map((level) => ({ ...level, shape: [0, 0, 0] })),
      channels,
      chunks: [1, 1, 1],
      value: () => 0,
    });
    for (const [level, { shape }] of levels.entries()) {
      put(join(folder, `${level}/.zarray`), { ...plain, shape });
      put(join(folder, `${level}/chunk`), new Float32Array(350 * 350).fill(10 + 5 * level));
      const side = shape[1] / 350;
      for (const i of range(8 * side * side))
        symlinkSync("chunk", join(folder, `${level}/${i % 8}.${(i >> 3) % side}.${Math.floor((i >> 3) / side)}`));
    }
  }
  async function greysOf(app) {
    const screen = await app.screen();
    return [...new Set(range(400).map((i) => screen.at(20 + 50 * (i % 20), 20 + 50 * Math.floor(i / 20))[0]))];
  }
  const refuseAbove = (pages) => {
    const real = WebGL2RenderingContext.prototype.texStorage3D;
    WebGL2RenderingContext.prototype.texStorage3D = function (...args) {
      if (args[5] <= (window.mostPages ?? pages)) real.apply(this, args);
    };
  };
  const view = { camera: { center: [699.5, 699.5], scale: 1.3 } };
  const codesOf = async (app) => (await app.problems()).map(({ code }) => code);

  test("a small device steps down a level, as the slots demand", async ({ app, page, host, folder }) => {
    writeChannels(join(folder, "a.zarr"));
    // Level 0 has 60 MiB of samples, and takes 128 MiB of slots.
    await page.addInitScript(() => Object.defineProperty(navigator, "deviceMemory", { value: 2 }));
    await app.open(`${(await host(folder)).url}/a.zarr`, { view });
    expect([await greysOf(app), await codesOf(app)]).toEqual([[120], ["detail_reduced"]]);
  });

  test("so does a view that the driver refuses, and no memory at all is an error", async ({
    app,
    page,
    host,
    folder,
  }) => {
    writeChannels(join(folder, "a.zarr"));
    const source = `${(await host(folder)).url}/a.zarr`;
    await page.addInitScript(refuseAbove, 10);
    await app.open(source, { view });
    expect([await greysOf(app), await codesOf(app)]).toEqual([[120], ["detail_reduced"]]);

    await page.evaluate(() => Object.assign(window, { mostPages: 0 }) && undefined);
    await app.call("open", source);
    await app.set(view);
    expect(await app.problems()).toContainEqual(
      expect.objectContaining({ severity: "error", code: "gpu_memory_full" }),
    );
    await page.evaluate(() => Object.assign(window, { mostPages: 256 }) && undefined);
    await page.getByRole("button", { name: "Retry" }).click();
    await app.idle();
    expect([await greysOf(app), await codesOf(app)]).toEqual([[80], []]);
  });
});

test("a page of 100 viewers shows each its own picture, with a few contexts and workers", async ({
  page,
  host,
  folder,
}) => {
  for (const i of range(100))
    writeImage(join(folder, `${i}.zarr`), {
      shape: [8, 8],
      channels: [channel()],
      value: ({ y }) => (y < 4 ? 50 + 2 * i : 5),
    });
  await page.addInitScript(() => {
    const real = HTMLCanvasElement.prototype.getContext;
    window.contexts = new Set();
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      const context = real.call(this, kind, ...rest);
      if (kind === "webgl2") contexts.add(context);
      return context;
    };
  });
  const boxes = range(100).map(
    (i) =>
      `<div style="position:absolute;left:${48 * (i % 10)}px;top:${48 * Math.floor(i / 10)}px;width:${40 + (i % 3) * 2}px;height:40px"></div>`,
  );
  await openPortal(page, (await host(folder)).url, folder, boxes.join(""));
  const allIdle = () => page.evaluate(() => Promise.all(viewers.map((viewer) => viewer.idle())));
  async function expectPictures(numbers) {
    await allIdle();
    const shot = decodePng(await page.screenshot());
    const at = (i, y) => shot.at(48 * (i % 10) + 20, 48 * Math.floor(i / 10) + y)[0];
    expect(numbers.map((i) => [at(i, 10), at(i, 30)])).toEqual(numbers.map((i) => [50 + 2 * i, 5]));
    expect(await page.evaluate(() => viewers.flatMap((viewer) => viewer.problems()))).toEqual([]);
  }
  await page.evaluate(() => {
    window.viewers = [...document.querySelectorAll("body > div")].map((box, i) =>
      createViewer(box, { source: `${i}.zarr`, controls: false }),
    );
  });
  await expectPictures(range(100));
  expect([await page.evaluate(() => contexts.size), page.workers().length <= 4]).toEqual([5, true]);

  await page.evaluate(async () => {
    for (const viewer of viewers.splice(0, 80)) viewer.destroy();
    const shared = [...contexts].at(-1);
    const lost = new Promise((resolve) => shared.canvas.addEventListener("webglcontextlost", resolve));
    shared.getExtension("WEBGL_lose_context").loseContext();
    await lost;
  });
  await expectPictures(range(100).slice(80));
});

test("focus in a hidden tab shows the well once the tab is opened", async ({ page, host, folder }) => {
  mkdirSync(join(folder, "p.zarr"));
  writePlate(
    join(folder, "p.zarr"),
    fullPlate(2, 2, (well) => [{ shape: [16, 16], value: () => 50 + 50 * well }]),
  );
  const tab = `<div id="box" style="display:none;width:200px;height:200px"></div>`;
  await openPortal(page, (await host(folder)).url, folder, tab);
  for (const [well, grey] of [
    ["B/1", 150],
    ["A/2", 100],
  ]) {
    await page.evaluate(async (path) => {
      box.style.display = "none";
      window.viewer ??= createViewer(box, { source: "p.zarr", controls: false });
      await viewer.idle();
      await viewer.focus(path);
      box.style.display = "block";
      await viewer.idle();
    }, well);
    const shot = decodePng(await page.screenshot());
    expect([shot.at(2, 2)[0], shot.at(197, 197)[0]]).toEqual([grey, grey]);
    expect((await page.evaluate(() => viewer.getState())).camera.scale).toBeCloseTo(16 / 200);
  }
});
