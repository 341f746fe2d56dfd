import { expect, test } from "../support/test";

test("the start page opens the sample, and every field of it is drawn", async ({ page, site, app }) => {
  await page.setViewportSize({ width: 1100, height: 640 });
  await page.goto(site);
  await page.getByRole("button", { name: /Sample plate/ }).click();
  await app.idle();
  expect(await app.problems()).toEqual([]);
  const screen = await app.screen();
  const lit = [];
  for (let y = 0; y < screen.height; y += 5) {
    for (let x = 0; x < screen.width; x += 5) if (Math.max(...screen.at(x, y)) > 60) lit.push([x, y]);
  }
  const images = await page.evaluate(async (points) => {
    const found = new Set();
    for (const [x, y] of points) found.add((await window.viewer.pick(x + 0.5, y + 0.5))[0]?.image);
    return [...found];
  }, lit);
  expect(images).toHaveLength(24 * 4);
});
