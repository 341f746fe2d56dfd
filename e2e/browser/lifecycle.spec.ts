import { expect, levelsOf, SMALL, test } from "../support/drawing";
import { channel, flatField, fullPlate } from "../support/synthetic";

test.use({ viewport: SMALL });

test("whatever interrupts an opening, the last request wins", async ({ app, page, show, stores }) => {
  const image = stores.image("image", { ...flatField(70), channels: [channel()] });
  const plate = stores.plate(
    "plate",
    fullPlate(1, 2, (well) => [flatField(10 + well)]),
  );
  for (const [source, other, levels] of [
    [image, plate, [70]],
    [plate, image, [10, 11]],
  ]) {
    await show(source);
    const state = await app.state();
    for (const [first, then, argument] of [
      [other, "open", source],
      [source, "open", source],
      [source, "setState", state],
      [other, "setState", state],
    ]) {
      for (const pattern of [/\.zattrs$/, /\.zarray$/, /0\.0$/]) {
        const hold = stores.hold(pattern);
        await page.evaluate((url) => void window.viewer.open(url), first);
        await expect.poll(() => hold.paths.length, { intervals: [10] }).toBeGreaterThan(0);
        await page.evaluate(([method, value]) => void window.viewer[method](value), [then, argument]);
        hold.release();
        await app.idle();
        const what = `${then} while ${first} waits for ${pattern}`;
        expect([await app.state(), await app.problems()], what).toEqual([state, []]);
        expect(levelsOf(await app.screen()), what).toEqual(levels);
      }
    }
  }
});

test("a fitted view follows the window, and a chosen one keeps its centre and scale", async ({
  app,
  page,
  show,
  stores,
}) => {
  await show(stores.image("a", flatField(70)));
  await page.setViewportSize({ width: 128, height: 300 });
  await app.idle();
  expect((await app.state()).camera.scale).toBe(16 / 128);
  const camera = { center: [3, 4], scale: 0.5 };
  await app.set({ camera });
  await page.setViewportSize(SMALL);
  await app.idle();
  expect((await app.state()).camera).toEqual(camera);
  expect((await app.pick(128, 96))[0].index).toEqual({ x: 3, y: 4 });
});
