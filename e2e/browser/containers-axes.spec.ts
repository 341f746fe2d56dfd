import { expect, FIXTURES, test } from "../support/test";

/** Of notices about axes. The fixture has no samples, which is noticed too. */
const codes = async (app) => (await app.problems()).flatMap(({ code }) => (code.startsWith("ax") ? code : []));

test("the panel turns the order of a file's sizes, and the link keeps it", async ({ app, page, host }) => {
  await page.setViewportSize({ width: 900, height: 600 });
  const { url } = await host(`${FIXTURES}/conventions`);
  // The cube has 64 pixels a side, and its resolution is 3, 4, 5.
  const middle = async () => (await app.state()).camera.center;
  await app.open(`${url}/stacks.h5/cube`, { controls: true });
  expect([await middle(), await codes(app)]).toEqual([[31.5 * 5, 31.5 * 4], ["axis_order_assumed"]]);

  await page.getByRole("radio", { name: "x first" }).click();
  await expect.poll(() => decodeURIComponent(page.url())).toContain("x-first");
  await page.reload();
  await page.waitForFunction(() => window.viewer);
  await app.idle();
  expect([await middle(), await codes(app)]).toEqual([[31.5 * 3, 31.5 * 4], []]);
});

test("an Imaris colour table is drawn", async ({ app, page, host }) => {
  await page.setViewportSize({ width: 101, height: 101 });
  const { url } = await host(`${FIXTURES}/conventions`);
  const view = { layers: [{ channels: { 1: { visible: false }, 2: { visible: false } } }] };
  await app.open(`${url}/several.ims/DataSet1`, { view });
  // 80 of 100 lies in the second of the table's two entries.
  expect((await app.screen()).at(50, 50)).toEqual([255, 51, 0]);
});
