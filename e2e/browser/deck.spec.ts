// A portal's own deck.gl layers, from the packed tarball installed outside the checkout.
import { resolve } from "node:path";
import { build } from "vite";
import { test as base, expect } from "../support/drawing";
import { addDeck, pack, run, write } from "../support/installed-package";
import { channel, range } from "../support/synthetic";
import { decodePng } from "../support/test";

const SIZE = { width: 400, height: 320 };
const PIXEL = 0.325;
/** The one bright pixel of each field. */
const CELL = { x: 40, y: 21 };

const test = base.extend({
  portal: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const packed = pack();
      const project = packed.install();
      addDeck(project);
      write(project, {
        "index.html":
          '<body style="margin:0"><div style="height:100vh"></div><script type="module" src="main.js"></script>',
        "main.js": `import { PolygonLayer, ScatterplotLayer } from "@deck.gl/layers";
        import { createViewer } from "zarrscope/deck";
        Object.assign(window, { PolygonLayer, ScatterplotLayer });
        window.viewer = createViewer(document.querySelector("div"), { controls: false });`,
      });
      await build({ root: project, configFile: false, logLevel: "error", base: "./", build: { minify: false } });
      await use(project);
      packed.remove();
    },
    { scope: "worker", timeout: 120_000 },
  ],
  openPortal: async ({ portal, page, host, app }, use) => {
    await use(async (source, view = {}) => {
      await page.goto(`${(await host(portal)).url}/dist/`);
      await page.waitForFunction(() => window.viewer);
      await app.call("open", source);
      await app.set(view);
    });
  },
});

// One worker packs once.
test.describe.configure({ mode: "default" });
test.use({ viewport: SIZE });

/** The middle of what a colour's channel holds, in CSS pixels. */
function centroid(screen, channelIndex) {
  const sum = { x: 0, y: 0, weight: 0 };
  for (const y of range(screen.height))
    for (const x of range(screen.width)) {
      const weight = screen.at(x, y)[channelIndex];
      sum.x += weight * (x + 0.5);
      sum.y += weight * (y + 0.5);
      sum.weight += weight;
    }
  return [sum.x / sum.weight, sum.y / sum.weight];
}

const blueField = (corner) => ({
  shape: [64, 64],
  scale: [PIXEL, PIXEL],
  translation: [corner, corner],
  channels: [channel("0000FF")],
  value: ({ x, y }) => (x === CELL.x && y === CELL.y ? 255 : 0),
});

test("a million cells stay within half a pixel of theirs at full zoom in a plate's last well", async ({
  app,
  page,
  stores,
  openPortal,
}) => {
  const fields = [blueField(0), blueField(6000)];
  await openPortal(stores.plate("plate", { rows: 16, columns: 24, wells: { "A/1": fields, "P/24": fields } }));
  await app.call("focus", "P/24/1");
  const { center } = (await app.state()).camera;
  const cell = [center[0] + (CELL.x + 0.5 - 32) * PIXEL, center[1] + (CELL.y + 0.5 - 32) * PIXEL];
  const { sx, sy, tx, ty } = await app.call("imageToWorld", "P/24/1");
  expect([sx * (CELL.x + 0.5) + tx, sy * (CELL.y + 0.5) + ty]).toEqual(cell.map((at) => expect.closeTo(at, 6)));
  const scale = PIXEL / 256;
  // In float32 alone, the cell would be several pixels off.
  expect(Math.hypot(...cell.map((at) => Math.fround(at) - at)) / scale).toBeGreaterThan(2);
  await app.set({ camera: { center: [cell[0] + 31.3 * scale, cell[1] - 17.6 * scale], scale } });

  await page.evaluate(([x, y]) => {
    const length = 1_000_000;
    const value = Float64Array.from({ length: 2 * length }, (_, i) =>
      i % 2 ? (y * (i >> 1)) / length : (x * ((i >> 1) % 1000)) / 1000,
    );
    value.set([x, y], 2 * (length - 1));
    const data = { length, attributes: { getPosition: { value, size: 2 } } };
    const look = { getRadius: 20, radiusUnits: "pixels", getFillColor: [255, 0, 0] };
    window.viewer.setDeckLayers([new ScatterplotLayer({ id: "cells", data, pickable: true, ...look })]);
  }, cell);
  await app.idle();
  const screen = await app.screen();
  const expected = [SIZE.width / 2 - 31.3, SIZE.height / 2 + 17.6];
  const dot = centroid(screen, 0);
  // The dot hides some of the bright pixel, so red counts towards that too.
  const pixel = centroid({ ...screen, at: (x, y) => [screen.at(x, y)[0] + screen.at(x, y)[2]] }, 0);
  for (const axis of [0, 1]) {
    expect(Math.abs(dot[axis] - expected[axis])).toBeLessThan(0.05);
    expect(Math.abs(dot[axis] - pixel[axis])).toBeLessThan(0.5);
  }
  const picked = await page.evaluate(([x, y]) => {
    const { index, layer, coordinate } = window.viewer.pickDeckObject(x, y);
    return { index, id: layer.id, coordinate };
  }, expected);
  expect(picked).toEqual({ index: 999_999, id: "cells", coordinate: cell.map((at) => expect.closeTo(at, 5)) });
  expect(await app.problems()).toEqual([]);
});

const BLUE = [0, 0, 200];
const RED = [255, 0, 0];
const flat = (colors) => ({
  axes: "cyx",
  shape: [colors.length, 40, 40],
  channels: colors.map((color) => channel(color)),
  value: ({ c }) => (c === 0 ? 200 : 0),
});
/** World (x, y) is at (200 + 5 (x - 20), 160 + 5 (y - 20)). */
const VIEW = { camera: { center: [20, 20], scale: 0.2 } };

