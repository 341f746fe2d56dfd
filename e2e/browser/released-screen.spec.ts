import { expect, levelsOf, test } from "../support/drawing";
import { range } from "../support/synthetic";

test("a screen's overview of format version 1 stands in for its plates", async ({ app, host }) => {
  // A screen of few plates is drawn from their own overviews, so each is listed many times.
  const lines = range(300).map((i) => `P${i},${["one", "two", "three"][i % 3]}.zarr`);
  const list = { status: 200, body: Buffer.from(["name,path", ...lines].join("\n")) };
  const { url, log } = await host("e2e/fixtures/released/screen", {
    alter: (path) => (path === "/list.csv" ? list : undefined),
  });
  await app.open(`${url}/list.csv`, { view: { position: { z: 1 } } });
  expect(levelsOf(await app.screen())).toEqual(expect.arrayContaining([20, 30, 40, 50, 63]));
  expect(log.filter(({ path }) => /^\/list\.csv\.overview\/mosaic.*\/c\//.test(path))).not.toEqual([]);
  expect(log.filter(({ path }) => /^\/two\.zarr.*\/(c\/.*|[\d.]+)$/.test(path))).toEqual([]);
  expect((await app.problems()).filter(({ code }) => code.startsWith("overview"))).toEqual([]);
});
