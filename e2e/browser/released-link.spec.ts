import { readFileSync } from "node:fs";
import { expect, expectNear, test } from "../support/drawing";

test("a link of state version 1 opens whole, on the same field", async ({ app, page, site, host }) => {
  const { url } = await host("e2e/fixtures/released");
  const stored = readFileSync("e2e/fixtures/released/link-1.txt", "utf8").trim();
  const link = stored.replace("https://viewer.example/", site).replaceAll("https://data.example", url);
  await page.goto(link);
  await app.idle();
  expect(await app.state()).toMatchObject(JSON.parse(new URLSearchParams(new URL(link).hash.slice(1)).get("view")));
  expect(await app.problems()).toEqual([]);
  await expect(page.locator(".zs-ruler-length")).toHaveText("5 µm");
  const screen = await app.screen();
  const [x, y] = [screen.width >> 1, screen.height >> 1];
  expect(await app.pick(x + 5, y + 5)).toMatchObject([
    { image: "B/3/1", index: { x: 8, y: 8 }, values: { 0: 70, 1: 170 } },
  ]);
  // Orange at √(70 / 280); blue at 1 − (170 − 120) / 160.
  expectNear(screen.at(x, y), [128, 64, 175], 2);
});
