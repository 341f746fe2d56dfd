// The base of the tests that make their own stores and compare the screen with a formula.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeImage, writePlate } from "./synthetic";
import { test as base, expect } from "./test";

export { expect };
export const SMALL = { width: 256, height: 192 };

export const test = base.extend({
  /** A served folder to write stores in. `hold(pattern)` keeps matching requests waiting until its `release()`. */
  stores: async ({ host }, use) => {
    const folder = mkdtempSync(join(tmpdir(), "zarrscope-"));
    const holds = new Set();
    const { url, log } = await host(folder, {
      async alter(path) {
        for (const hold of holds) if (hold.pattern.test(path)) await (hold.paths.push(path) && hold.released);
      },
    });
    const writer = (write) => (name, options) => {
      write(join(folder, name), options);
      return `${url}/${name}`;
    };
    await use({
      url,
      log,
      folder,
      image: writer(writeImage),
      plate: writer(writePlate),
      hold(pattern) {
        const hold = { pattern, paths: [] };
        hold.released = new Promise((resolve) => {
          hold.release = () => holds.delete(hold) && resolve();
        });
        holds.add(hold);
        return hold;
      },
    });
    rmSync(folder, { recursive: true });
  },

  /** Opens a source without controls; after the first time in the same page, which is far cheaper. */
  show: async ({ app, page }, use) => {
    await use(async (source, view) => {
      if (page.url() === "about:blank") return app.open(source, { view });
      await app.call("open", source);
      await app.set(view ?? {});
    });
  },
});

/** For an image of unit pixels: its corner in the screen's, and each pixel `zoom` screen pixels wide. */
export const cornered = (zoom, { width, height } = SMALL) => ({
  center: [width / 2 / zoom - 0.5, height / 2 / zoom - 0.5],
  scale: 1 / zoom,
});

export const grey = (level) => [level, level, level];
export const BLACK = grey(0);
export const windowed = (value, start, end) => 255 * Math.min(1, Math.max(0, (value - start) / (end - start)));

/** Every pixel is within `tolerance` of `expected(x, y)`, which may return undefined to pass one over. */
export function expectPixels(screen, expected, what = "pixels", tolerance = 2) {
  const wrong = [];
  let compared = 0;
  for (let y = 0; y < screen.height; y++) {
    for (let x = 0; x < screen.width; x++) {
      const [wanted, found] = [expected(x, y), screen.at(x, y)];
      if (wanted) compared++;
      if (wanted?.some((part, i) => !(Math.abs(part - found[i]) <= tolerance))) wrong.push([x, y, found, wanted]);
    }
  }
  const first = wrong.slice(0, 3).map(([x, y, found, wanted]) => `${x},${y} is ${found}, not ${wanted}`);
  expect.soft(first, `${what}: ${wrong.length} of ${compared} differ`).toEqual([]);
  expect(compared, what).toBeGreaterThan(0);
}

/** What `cornered(zoom)` shows of an image whose pixels have the colours `colorAt(x, y)`. */
export const magnified = (zoom, width, height, colorAt) => (x, y) =>
  x < width * zoom && y < height * zoom ? colorAt(Math.floor(x / zoom), Math.floor(y / zoom)) : BLACK;

/** The box around the pixels of each level of red on screen, by that level; black aside. */
export function patchesOf(screen) {
  const boxes = {};
  for (let y = 0; y < screen.height; y++) {
    for (let x = 0; x < screen.width; x++) {
      const [level] = screen.at(x, y);
      if (level === 0) continue;
      boxes[level] ??= { x, y, width: 0, height: 0 };
      const box = boxes[level];
      const right = Math.max(box.x + box.width, x + 1);
      box.x = Math.min(box.x, x);
      [box.width, box.height] = [right - box.x, y + 1 - box.y];
    }
  }
  return boxes;
}

export const levelsOf = (screen) => Object.keys(patchesOf(screen)).map(Number);
export const middleOf = ({ x, y, width, height }) => [x + width / 2, y + height / 2];

export function expectNear(found, wanted, tolerance = 1.5) {
  const near = found.length === wanted.length && found.every((part, i) => Math.abs(part - wanted[i]) <= tolerance);
  expect(near, `${found} should be within ${tolerance} of ${wanted}`).toBe(true);
}

/** Lets the page draw what it has, where `idle` would wait for requests that are held. */
export const nextFrames = (page) =>
  page.evaluate(async () => {
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
  });

/** The path of the file that `act` downloads. */
export async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return download.path();
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
