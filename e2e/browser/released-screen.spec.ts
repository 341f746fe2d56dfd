import { expect, levelsOf, test } from "../support/drawing";

test("a screen's overview of format version 1 stands in for its plates", async ({ app, host }) => {
  const { url, log } = await host("e2e/fixtures/released/screen");
  await app.open(`${url}/list.csv`, { view: { position: { z: 1 } } });
  expect(levelsOf(await app.screen())).toEqual(expect.arrayContaining([20, 30, 40, 50, 63, 80]));
  expect(log.filter(({ path }) => /^\/list\.csv\.overview\/mosaic.*\/c\//.test(path))).not.toEqual([]);
  expect((await app.problems()).filter(({ code }) => code.startsWith("overview"))).toEqual([]);
});
