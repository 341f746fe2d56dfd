import { button, expect, levelsOf, test } from "../support/drawing";
import { channel, flatField } from "../support/synthetic";

const viewIn = (link) => JSON.parse(new URLSearchParams(new URL(link).hash.slice(1)).get("view"));

test("Copy link reproduces the whole view in a window of another size", async ({ app, page, context, stores }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const image = { axes: "tzyx", shape: [2, 4, 30, 40], value: ({ x, y, z }) => x + y + z };
  await app.open(stores.image("a+b & (c)", image), { controls: true });
  await app.set({
    position: { t: 1 },
    projection: { axis: "z", from: 1, to: 2, mode: "mean" },
    interpolation: "smooth",
    ruler: { from: [1, 2], to: [3, 4] },
    histogram: { log: false },
    layers: [
      { channels: { 0: { label: "50% #1 & µ+", lut: "fire" } }, groups: [{ name: "g", visible: true, channels: [0] }] },
    ],
  });
  const state = await app.state();
  await expect.poll(() => viewIn(page.url())).toEqual(state);
  await button(page, "Copy link").click();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await page.goto("about:blank");
  await page.setViewportSize({ width: 400, height: 600 });
  await page.goto(link);
  await app.idle();
  expect(await app.state()).toEqual(state);
  expect(await app.problems()).toEqual([]);
});

test("the start page opens URLs and remembers them, and Back and Forward go between sources, not pans", async ({
  app,
  page,
  site,
  stores,
}) => {
  const [first, second] = [70, 140].map((value) =>
    stores.image(`image${value}`, { ...flatField(value), channels: [channel()] }),
  );
  const shows = async (level) => {
    await expect.poll(async () => (await app.state()).layers[0]?.source).toContain(`image${level}`);
    await app.idle();
    expect(levelsOf(await app.screen())).toEqual([level]);
    // Playwright would take a late write of the address for the end of a step through the history.
    const state = await app.state();
    await expect.poll(() => viewIn(page.url())).toEqual(state);
  };
  await page.goto(site);
  await page.getByLabel(/URL of an image/).fill(` ${first} `);
  await page.keyboard.press("Enter");
  await shows(70);
  for (const x of [3, 4, 5]) {
    await app.set({ camera: { center: [x, 7], scale: 0.25 } });
    await expect.poll(() => decodeURIComponent(page.url())).toContain(`[${x},7]`);
  }
  await app.call("open", second);
  await shows(140);
  await page.goBack();
  await shows(70);
  expect((await app.state()).camera).toEqual({ center: [5, 7], scale: 0.25 });
  await page.goForward();
  await shows(140);
  await page.goBack();
  await shows(70);
  await page.goBack();
  await expect(page.getByLabel(/URL of an image/)).toBeVisible();

  await page.reload();
  await expect(page.locator(".zs-start-url")).toHaveText([first, second]);
  await page.getByRole("button", { name: /Forget image70/ }).click();
  await expect(page.locator(".zs-start-url")).toHaveText([second]);
  await page.locator(".zs-start-url").click();
  await shows(140);
});

test("the address waits for the end of a drag, however slow", async ({ app, page, stores }) => {
  await app.open(stores.image("a", flatField(9)));
  const before = page.url();
  await page.mouse.move(100, 100);
  await page.mouse.down();
  await page.mouse.move(140, 120);
  await page.waitForTimeout(600);
  expect(page.url()).toBe(before);
  await page.mouse.up();
  const { camera } = await app.state();
  expect(camera).not.toEqual(viewIn(before).camera);
  await expect.poll(() => viewIn(page.url()).camera).toEqual(camera);
});

test("Back returns to the very last view, even if another source was opened at once", async ({ app, page, stores }) => {
  const [first, second] = ["a", "b"].map((name) => stores.image(name, flatField(9)));
  await app.open(first);
  const camera = { center: [5, 7], scale: 0.25 };
  await page.evaluate(
    ([camera, source]) => window.viewer.setState({ camera }) ?? window.viewer.open(source),
    [camera, second],
  );
  await page.goBack();
  await expect.poll(async () => (await app.state()).layers[0]?.source).toBe(first);
  expect((await app.state()).camera).toEqual(camera);
});
