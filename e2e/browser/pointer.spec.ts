import { join } from "node:path";
import { test as base, button, expect, expectNear } from "../support/drawing";
import { flatField, put, stackPlate } from "../support/synthetic";

const PAGE = `<!doctype html><meta name="viewport" content="width=device-width"><body style="margin: 0; height: 3000px">
<div id="outer" style="margin: 20px 30px; transform-origin: 0 0"><div id="box" style="width: 740px; height: 640px"></div></div>`;

const test = base.extend({
  embed: async ({ app, page, site, stores }, use) => {
    put(join(stores.folder, "portal.html"), PAGE);
    await use(async (options) => {
      await page.goto(`${stores.url}/portal.html`);
      await page.evaluate(
        async ([library, given]) => {
          window.viewer = (await import(library)).createViewer(box, given);
          window.inViewer = (selector) => box.firstChild.shadowRoot.querySelector(selector);
        },
        [new URL("../lib/index.js", site).href, options],
      );
      await app.idle();
    });
  },
});

test.use({ viewport: { width: 1000, height: 860 }, hasTouch: true });

/** A place on the screen, by shares of an element's width and height. */
async function within(locator, across, down) {
  const { x, y, width, height } = await locator.boundingBox();
  return [Math.round(x + across * width), Math.round(y + down * height)];
}

async function drag(page, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to);
  await page.mouse.up();
}

test("the pointer is placed rightly under an ancestor's scale and zoom", async ({ app, page, embed, stores }) => {
  await embed({ source: stores.plate("plate", stackPlate()) });
  const picture = page.locator(".zs-picture");
  const size = await picture.evaluate(({ clientWidth, clientHeight }) => [clientWidth, clientHeight]);
  const worldAt = async (...shares) => {
    const { center, scale } = (await app.state()).camera;
    return shares.map((share, i) => center[i] + (share - 0.5) * size[i] * scale);
  };
  await page.evaluate(() =>
    viewer.on("pick", ([pick]) => {
      window.picked = pick;
    }),
  );
  for (const style of [
    { transform: "scale(0.6, 1.25)", zoom: "" },
    { transform: "scale(0.6)", zoom: "2" },
  ]) {
    await page.evaluate((given) => Object.assign(outer.style, given) && Object.assign(window, { picked: null }), style);
    await app.call("focus", "B/2/1");
    await app.idle();
    await page.mouse.click(...(await within(picture, 0.7, 0.6)));
    const [wanted] = await app.pick(0.7 * size[0], 0.6 * size[1]);
    const picked = await (await page.waitForFunction(() => window.picked)).jsonValue();
    expect(picked.image).toBe("B/2/1");
    expectNear([picked.index.x, picked.index.y], [wanted.index.x, wanted.index.y], 1);

    await page.mouse.move(...(await within(picture, 0.3, 0.5)));
    const [under] = await app.pick(0.3 * size[0], 0.5 * size[1]);
    const shownX = async () => Number(/\bx (\d+)/.exec(await page.locator(".zs-bottom").innerText())?.[1]);
    await expect.poll(async () => Math.abs((await shownX()) - under.index.x)).toBeLessThanOrEqual(1);

    const held = await worldAt(0.8, 0.7);
    await drag(page, await within(picture, 0.8, 0.7), await within(picture, 0.3, 0.4));
    expectNear(await worldAt(0.3, 0.4), held, 0.5);
    const { scale } = (await app.state()).camera;
    await page.mouse.wheel(0, -300);
    await page.waitForFunction((before) => viewer.getState().camera.scale < before, scale);
    expectNear(await worldAt(0.3, 0.4), held, 0.5);

    await page.getByRole("button", { name: /^(Ruler|Measure)/ }).click();
    await drag(page, await within(picture, 0.2, 0.3), await within(picture, 0.7, 0.8));
    const { ruler } = await app.state();
    expectNear([...ruler.from, ...ruler.to], [...(await worldAt(0.2, 0.3)), ...(await worldAt(0.7, 0.8))], 0.5);
    await page.getByRole("button", { name: /^(Ruler|Measure)/ }).click();

    await page.locator(".zs-map").scrollIntoViewIfNeeded();
    await page.mouse.click(...(await within(page.locator(".zs-map"), 0.8, 0.4)));
    await expect.poll(async () => (await app.pick(size[0] / 2, size[1] / 2))[0]?.image).toMatch(/^A\/2\//);

    const slider = page.locator(".zs-slider", { has: page.getByRole("slider", { name: "z", exact: true }) });
    await slider.scrollIntoViewIfNeeded();
    for (const z of [2, 1]) {
      await page.mouse.click(...(await within(slider, 0.45 * z, 0.5)));
      expect((await app.state()).position.z).toBe(z);
    }
  }
});

test("a pinch over a button or a notice zooms the picture, not the page", async ({ app, page, embed, stores }) => {
  await embed({ source: stores.image("image", flatField(90)), controls: { side: false, status: false } });
  await app.set({ plane: "no such plane" });
  const scale = async () => (await app.state()).camera.scale;
  const touch = await page.context().newCDPSession(page);
  const fingers = (type, ...points) =>
    touch.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y], id) => ({ x, y, id })) });

  for (const selector of [".zs-overlay button", ".zs-notice p", ".zs-picture"]) {
    // Notices are drawn anew as the view changes, so the element is looked up at each use.
    const middle = (found) => {
      const { x, y, width, height } = inViewer(found)?.getBoundingClientRect() ?? {};
      return width > 0 && [Math.round(x + width / 2), Math.round(y + height / 2)];
    };
    const [x, y] = await (await page.waitForFunction(middle, selector)).jsonValue();
    const zoomBy = async (events) => {
      const before = await scale();
      const prevented = await page.evaluate(
        ([found, given, clientX, clientY]) =>
          given.map(([type, values]) => {
            const event = new Event(type, { bubbles: true, cancelable: true });
            return !inViewer(found).dispatchEvent(Object.assign(event, { clientX, clientY }, values));
          }),
        [selector, events, x, y],
      );
      expect(prevented, selector).not.toContain(false);
      return before / (await scale());
    };
    await app.call("focus", "");
    const pinch = ["wheel", { deltaY: -7, deltaMode: 0, ctrlKey: true }];
    expect(await zoomBy([pinch]), selector).toBeCloseTo(2 ** 0.1);
    const safari = [
      ["gesturestart", { scale: 1 }],
      ["gesturechange", { scale: 1.2 }],
      pinch,
      ["gesturechange", { scale: 1.5 }],
      ["gestureend", { scale: 1.5 }],
    ];
    expect(await zoomBy(safari), selector).toBeCloseTo(1.5);

    const before = await scale();
    const away = (pixels) => [x + (x < 400 ? pixels : -pixels), y + (y < 340 ? pixels : -pixels)];
    await fingers("touchStart", [x, y]);
    await fingers("touchStart", [x, y], away(60));
    for (const pixels of [90, 120]) await fingers("touchMove", [x, y], away(pixels));
    await fingers("touchEnd");
    await expect.poll(async () => before / (await scale()), selector).toBeCloseTo(2);
    expect(await page.evaluate(() => [visualViewport.scale, scrollY])).toEqual([1, 0]);
  }
  const before = await scale();
  await button(page, "Zoom in").tap();
  await expect.poll(scale).toBeLessThan(before);
});
