import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import {
  BLACK,
  cornered,
  expect,
  expectPixels,
  grey,
  levelsOf,
  magnified,
  nextFrames,
  SMALL,
  test,
} from "../support/drawing";
import { channel, put, range } from "../support/synthetic";
import { FIXTURES } from "../support/test";

test.use({ viewport: SMALL });
const texture = ({ x, y, z = 0 }, level = 0) => 1 + ((7 * x + 13 * y + 31 * z + 60 * level) % 250);
const channels = [channel()];
const pyramid = (side, factors, more = () => ({})) =>
  factors.map((factor) => ({ shape: [side / factor, side / factor], scale: [factor, factor], ...more(factor) }));

test("every data type, codec and kind of shard draws the same picture and picks its stored value", async ({
  app,
  show,
  host,
}) => {
  const { url } = await host();
  const cases = JSON.parse(readFileSync(`${FIXTURES}/images/value-at-y5-x9.json`, "utf8"));
  for (const [name, value] of Object.entries(cases)) {
    await show(`${url}/images/${name}`);
    expectPixels(
      await app.screen(),
      magnified(16, 16, 12, (x, y) => grey(5 * ((7 * x + 13 * y) % 52))),
      name,
    );
    expect
      .soft(await app.pick(9.5 * 16, 5.5 * 16), name)
      .toEqual([{ layer: 0, image: "", level: 0, index: { y: 5, x: 9 }, values: { 0: value }, labels: {} }]);
    expect.soft(await app.problems(), name).toEqual([]);
  }
});

test("chunks of any shape tile the picture exactly", async ({ app, show, stores }) => {
  for (const chunks of [
    [37, 53],
    [3, 700],
    [150, 11],
    [600, 1100],
  ]) {
    const source = stores.image(`${chunks}`, { shape: [150, 700], chunks, value: texture, channels });
    await show(source, { camera: { center: [571.5, 95.5], scale: 1 } });
    expectPixels(await app.screen(), (x, y) => (y < 150 ? grey(texture({ x: x + 444, y })) : BLACK), `${chunks}`);
  }
  const source = stores.image("xy", { axes: "xy", shape: [40, 30], chunks: [16, 7], value: texture, channels });
  await show(source, { camera: cornered(4) });
  expectPixels(
    await app.screen(),
    magnified(4, 40, 30, (x, y) => grey(texture({ x, y }))),
    "x before y",
  );
});

test("a pyramid of factor 3 is chosen by real scale and aligned at its outer corner", async ({ app, show, stores }) => {
  await show(stores.image("a", { levels: pyramid(270, [1, 3, 9]), chunks: [64, 64], value: texture, channels }));
  for (const [level, scale] of [1, 3, 9].entries()) {
    await app.set({ camera: { center: [128 * scale - 0.5, 96 * scale - 0.5], scale } });
    const side = 270 / scale;
    expectPixels(
      await app.screen(),
      magnified(1, side, side, (x, y) => grey(texture({ x, y }, level))),
      `level ${level}`,
    );
  }
  for (const [scale, level] of [
    [1.8, 0],
    [2.2, 1],
    [5.5, 1],
    [6.5, 2],
  ]) {
    await app.set({ camera: { center: [100, 100], scale } });
    expect((await app.pick(128, 96))[0].level, `at ${scale}`).toBe(level);
  }
});

test("pixel i is centred on translation + i × scale, in each level", async ({ app, show, stores }) => {
  const single = { shape: [6, 8], scale: [4, 2], translation: [-20, 1000], value: texture, channels };
  await show(stores.image("single", single), { camera: { center: [1000, -20], scale: 1 / 4 } });
  expectPixels(await app.screen(), (px, py) => {
    const [x, y] = [Math.floor((px - 124) / 8), Math.floor((py - 88) / 16)];
    return x >= 0 && x < 8 && y >= 0 && y < 6 ? grey(texture({ x, y })) : BLACK;
  });
  expect(await app.pick(123, 96)).toEqual([]);

  for (const [name, shift, corner] of [
    ["averaged", (f) => (f - 1) / 2, -0.5],
    ["offset", (f) => (f > 1 ? 42 : 0), 40],
  ]) {
    const levels = pyramid(256, [1, 4], (factor) => ({ translation: [shift(factor), shift(factor)] }));
    const camera = { center: [corner + 512, corner + 384], scale: 4 };
    // A level that lies ten of its pixels off the image would otherwise be moved onto it.
    const layers = [{ asStored: { levels: name === "offset" } }];
    await show(stores.image(name, { levels, value: texture, channels }), { camera, layers });
    expectPixels(await app.screen(), (x, y) => (x < 50 && y < 50 ? grey(texture({ x, y }, 1)) : undefined), name);
  }
});

