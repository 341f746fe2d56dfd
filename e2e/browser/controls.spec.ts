import { button, expect, expectNear, levelsOf, SMALL, test } from "../support/drawing";
import { channel } from "../support/synthetic";

const FLAT = { shape: [60, 80], dtype: "uint16", scale: [0.5, 0.5], value: ({ x, y }) => 100 * y + x };
const CAMERA = { center: [20, 15], scale: 0.1 };
const cameraOf = async (app) => {
  const { center, scale } = (await app.state()).camera;
  return [...center, scale];
};

test.describe("on the picture", () => {
  test.use({ viewport: SMALL, hasTouch: true });

  test("mouse, keys and fingers pan and zoom", async ({ app, page, context, show, stores }) => {
    await show(stores.image("a", FLAT));
    const fitted = await cameraOf(app);
    expectNear(fitted, [19.75, 14.75, 40 / 256], 1e-9);
    await app.set({ camera: CAMERA });
    await page.mouse.move(100, 100);
    await page.mouse.down();
    await page.mouse.move(140, 80, { steps: 3 });
    await page.mouse.up();
    expectNear(await cameraOf(app), [16, 17, 0.1], 1e-6);

    await page.mouse.wheel(0, -200);
    await expect.poll(async () => (await cameraOf(app))[2]).toBeLessThan(0.1);
    const [x, y, scale] = await cameraOf(app);
    expectNear([x + 12 * scale, y - 16 * scale], [17.2, 15.4], 1e-6);

    for (const [key, signs] of Object.entries({
      ArrowRight: [1, 0, 0],
      ArrowUp: [0, -1, 0],
      "+": [0, 0, -1],
      "-": [0, 0, 1],
    })) {
      const before = await cameraOf(app);
      await page.keyboard.press(key);
      expect(
        (await cameraOf(app)).map((part, i) => Math.sign(part - before[i])),
        key,
      ).toEqual(signs);
    }
    await page.keyboard.press("0");
    expect(await cameraOf(app)).toEqual(fitted);

    const device = await context.newCDPSession(page);
    const swipe = async (...steps) => {
      await app.set({ camera: CAMERA });
      for (const [i, points] of [...steps, []].entries()) {
        const type = i === 0 ? "touchStart" : points.length > 0 ? "touchMove" : "touchEnd";
        await device.send("Input.dispatchTouchEvent", {
          type,
          touchPoints: points.map(([x, y], id) => ({ x, y, id })),
        });
      }
      return cameraOf(app);
    };
    expectNear(await swipe([[100, 100]], [[130, 100]], [[150, 120]]), [15, 13, 0.1], 1e-6);
    expectNear(
      await swipe(
        [
          [98, 96],
          [158, 96],
        ],
        [
          [68, 96],
          [188, 96],
        ],
      ),
      [20, 15, 0.05],
      1e-6,
    );
  });
});

test.describe("around the picture", () => {
  test.use({ viewport: { width: 900, height: 600 } });

  test("the status line, scale bar and ruler are in real units", async ({ app, page, stores }) => {
    await app.open(stores.image("a", FLAT), { controls: true, view: { camera: CAMERA } });
    const { x, y, width, height } = await page.locator(".zs-picture").boundingBox();
    const [middleX, middleY] = [Math.round(x + width / 2), Math.round(y + height / 2)];
    await page.mouse.move(middleX + 50, middleY - 25);
    await expect(page.locator(".zs-readout")).toContainText(/x 50, y 25.*25 µm, 12\.5 µm.*2550/);
    for (const [scale, label, pixels] of [
      [20, "2 mm", 100],
      [0.004, "500 nm", 125],
      [0.1, "10 µm", 100],
    ]) {
      await app.set({ camera: { scale } });
      await expect(page.getByRole("img", { name: `Scale bar: ${label}` })).toBeVisible();
      expectNear([(await page.locator(".zs-scale-bar i").boundingBox()).width], [pixels], 1);
    }
    await button(page, "Ruler").click();
    await page.mouse.move(middleX, middleY);
    await page.mouse.down();
    await page.mouse.move(middleX + 90, middleY + 120, { steps: 2 });
    await page.mouse.up();
    await expect(page.locator(".zs-ruler-length")).toHaveText("15 µm");
    expect((await app.state()).camera).toEqual(CAMERA);
    await button(page, "Fit to window").click();
    expectNear((await cameraOf(app)).slice(0, 2), [19.75, 14.75], 1e-9);
  });

  test("z, t and any other axis have sliders and keys", async ({ app, page, stores }) => {
    const image = {
      axes: "tazyx",
      shape: [3, 2, 5, 4, 4],
      value: ({ t, a, z }) => 1 + 100 * a + 10 * t + z,
      channels: [channel()],
      rdefs: { defaultZ: 0 },
    };
    await app.open(stores.image("a", image), { controls: true });
    const shows = async (level) => {
      await app.idle();
      expect(levelsOf(await app.screen())).toEqual([level]);
    };
    for (const name of ["z", "t", "a"]) await page.getByRole("slider", { name, exact: true }).press("End");
    await shows(125);
    await page.getByLabel("z index").fill("2");
    await page.keyboard.press("Enter");
    await shows(123);
    for (const key of ["[", ","]) await page.locator(".zs-picture").press(key);
    await shows(112);
    await page.getByRole("radio", { name: "Max" }).click();
    await shows(115);
    await page.getByRole("radio", { name: "xz" }).click();
    expect((await app.state()).plane).toBe("xz");
    await expect(page.getByRole("slider", { name: "y", exact: true })).toBeVisible();
  });
});
