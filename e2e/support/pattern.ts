import { expect } from "./test";

/** What make_spaces.py stores at a pixel. */
export const pattern = (z, y, x) => 20 + ((31 * z + 17 * y + 7 * x) % 200);

/**
 * The pattern at a continuous position of an image of `shape`: undefined outside it, and null within `margin`
 * of a pixel's border, where either neighbour would be right.
 */
export function patternAt(position, shape, margin = 0) {
  if (position.some((value) => Math.abs(value - Math.round(value)) > 0.5 - margin)) return null;
  const index = position.map(Math.round);
  if (index.some((i, axis) => i < 0 || i >= shape[axis])) return undefined;
  return pattern(...[0, ...index].slice(-3));
}

/** Compares every third screen pixel with `colorAt(worldX, worldY)`: a grey, a colour, undefined for black, or null to skip. */
export async function expectPicture(app, colorAt, pane) {
  const [screen, { camera }] = [await app.screen(), await app.state()];
  const [left, top, width, height] = pane ?? [0, 0, screen.width, screen.height];
  const wrong = [];
  let lit = 0;
  for (let y = 0; y < height; y += 3) {
    for (let x = 0; x < width; x += 3) {
      const wanted = colorAt(
        camera.center[0] + (x + 0.5 - width / 2) * camera.scale,
        camera.center[1] + (y + 0.5 - height / 2) * camera.scale,
      );
      if (wanted === null) continue;
      const color = Array.isArray(wanted) ? wanted : Array(3).fill(wanted ?? 0);
      if (color.some(Boolean)) lit++;
      const shown = screen.at(left + x, top + y);
      if (shown.some((part, i) => Math.abs(part - color[i]) > 1)) wrong.push({ x, y, shown, color });
    }
  }
  expect(wrong.slice(0, 3), `${wrong.length} wrong pixels`).toEqual([]);
  expect(lit).toBeGreaterThan(300);
}

export const tiledPicture = (x, y) => patternAt([y, x], [96, 128], 0.01);