test("a pyramid reduced in z holds the physical depth, and asks for nothing outside a level", async ({
  app,
  show,
  stores,
}) => {
  const levels = [1, 2, 4].map((f) => ({ shape: [Math.floor(9 / f), 64 / f, 64 / f], scale: [f, f, f] }));
  await show(
    stores.image("a", {
      axes: "zyx",
      levels,
      chunks: [1, 64, 64],
      value: ({ z }, level) => 10 + 80 * level + 5 * z,
      channels,
    }),
  );
  for (const [z, scale, level, own] of [
    [5, 1, 0, 5],
    [5, 2, 1, 2],
    [5, 4, 2, 1],
    [8, 2, 1, 3],
    [8, 4, 2, 1],
    [3, 4, 2, 0],
  ]) {
    await app.set({ position: { z }, camera: { center: [32, 32], scale } });
    expect((await app.pick(128, 96))[0]).toMatchObject({ level, index: { z: own } });
    expect(levelsOf(await app.screen())).toEqual([10 + 80 * level + 5 * own]);
  }
  expect(stores.log.filter(({ path, status }) => /\/[\d.]+$/.test(path) && status !== 200)).toEqual([]);
});

test.describe("at two device pixels to a CSS pixel", () => {
  test.use({ deviceScaleFactor: 2 });
  test("the level follows device pixels, and pick CSS pixels", async ({ app, show, stores }) => {
    const source = stores.image("a", { levels: pyramid(256, [1, 2]), value: texture, channels });
    await show(source, { camera: cornered(0.5) });
    const screen = await app.screen();
    expect(screen.width).toBe(512);
    expectPixels(
      screen,
      magnified(1, 256, 256, (x, y) => grey(texture({ x, y }))),
    );
    expect((await app.pick(50.25, 20.25))[0]).toMatchObject({ level: 0, index: { x: 100, y: 40 } });
  });
});

test("40 channels are drawn at once", async ({ app, show, stores }) => {
  const value = ({ c, x, y }) => (x === c ? 100 : 0) + (y % 5);
  const all = range(40).map((c) => channel(["FF0000", "00FF00", "0000FF"][c % 3]));
  await show(stores.image("a", { axes: "cyx", shape: [40, 10, 40], chunks: [7, 10, 40], value, channels: all }), {
    camera: cornered(4),
  });
  const sum = (x, y) =>
    range(3).map((part) => range(40).reduce((s, c) => s + (c % 3 === part ? value({ c, x, y }) : 0), 0));
  expectPixels(await app.screen(), magnified(4, 40, 10, sum));
  expect(Object.keys((await app.pick(10, 10))[0].values)).toHaveLength(40);
});

test("coarse tiles stand in for fine ones, with no black and no adding up", async ({ app, page, show, stores }) => {
  const image = { levels: pyramid(512, [1, 8]), chunks: [64, 64], value: (_, level) => (level ? 60 : 100), channels };
  await show(stores.image("a", image), { camera: { center: [256, 256], scale: 8 } });
  const [left, right] = [stores.hold(/\/0\/\d\.[0-3]$/), stores.hold(/\/0\/\d\.[4-7]$/)];
  await app.call("setState", { camera: { center: [255.5, 255.5], scale: 1 } });
  await nextFrames(page);
  expectPixels(await app.screen(), () => grey(60), "before any fine tile");
  left.release();
  await expect.poll(() => right.paths.length).toBeGreaterThan(0);
  await expect.poll(async () => levelsOf(await app.screen())).toContain(100);
  const screen = await app.screen();
  expectPixels(screen, (x, y) => grey(x < 128 && screen.at(x, y)[0] === 100 ? 100 : 60), "with some of them");
  right.release();
  await app.idle();
  expectPixels(await app.screen(), () => grey(100), "with all");
});

