import { join } from "node:path";
import { expect, levelsOf, test } from "../support/drawing";
import { channel, flatField, put } from "../support/synthetic";

const IMAGE = { ...flatField(90), channels: [channel()] };

test("each way of failing to open says why, and leaves the viewer usable", async ({ app, page, host, stores }) => {
  const good = stores.image("good", IMAGE);
  stores.image("codec", IMAGE);
  const array = { zarr_format: 2, shape: [16, 16], chunks: [16, 16], dtype: "|u1", fill_value: 0, order: "C" };
  put(join(stores.folder, "codec/0/.zarray"), { ...array, compressor: { id: "squeeze9" } });
  const closed = await host(stores.folder, {
    alter: (_, answer) => ({ ...answer, headers: { "access-control-allow-origin": undefined } }),
  });
  const website = await host(stores.folder, {
    alter: () => ({
      status: 200,
      headers: { "content-type": "text/html" },
      body: Buffer.from("<!doctype html><p>Hello"),
    }),
  });
  await app.open(good);
  for (const [source, words] of [
    ["http://", /URL|address/],
    [`${stores.url}/absent.zarr`, /(404|not found|nothing).*check/is],
    [`${closed.url}/good`, /CORS.*Access-Control-Allow-Origin/s],
    [`${website.url}/page`, /not.*Zarr|web page/is],
    [`${stores.url}/codec`, /squeeze9/],
  ]) {
    await app.call("open", source).catch(() => {});
    await app.idle();
    expect
      .soft(await app.problems(), source)
      .toMatchObject([{ severity: "error", message: expect.stringMatching(words) }]);
    await expect.soft(page.getByRole("alert")).toContainText(words, { timeout: 3000 });
  }
  await expect(app.call("open", `${stores.url}/absent.zarr`)).rejects.toThrow();
  stores.image("absent.zarr", IMAGE);
  await page.getByRole("button", { name: "Retry" }).click();
  await app.idle();
  await expect(page.getByRole("alert")).toBeHidden();
  expect(levelsOf(await app.screen())).toEqual([90]);
});

test("a browser without WebGL2 is told so", async ({ app, page, stores }) => {
  await page.addInitScript(() => {
    const original = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind === "webgl2" ? null : original.call(this, kind, ...rest);
    };
  });
  await app.open(stores.image("a", IMAGE), { controls: true });
  await expect(page.getByRole("alert")).toContainText(/WebGL ?2/);
});

test("a faulty view loses only its faulty parts, and text from a store stays text", async ({
  app,
  page,
  site,
  stores,
}) => {
  await page.setViewportSize({ width: 760, height: 400 });
  const label = '<img src="x">';
  const source = stores.image("a", { ...IMAGE, channels: [channel("FFFFFF", 0, 255, { label })] });
  await app.open(source, {
    controls: true,
    view: { camera: { scale: -1 }, layers: [{ channels: { 0: { family: "cubic", window: [0, 90] } } }] },
  });
  expect(levelsOf(await app.screen())).toEqual([255]);
  expect(await app.problems()).toMatchObject([
    { code: "view_invalid", message: expect.stringMatching(/camera\.scale.*family/) },
  ]);
  await expect(page.getByRole("checkbox", { name: label })).toBeVisible();
  await expect(page.locator("img")).toHaveCount(0);
  await page.goto(`${site}?controls=false&source=${source}#view={"camera":{"cen`);
  await app.idle();
  expect(levelsOf(await app.screen())).toEqual([90]);
  await expect(page.getByRole("status")).toContainText("cut short");
});
