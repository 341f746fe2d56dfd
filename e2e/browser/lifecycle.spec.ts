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

test("a state that is passed back, even while opening, changes nothing and is not echoed", async ({
  app,
  page,
  host,
}) => {
  const source = `${(await host()).url}/spaces/bare.zarr`;
  await app.open(source);
  const expected = await app.state();
  const echoes = await page.evaluate(async (url) => {
    const { viewer } = window;
    let count = 0;
    viewer.on("state", (state) => count++ < 100 && viewer.setState(state));
    await viewer.open(url);
    await viewer.idle();
    return count;
  }, source);
  expect(await app.state()).toEqual(expected);
  expect(echoes).toBeLessThan(10);
});

test("open and focus wait for a layer that a patch opens again, and idle survives a failed focus", async ({
  app,
  page,
  host,
}) => {
  const { url } = await host("dist/app");
  await app.open([], { wait: false });
  const image = await page.evaluate(async (plate) => {
    const { viewer } = window;
    const waiting = [viewer.open(plate), viewer.focus("C/4/1")];
    viewer.setState({ layers: [{ overview: `${plate}.nowhere` }] });
    await Promise.all(waiting);
    await viewer.idle();
    await viewer.focus("A/2/99").catch(() => {});
    await viewer.idle();
    return (await viewer.pick(innerWidth / 2, innerHeight / 2))[0].image;
  }, `${url}/sample.zarr`);
  expect(image).toBe("C/4/1");
});

test("a host's store that cancels a read of its own accord has failed", async ({ app, page }) => {
  await app.open([], { wait: false });
  const outcome = await page.evaluate(() =>
    window.viewer.open({ get: () => Promise.reject(new DOMException("too slow", "AbortError")) }).then(
      () => "opened",
      ({ code }) => code,
    ),
  );
  await app.idle();
  expect([outcome, (await app.problems())[0].code]).toEqual(["store_error", "store_error"]);
});
