// What the tests of labels and tables share.
import { readFileSync } from "node:fs";

/** Ten screen pixels to a micrometre, on the middle of the fixture image. */
export const CAMERA = { center: [23.5, 15.5], scale: 0.1 };
export const [BLACK, RED, GREEN, BLUE] = [
  [0, 0, 0],
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
/** The ends and the middle of viridis, as matplotlib gives them. */
export const VIRIDIS = { low: [68, 1, 84], middle: [33, 145, 140], high: [253, 231, 37] };

export const withLabels = (labels, more = {}) => ({ layers: [{ labels, ...more }] });

/** Where a point of the world is in the picture. */
export async function pointOf(page, x, y) {
  const { center, scale } = await page.evaluate(() => window.viewer.getState().camera);
  const box = await page.locator(".zs-picture").boundingBox();
  const at = [box.width / 2 + (x - center[0]) / scale, box.height / 2 + (y - center[1]) / scale].map(Math.floor);
  return { at, onPage: [box.x + at[0], box.y + at[1]] };
}

/** The colours on screen at points of the world. */
export async function coloursAt(page, app, points) {
  const screen = await app.screen();
  return Promise.all(points.map(async ([x, y]) => screen.at(...(await pointOf(page, x, y)).at)));
}

export function sampleTable(path) {
  const [names, ...rows] = readFileSync(`dist/app/sample.zarr/${path}/table.csv`, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(names.map((name, i) => [name, row[i]])));
}
