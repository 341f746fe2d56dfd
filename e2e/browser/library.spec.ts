import { join } from "node:path";
import { expect, expectPixels, levelsOf, test } from "../support/drawing";
import { channel, flatField, put } from "../support/synthetic";
import { decodePng } from "../support/test";

test("two viewers from the built library share nothing but what they are given", async ({
  page,
  site,
  host,
  stores,
}) => {
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  const tokens = new Set();
  const guarded = await host(stores.folder, {
    alter: (_, __, { method, headers }) => void (method === "OPTIONS" || tokens.add(headers["x-token"])),
  });
  stores.image("a", { shape: [12, 16], value: ({ x, y }) => 10 * x + y, channels: [channel()] });
  const other = stores.image("b", { ...flatField(140), channels: [channel()] });
  const box = (id) => `<div id="${id}" style="width: 256px; height: 192px"></div>`;
  put(join(stores.folder, "portal.html"), `<!doctype html><title>Portal</title>${box("one")}${box("two")}`);
  await page.goto(`${stores.url}/portal.html`);
  await page.evaluate(
    async ([library, first, second]) => {
      const { createViewer } = await import(library);
      window.a = createViewer(one, { source: first, controls: false, headers: async () => ({ "x-token": "mock" }) });
      window.b = createViewer(two, {
        source: new URL(second),
        controls: false,
        state: { layers: [{ channels: { 0: { window: [0, 510] } } }] },
      });
      window.heard = { a: 0, b: 0, picks: [] };
      await Promise.all([a.idle(), b.idle()]);
      a.on("state", () => heard.a++);
      b.on("state", () => heard.b++);
      a.on("pick", (picks) => heard.picks.push(...picks));
    },
    [new URL("../lib/index.js", site).href, `${guarded.url}/a`, other],
  );
  const screen = async (id) => decodePng(await page.locator(id).screenshot());
  expect(levelsOf(await screen("#two"))).toEqual([70]);
  expect([...tokens]).toEqual(["mock"]);

  await page.locator("#one").click({ position: { x: 40, y: 56 } });
  await page.keyboard.press("+");
  await expect
    .poll(() => page.evaluate(() => heard))
    .toMatchObject({ a: 1, b: 0, picks: [{ index: { x: 2, y: 3 }, values: { 0: 23 } }] });
  await page.evaluate(() => b.setState(a.getState()) ?? Promise.all([a.idle(), b.idle()]));
  const shown = await screen("#one");
  expectPixels(await screen("#two"), shown.at, "after taking the other's state");

  await page.evaluate(
    () => a.destroy() ?? b.setState({ layers: [{ channels: { 0: { color: "#ff0000" } } }] }) ?? b.idle(),
  );
  await expect(page.locator("#one > *")).toHaveCount(0);
  expectPixels(await screen("#two"), (x, y) => [shown.at(x, y)[0], 0, 0], "after the other is destroyed");

  await page.evaluate((source) => b.add(source), other);
  await page.evaluate(() => b.idle());
  expect(await page.evaluate(async () => (await b.pick(100, 100)).map(({ layer }) => layer))).toEqual([1, 0]);
  await page.evaluate(
    async ([library, source]) => (await import(library)).createViewer(one, { source }).idle(),
    [new URL("../lib/index.js", site).href, other],
  );
  await expect(page.getByRole("button", { name: "Export" })).toBeVisible();
  expect([page.url(), await page.title(), errors]).toEqual([`${stores.url}/portal.html`, "Portal", []]);
});