test("a change of window or colour costs no request and no upload of a tile", async ({ app, page, show, stores }) => {
  await page.addInitScript(() => {
    window.uploads = 0;
    for (const name of ["texImage3D", "texSubImage3D"]) {
      const original = WebGL2RenderingContext.prototype[name];
      WebGL2RenderingContext.prototype[name] = function (...values) {
        window.uploads++;
        return original.apply(this, values);
      };
    }
  });
  await show(stores.image("a", { shape: [48, 64], chunks: [16, 16], value: texture, channels }));
  const cost = async () => [stores.log.length, await page.evaluate(() => window.uploads)];
  const before = await cost();
  expect(before[1]).toBeGreaterThan(0);
  await app.set({ layers: [{ channels: { 0: { window: [0, 510], color: "#ff00ff" } } }] });
  expectPixels(
    await app.screen(),
    magnified(4, 64, 48, (x, y) => [0.5, 0, 0.5].map((share) => share * texture({ x, y }))),
  );
  expect(await cost()).toEqual(before);
});

test("channels start from omero, and each missing part gets its own default", async ({ app, show, stores }) => {
  const value = ({ c, x, y }) => (x + y === 0 ? 65535 : 1000 * (c + 1) + x + 64 * (y % 8));
  const stack = { axes: "tczyx", shape: [3, 3, 4, 48, 64], dtype: "uint16", value };
  const stated = [
    channel("FFA500", 5, 900, { label: "<b>DAPI</b>" }),
    { label: "Named only" },
    channel("00FF00", 0, 1, { active: false }),
  ];
  await show(stores.image("stated", { ...stack, channels: stated, rdefs: { defaultZ: 3, defaultT: 1 } }));
  const { position, layers } = await app.state();
  expect(position).toEqual({ z: 3, t: 1 });
  expect(layers[0].channels).toMatchObject({
    0: { color: "#ffa500", window: [5, 900], label: "<b>DAPI</b>", visible: true },
    1: { label: "Named only", visible: true, window: [expect.closeTo(2000, -1.5), expect.closeTo(2511, -1.5)] },
    2: { visible: false },
  });
  expect(Object.keys((await app.pick(100, 100))[0].values)).toEqual(["0", "1"]);

  await show(stores.image("bare", stack));
  const defaults = Object.values((await app.state()).layers[0].channels);
  expect(new Set(defaults.map(({ color }) => color)).size).toBe(3);
  for (const [c, { window }] of defaults.entries())
    expect(window).toEqual([0, 511].map((end) => expect.closeTo(1000 * (c + 1) + end, -1.5)));

  await show(stores.image("constant", { shape: [8, 8], dtype: "uint16", value: () => 700 }));
  expect(levelsOf(await app.screen()), "an image of one value is not black").toHaveLength(1);
});

test("a single large level is reduced in the client, absent chunks take the fill value, and a negative scale mirrors", async ({
  app,
  show,
  stores,
}) => {
  const blocks = ({ x, y }) => 10 + 20 * (x >> 9) + 80 * (y >> 9);
  await show(stores.image("large", { shape: [1536, 2048], chunks: [512, 1024], value: blocks, channels }));
  expectPixels(await app.screen(), (x, y) => grey(blocks({ x: 8 * x, y: 8 * y })), "reduced");

  const holed = stores.image("holed", { shape: [12, 16], chunks: [12, 8], value: () => 50, channels });
  const key = join(stores.folder, "holed/0/.zarray");
  put(key, { ...JSON.parse(readFileSync(key, "utf8")), fill_value: 77 });
  rmSync(join(stores.folder, "holed/0/0.1"));
  await show(holed);
  expectPixels(await app.screen(), (x) => grey(x < 128 ? 50 : 77), "filled");
  expect((await app.pick(200, 9))[0].values).toEqual({ 0: 77 });

  await show(stores.image("mirrored", { shape: [12, 16], scale: [-1, 1], chunks: [5, 5], value: texture, channels }));
  expectPixels(
    await app.screen(),
    magnified(16, 16, 12, (x, y) => grey(texture({ x, y: 11 - y }))),
    "mirrored",
  );
});
