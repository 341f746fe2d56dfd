import { expect, test } from "../support/drawing";
import { channel, range } from "../support/synthetic";

test.use({ viewport: { width: 800, height: 600 } });

const image = (count) => ({ axes: "cyx", shape: [count, 2, 2], value: ({ c }) => 1 + (c % 200) });

test("a list of 4,096 channels holds few rows, and each can be reached and ticked", async ({ app, page, stores }) => {
  const channels = range(4096).map((c) => channel("FFFFFF", 0, 255, { label: `mass ${c}`, active: c === 100 }));
  await app.open(stores.image("a", { ...image(4096), channels }), { controls: true });
  const [rows, box] = [page.locator(".zs-channel"), (c) => page.locator(`.zs-channel [title="mass ${c}"] input`)];
  await expect(box(0)).toBeVisible();
  expect(await rows.count()).toBeLessThan(200);

  await page.locator(".zs-channels").evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await box(4095).check();
  expect(await rows.count()).toBeLessThan(200);
  await page.getByLabel("Search channels").fill("mass 2222");
  await box(2222).check();
  await app.idle();
  const { width, height } = await page.locator(".zs-picture").boundingBox();
  expect((await app.pick(width / 2, height / 2))[0].values).toEqual({ 100: 101, 2222: 23, 4095: 96 });
});

test("one channel more is refused before any pixel is read", async ({ app, page, stores }) => {
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  await app.open(stores.image("a", image(4097)));
  const message = expect.stringContaining("4097 channels, and at most 4096");
  expect(await app.problems()).toMatchObject([{ severity: "error", code: "limit_exceeded", message }]);
  expect(asked.filter((url) => url.endsWith("/0.0.0"))).toEqual([]);
});
