import { join } from "node:path";
import { test as base, button, expect } from "../support/drawing";
import { flatField, put, stackPlate } from "../support/synthetic";

/** `embed(options)` puts a viewer from the built library in a page that is long enough to scroll. */
const test = base.extend({
  embed: async ({ app, page, site, stores }, use) => {
    const html = '<!doctype html><body style="margin: 0; height: 3000px"><div id="box" style="height: 500px"></div>';
    put(join(stores.folder, "portal.html"), html);
    await use(async (options) => {
      await page.goto(`${stores.url}/portal.html`);
      await page.evaluate(
        async ([library, given]) => {
          window.viewer = (await import(library)).createViewer(box, given);
        },
        [new URL("../lib/index.js", site).href, options],
      );
      await app.idle();
    });
  },
});

test.use({ viewport: { width: 800, height: 560 }, hasTouch: true });

test("sliders, keys, the wheel and dialogs work in the shadow root", async ({ app, page, embed, stores }) => {
  await embed({ source: stores.plate("plate", stackPlate()) });
  const position = async () => (await app.state()).position;
  const thumb = page.getByRole("slider", { name: "z", exact: true });
  await thumb.hover();
  await page.mouse.down();
  await page.mouse.move(305, (await thumb.boundingBox()).y, { steps: 2 });
  await page.mouse.up();
  expect((await position()).z).toBe(2);

  await page.locator(".zs-picture").hover();
  await page.keyboard.down("Shift");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Shift");
  await expect.poll(position).toMatchObject({ z: 1, t: 0 });
  await page.locator(".zs-picture").press(" ");
  await page.waitForFunction(() => viewer.getState().position.t === 1);
  await button(page, "Pause t").click();
  expect((await app.state()).playback).toBeNull();

  const shown = page.locator(".zs-channel").first().getByRole("checkbox");
  await button(page, "Save or apply…").click();
  await button(page, "Copy settings").click();
  await page.keyboard.press("Escape");
  await expect(button(page, "Save or apply…")).toBeFocused();
  await shown.uncheck();
  await button(page, "Save or apply…").click();
  await button(page, "Paste settings").click();
  await expect(shown).toBeChecked();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(button(page, "Save or apply…")).toBeFocused();
});

test("a guarded wheel scrolls the page, and a double tap selects a well", async ({ app, page, embed, stores }) => {
  await embed({ source: stores.plate("plate", stackPlate()), controls: { side: false }, zoom: "modifier" });
  await expect(button(page, "Export")).toBeVisible();
  await expect(button(page, "Side panel")).toHaveCount(0);
  await page.evaluate(() => {
    window.wells = [];
    viewer.on("selection", ({ well }) => wells.push(well));
    // Sent from the page, since a busy machine would space real taps too far apart.
    const picture = box.firstChild.shadowRoot.querySelector(".zs-picture");
    for (const type of ["pointerdown", "pointerup", "pointerdown", "pointerup"])
      picture.dispatchEvent(new PointerEvent(type, { pointerType: "touch", clientX: 500, clientY: 350 }));
  });
  await page.waitForFunction(() => wells.at(-1) === "B/2");
  await app.idle();

  const scale = async () => (await app.state()).camera.scale;
  const before = await scale();
  await page.mouse.move(400, 250);
  await page.mouse.wheel(0, 60);
  await page.waitForFunction(() => scrollY > 0);
  expect(await scale()).toBe(before);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await expect.poll(scale).toBeLessThan(before);
});

test("without bars, tables open from the picture or a drop, and ? lists the keys", async ({ page, embed, host }) => {
  await embed({ source: `${(await host()).url}/labels/image.zarr`, controls: { side: false, top: false } });
  await button(page, "Show tables").click();
  await expect(page.locator(".zs-grid tbody tr").first()).toBeVisible();
  await page.locator(".zs-picture").press("?");
  await expect(page.getByRole("dialog").getByText("Back out")).toBeInViewport();
  await page.keyboard.press("Escape");
  await page.locator(".zs-picture").evaluate((picture) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["label,dose\n1,5\n2,7\n"], "doses.csv"));
    picture.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  });
  await page.waitForFunction(() => viewer.getState().layers[0].tables.sheets.length === 1);
});

test("a scale without a unit is not called pixels", async ({ page, embed, stores }) => {
  const source = stores.image("a", { ...flatField(9), scale: [5, 5], unit: null });
  await embed({ source, state: { camera: { center: [40, 40], scale: 0.1 } } });
  await expect(page.getByRole("img", { name: "Scale bar: 10 units" })).toBeVisible();
});
