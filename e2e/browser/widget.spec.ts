import { cpSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { test as base, expect as baseExpect, button } from "../support/drawing";
import { flatField, fullPlate, put } from "../support/synthetic";
import { decodePng } from "../support/test";

// A screenshot waits for every view to draw, which on a busy machine takes longer than usual waits allow.
const expect = baseExpect.configure({ timeout: 90_000 });

const PAGE = `<!doctype html><style>body { margin: 0; height: 3000px } button { display: none !important }</style>
<script src="notebook.js"></script><script src="anywidget.js"></script>`;

const test = base.extend({
  notebookScript: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const lib = { entry: "e2e/support/notebook-page.js", formats: ["iife"], name: "notebook" };
      const options = { configFile: false, publicDir: false, logLevel: "error", define: { "process.env": "{}" } };
      const [{ output }] = await build({ ...options, build: { lib, write: false, minify: false } });
      await use(output[0].code);
    },
    { scope: "worker" },
  ],

  /** Shows the built widget, from its text as anywidget gets it from Python. `app` fails the test on uncaught errors. */
  notebook: async ({ app: _, page, stores, notebookScript }, use) => {
    put(join(stores.folder, "index.html"), PAGE);
    put(join(stores.folder, "notebook.js"), notebookScript);
    cpSync("node_modules/anywidget/dist/index.js", join(stores.folder, "anywidget.js"));
    cpSync("dist/lib/widget.js", join(stores.folder, "widget.txt"));
    await use({
      async open(traits) {
        await page.goto(`${stores.url}/`);
        await page.evaluate(async (given) => {
          openWidget(await (await fetch("widget.txt")).text(), { state: {}, selection: {}, ...given });
          await display();
        }, traits);
        await page.waitForFunction(() => kernel.traits.state.version === 1);
      },
      set: (traits) => page.evaluate((given) => kernel.set(given), traits),
      traits: () => page.evaluate(() => kernel.traits),
      /** The red at the middle of a view's picture. */
      async middle(view = 0) {
        const { x, y, width, height } = await page.locator(".zs-picture").nth(view).boundingBox();
        const clip = { x: x + width / 2, y: y + height / 2, width: 1, height: 1 };
        return decodePng(await page.screenshot({ clip })).at(0, 0)[0];
      },
    });
  },
});

const plate = () => fullPlate(2, 2, (well) => [flatField(50 * (well + 1))]);

test.describe.configure({ timeout: 240_000 });
test.use({ viewport: { width: 760, height: 700 } });

test("source, state and selection go both ways, and the notebook keeps its keys and wheel", async ({
  notebook,
  page,
  stores,
}) => {
  const source = stores.plate("plate", plate());
  await notebook.open({ source, selection: { well: "A/2" } });
  await expect.poll(notebook.traits).toMatchObject({ selection: { well: "A/2", field: null, object: null } });
  await expect.poll(notebook.middle).toBe(100);
  expect((await page.locator(".zs-root").boundingBox()).height).toBe(560);
  await expect(button(page, "Export")).toBeVisible();

  await notebook.set({ state: { layers: [{ channels: { 0: { window: [0, 100] } } }] } });
  await expect.poll(notebook.middle).toBe(255);
  await expect.poll(notebook.traits).toMatchObject({ state: { layers: [{ source }] }, selection: { well: "A/2" } });

  await page.evaluate(() => {
    window.heard = [];
    document.addEventListener("keydown", ({ key }) => heard.push(key));
    // As JupyterLab decides whether a key is a command.
    const isSuppressed = ({ target }) => target.closest("[data-lm-suppress-shortcuts]");
    document.addEventListener("keydown", (event) => isSuppressed(event) || heard.push(event.key), true);
  });
  const picture = page.locator(".zs-picture");
  await picture.press("ArrowDown");
  await expect.poll(notebook.traits).toMatchObject({ selection: { well: "B/2" } });
  expect(await page.evaluate(() => heard)).toEqual([]);

  await notebook.set({ selection: { well: "Z/9" } });
  await expect(page.getByText('There is no well or image "Z/9"')).toBeVisible();
  await expect.poll(notebook.traits).toMatchObject({ selection: { well: "B/2" } });

  // The kernel is busy with a cell that changes the source, and only then hears of a move in the old one.
  const sent = await page.evaluate(() => Object.assign(kernel, { busy: true }).updates.length);
  await picture.press("ArrowLeft");
  await page.waitForFunction((count) => kernel.updates.length > count, sent);
  const other = stores.image("other", flatField(70));
  const hold = stores.hold(/other/);
  await notebook.set({ source: other });
  await notebook.set({ state: { layers: [{ channels: { 0: { window: [0, 210] } } }] } });
  await page.evaluate(() => Object.assign(kernel, { busy: false }));
  hold.release();
  await expect.poll(notebook.traits).toMatchObject({ source: other, state: { layers: [{ source: other }] } });
  await expect.poll(notebook.middle).toBe(85);

  const { camera } = (await notebook.traits()).state;
  await picture.hover();
  await page.mouse.wheel(0, 80);
  await page.waitForFunction(() => scrollY > 0);
  expect((await notebook.traits()).state.camera).toEqual(camera);
});