test.describe("on a fine screen", () => {
  test.use({ deviceScaleFactor: 1.5 });

  test("layers hear of hovers and clicks, highlight, and are in snapshots", async ({
    app,
    page,
    stores,
    openPortal,
  }) => {
    // Five channels add in a float target.
    await openPortal(stores.image("a", flat(Array(5).fill("0000FF"))), VIEW);
    await page.evaluate(() => {
      window.heard = [];
      const hear =
        (kind) =>
        ({ object }) =>
          void window.heard.push(`${kind} ${object?.name}`);
      const polygon = [
        [24, 24, 7],
        [30, 24, 7],
        [30, 30, 7],
        [24, 30, 7],
      ];
      window.viewer.setDeckLayers([
        false,
        [
          new PolygonLayer({
            id: "areas",
            data: [{ name: "square", polygon }],
            stroked: false,
            getFillColor: [255, 0, 0],
            pickable: true,
            autoHighlight: true,
            highlightColor: [0, 255, 0, 255],
            onHover: hear("hover"),
            onClick: hear("click"),
          }),
        ],
      ]);
    });
    await app.idle();
    const at = async (x, y) => (await app.screen()).at(1.5 * x, 1.5 * y);
    expect([await at(218, 200), await at(222, 200)]).toEqual([BLUE, RED]);
    const nameAt = (x, y) => page.evaluate(([x, y]) => window.viewer.pickDeckObject(x, y)?.object.name, [x, y]);
    expect([
      await nameAt(219.4, 200),
      await nameAt(220.4, 200),
      await nameAt(230, 179.4),
      await nameAt(230, 180.4),
    ]).toEqual([undefined, "square", undefined, "square"]);

    const bytes = await page.evaluate(async () => [
      ...new Uint8Array(await (await window.viewer.snapshot({ pixelRatio: 3 })).arrayBuffer()),
    ]);
    const snapshot = decodePng(bytes);
    expect([snapshot.at(659, 600), snapshot.at(660, 600), snapshot.at(700, 539), snapshot.at(700, 540)]).toEqual([
      BLUE,
      RED,
      BLUE,
      RED,
    ]);

    await page.mouse.click(235, 195);
    await expect.poll(() => at(222, 200)).toEqual([0, 255, 0]);
    await page.mouse.move(150, 100);
    await expect.poll(() => at(222, 200)).toEqual(RED);
    expect(new Set(await page.evaluate(() => window.heard))).toEqual(
      new Set(["hover square", "click square", "hover undefined"]),
    );
  });
});

test("layers load their data, outlive the context, and fail alone", async ({ app, page, stores, openPortal }) => {
  await openPortal(stores.image("a", flat(["0000FF"])), VIEW);
  await page.evaluate(() => {
    const data = URL.createObjectURL(new Blob(['[{ "position": [20, 20] }]'], { type: "application/json" }));
    window.dot = new ScatterplotLayer({ id: "dot", data, getRadius: 2, getFillColor: [255, 0, 0] });
    const broken = new ScatterplotLayer({ id: "broken", data: [null], getPosition: ({ x }) => x });
    const absent = new ScatterplotLayer({ id: "absent", data: "absent.json" });
    window.all = [broken, absent, window.dot];
    window.viewer.setDeckLayers(window.all);
  });
  const colours = async () => {
    await app.idle();
    const screen = await app.screen();
    return [screen.at(208, 160), screen.at(212, 160)];
  };
  expect(await colours()).toEqual([RED, BLUE]);
  const failed = async () => (await app.problems()).map(({ code, path }) => `${code} ${path}`).sort();
  expect(await failed()).toEqual(["deck_layer_failed absent", "deck_layer_failed broken"]);
  await page.evaluate(() => window.viewer.setDeckLayers(window.all));
  expect([await colours(), await failed()]).toEqual([
    [RED, BLUE],
    ["deck_layer_failed absent", "deck_layer_failed broken"],
  ]);

  await page.evaluate(() => window.viewer.setDeckLayers([]));
  expect(await colours()).toEqual([BLUE, BLUE]);
  await page.evaluate(() => window.viewer.setDeckLayers([window.dot]));
  expect(await colours()).toEqual([RED, BLUE]);
  await page.locator("canvas").evaluate((canvas) => {
    canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
    return new Promise((resolve) => canvas.addEventListener("webglcontextlost", resolve));
  });
  expect(await colours()).toEqual([RED, BLUE]);
  expect(await app.problems()).toEqual([]);
  await expect(app.call("setDeckLayers", [{ id: "plain" }])).rejects.toThrow(/list of layers/);
});

test("the entry imports on a server, and its types hold with the features' keys", ({ portal }) => {
  write(portal, {
    "server.js": 'console.log(Object.keys(await import("zarrscope/deck")).join())',
    "typed.ts": `import { ScatterplotLayer } from "@deck.gl/layers";
    import { createViewer, type DeckViewer } from "zarrscope/deck";
    const viewer: DeckViewer = createViewer(document.body, { state: { ruler: null, layers: [{ tables: { open: "a" } }] } });
    viewer.setDeckLayers([new ScatterplotLayer({ id: "a" })]);
    export const opacity: number = viewer.getState().layers[0].labels.cells.opacity;
    export const id: string = (await viewer.pick(0, 0))[0].labels.cells.id;
    // @ts-expect-error
    viewer.setDeckLayers([{ id: "a" }]);`,
  });
  expect(run(portal, "node", "server.js").trim()).toBe("createViewer");
  const flags = "--noEmit --strict --target es2022 --module esnext --moduleResolution bundler --skipLibCheck";
  expect(run(portal, resolve("node_modules/.bin/tsc"), "typed.ts", ...flags.split(" "))).toBe("");
});