test("two views follow each other, a drag sends few updates, and removal frees all", async ({
  notebook,
  page,
  stores,
}) => {
  await notebook.open({ source: stores.plate("plate", plate()), selection: { well: "B/1" } });
  await expect.poll(notebook.traits).toMatchObject({ selection: { well: "B/1", field: null } });
  await page.evaluate(async () => {
    views[0].el.style.cssText = "height: 300px";
    await display();
    views[1].el.style.cssText = "height: 340px; width: 500px";
  });
  await expect.poll(() => notebook.middle(1)).toBe(150);
  expect((await page.locator(".zs-root").first().boundingBox()).height).toBe(300);
  await page.locator(".zs-picture").nth(1).press("ArrowUp");
  await expect.poll(() => notebook.middle(0)).toBe(50);
  await expect.poll(notebook.traits).toMatchObject({ selection: { well: "A/1" } });

  const { center, scale } = (await notebook.traits()).state.camera;
  await page
    .locator(".zs-picture")
    .first()
    .evaluate(async (picture) => {
      kernel.updates.length = 0;
      const send = (type, clientX) => picture.dispatchEvent(new PointerEvent(type, { clientX, clientY: 150 }));
      send("pointerdown", 400);
      for (let x = 410; x <= 500; x++) {
        send("pointermove", x);
        await (x % 10 === 0 ? new Promise((resolve) => setTimeout(resolve, 40)) : undefined);
      }
      send("pointerup", 500);
    });
  await expect.poll(async () => (await notebook.traits()).state.camera.center[0]).toBeCloseTo(center[0] - 100 * scale);
  const times = await page.evaluate(() => kernel.updates.map(({ at }) => at));
  // Jupyter holds an update back until the one before is answered, so only the whole span is certain.
  expect(times.length).toBeLessThanOrEqual(2 + (times.at(-1) - times[0]) / 200);

  // A whole state from the kernel needs no answer, from either view.
  const { state } = await notebook.traits();
  await notebook.set({ state: { ...state, camera: { center, scale } } });
  await expect.poll(() => notebook.middle(1)).toBe(50);
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 600)));
  const later = await page.evaluate((count) => kernel.updates.slice(count), times.length);
  expect(later.filter((update) => "state" in update.state)).toEqual([]);

  await page.evaluate(() => views[1].remove());
  await notebook.set({ selection: { well: "B/2" } });
  await expect.poll(notebook.middle).toBe(200);
  await page.evaluate(() => views[0].remove());
  await expect.poll(() => page.workers().length).toBe(0);
  expect(await page.evaluate(() => model._events["change:state"])).toBeUndefined();
});

test("codecs, labels, tables and translations need no other file", async ({ notebook, page, site, stores }) => {
  const source = new URL("sample.zarr", site).href;
  const scripts = [];
  page.on("request", (request) => /^http.*\.(js|wasm|css)$/.test(request.url()) && scripts.push(request.url()));
  const layer = { translation: ".", labels: { nuclei: { visible: true } }, tables: { open: "nuclei" } };
  await notebook.open({ source: `${source}/B/2/0`, state: { layers: [layer] } });
  await expect(page.locator(".zs-grid td").first()).toBeVisible();
  await notebook.set({ selection: { object: { labels: "nuclei", id: 3 } } });
  const object = { layer: 0, labels: "nuclei", image: "", id: "3" };
  await expect.poll(notebook.traits).toMatchObject({ selection: { object } });
  await expect(page.locator(".zs-notice")).toHaveCount(0);
  expect(scripts).toEqual([`${stores.url}/notebook.js`, `${stores.url}/anywidget.js`]);
});
