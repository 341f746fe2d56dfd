import { cpSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import {
  BLACK,
  button,
  cornered,
  expect,
  expectNear,
  expectPixels,
  grey,
  levelsOf,
  magnified,
  nextFrames,
  SMALL,
  test,
} from "../support/drawing";
import { channel, put, range, stackPlate, stackValue } from "../support/synthetic";
import { FIXTURES } from "../support/test";

test.use({ viewport: SMALL });
const value = ({ t = 0, z, y, x }) => 1 + ((53 * t + 97 * z * z + 13 * y + 7 * x) % 250);
const VOLUME = {
  axes: "tzyx",
  shape: [4, 7, 20, 30],
  chunks: [1, 3, 8, 16],
  scale: [1, 3, 1, 1],
  value,
  channels: [channel()],
};
const STEPS = {
  axes: "zyx",
  shape: [12, 12, 16],
  value: ({ z }) => 20 + 10 * z,
  channels: [channel()],
  rdefs: { defaultZ: 0 },
};
/** The volume's corner in the screen's, with z down. A plane is 12 screen pixels deep. */
const SIDEWAYS = { center: [31.5, 22.5], scale: 1 / 4 };
const REDUCE = {
  max: (values) => Math.max(...values),
  min: (values) => Math.min(...values),
  mean: (values) => values.reduce((a, b) => a + b) / values.length,
};

test("xz and yz planes have their physical aspect", async ({ app, show, stores }) => {
  await show(stores.image("a", VOLUME), { plane: "xz", position: { t: 1, y: 9 }, camera: SIDEWAYS });
  expectPixels(
    await app.screen(),
    magnified(4, 30, 21, (x, d) => grey(value({ t: 1, z: Math.floor(d / 3), y: 9, x }))),
    "xz",
  );
  expect((await app.pick(22, 30))[0].index).toEqual({ t: 1, z: 2, y: 9, x: 5 });
  await app.set({ plane: "yz", position: { x: 17 }, camera: SIDEWAYS });
  expectPixels(
    await app.screen(),
    magnified(4, 20, 21, (y, d) => grey(value({ t: 1, z: Math.floor(d / 3), y, x: 17 }))),
    "yz",
  );
  await app.set({ projection: { axis: "x", from: 3, to: 20, mode: "min" } });
  const least = (y, d) => grey(Math.min(...range(18).map((i) => value({ t: 1, z: Math.floor(d / 3), y, x: 3 + i }))));
  expectPixels(await app.screen(), magnified(4, 20, 21, least), "projected along x");
});

test("the three planes meet at a crosshair that follows clicks", async ({ app, page, stores }) => {
  await page.setViewportSize({ width: 500, height: 400 });
  await app.open(stores.image("a", VOLUME), { controls: true, view: { threePlanes: true, position: { z: 2 } } });
  await expect(page.locator(".zs-crosshair")).toHaveCount(3);
  const picture = await page.locator(".zs-picture").boundingBox();
  const [xy, xz, yz] = await Promise.all(range(3).map((i) => page.locator(".zs-marks").nth(i).boundingBox()));
  const inside = (pane) => [pane.x + pane.width * 0.45, pane.y + pane.height * 0.42].map(Math.round);
  const pickIn = async (pane) => {
    const [x, y] = [inside(pane)[0] - picture.x, inside(pane)[1] - picture.y];
    const [found] = await app.pick(x + 0.5, y + 0.5);
    expect((await app.screen()).at(x, y)).toEqual(grey(value(found.index)));
    return found.index;
  };
  await page.mouse.click(...inside(xy));
  await app.idle();
  const { x, y } = await pickIn(xy);
  expect((await app.state()).position).toEqual({ t: 0, z: 2, y, x });
  expect(await pickIn(xz)).toMatchObject({ x, y });
  expect(await pickIn(yz)).toMatchObject({ x, y });
  await app.set({ position: { z: 6 } });
  const { z } = await pickIn(xz);
  await page.mouse.click(...inside(xz));
  expect((await app.state()).position.z).toBe(z);
});

test("projections over a range of z or t", async ({ app, show, stores }) => {
  await show(stores.image("a", VOLUME), { camera: cornered(4), position: { t: 2, z: 5 } });
  for (const [axis, from, to] of [
    ["z", 1, 4],
    ["t", 1, 3],
  ]) {
    for (const [mode, reduce] of Object.entries(REDUCE)) {
      await app.set({ projection: { axis, from, to, mode } });
      const at = (x, y) => reduce(range(to - from + 1).map((i) => value({ t: 2, z: 5, y, x, [axis]: from + i })));
      expectPixels(
        await app.screen(),
        magnified(4, 30, 20, (x, y) => grey(at(x, y))),
        `${mode} along ${axis}`,
      );
      expectNear([(await app.pick(22, 30))[0].values[0]], [at(5, 7)], 0.5);
    }
  }
  const holed = { ...STEPS, dtype: "float32", value: ({ z, x }) => (z === 0 || x === 0 ? Number.NaN : 10 * z) };
  await show(stores.image("holed", holed));
  for (const [mode, level] of [
    ["max", 30],
    ["min", 10],
    ["mean", 20],
  ]) {
    await app.set({ projection: { axis: "z", from: 0, to: 3, mode } });
    expectPixels(await app.screen(), (x) => (x < 16 ? BLACK : grey(level)), `${mode} with NaN`);
  }
});

test("a projection covers a whole plate", async ({ app, show, stores }) => {
  await show(stores.plate("p", stackPlate()), { projection: { axis: "z", from: 0, to: 2, mode: "max" } });
  expect(levelsOf(await app.screen())).toEqual(range(8).map((i) => stackValue(i >> 1, i % 2, { t: 0, c: 0, z: 2 })));
});

test("a projection shows progress and can be cancelled", async ({ app, page, stores }) => {
  await page.setViewportSize({ width: 500, height: 300 });
  await app.open(stores.image("a", { ...STEPS, chunks: [1, 12, 16] }), { controls: true });
  const hold = stores.hold(/\/11\.0\.0$/);
  await app.call("setState", { projection: { axis: "z", from: 0, to: 11, mode: "max" } });
  await expect(page.getByRole("progressbar", { name: "Loading" })).toBeVisible();
  await button(page, "Cancel").click();
  await app.idle();
  expect((await app.state()).projection).toBeNull();
  expect(levelsOf(await app.screen())).toEqual([20]);
  await expect(page.getByRole("progressbar")).toBeHidden();
  hold.release();
});

test("neighbours are prefetched, the old plane stays until the new one is there, and a chunk is fetched once", async ({
  app,
  page,
  show,
  stores,
}) => {
  await show(stores.image("thin", { ...STEPS, chunks: [1, 12, 16] }));
  const hold = stores.hold(/\/9\.0\.0$/);
  await app.set({ position: { z: 2 } });
  await expect.poll(() => stores.log.map(({ path }) => path)).toContain("/thin/0/3.0.0");
  await app.call("setState", { position: { z: 9 } });
  await expect.poll(() => hold.paths.length).toBe(1);
  await nextFrames(page);
  expectPixels(await app.screen(), () => grey(40), "while waiting");
  hold.release();
  await app.idle();
  expectPixels(await app.screen(), () => grey(110), "afterwards");

  await show(stores.image("thick", STEPS));
  for (const z of range(12)) await app.set({ position: { z } });
  expect(levelsOf(await app.screen())).toEqual([130]);
  expect(stores.log.filter(({ path }) => path === "/thick/0/0.0.0")).toHaveLength(1);
});

test("playback visits every plane in order, wraps round, and stops", async ({ app, page, show, stores }) => {
  await show(stores.image("a", { ...STEPS, shape: [4, 12, 16], chunks: [1, 12, 16] }));
  const visited = await page.evaluate(
    () =>
      new Promise((resolve) => {
        const seen = [0];
        const stop = window.viewer.on("state", ({ position: { z } }) => {
          if (z === seen.at(-1) || seen.push(z) < 7) return;
          stop();
          resolve(seen);
        });
        window.viewer.setState({ playback: { axis: "z", fps: 30 } });
      }),
  );
  expect(visited).toEqual([0, 1, 2, 3, 0, 1, 2]);
  await page.locator(".zs-picture").press(" ");
  await app.idle();
  const { playback, position } = await app.state();
  expect(playback).toBeNull();
  expect(levelsOf(await app.screen())).toEqual([20 + 10 * position.z]);
});

test("smooth magnification is bilinear across the borders of tiles", async ({ app, show, stores }) => {
  const at = (x, y) => value({ z: 0, x: Math.min(15, Math.max(0, x)) * 5, y: Math.min(11, Math.max(0, y)) * 3 });
  await show(
    stores.image("a", { shape: [12, 16], chunks: [5, 3], value: ({ x, y }) => at(x, y), channels: [channel()] }),
    { interpolation: "smooth" },
  );
  const mix = (a, b, share) => a + (b - a) * share;
  expectPixels(await app.screen(), (px, py) => {
    const [u, v] = [(px + 0.5) / 16 - 0.5, (py + 0.5) / 16 - 0.5];
    const [x, y] = [Math.floor(u), Math.floor(v)];
    return grey(mix(mix(at(x, y), at(x + 1, y), u - x), mix(at(x, y + 1), at(x + 1, y + 1), u - x), v - y));
  });
});

test("a projection of a pyramid reduced in z covers the same depth in each level", async ({ app, show, stores }) => {
  const levels = [1, 2].map((f) => ({ shape: [8 / f, 32 / f, 32 / f], scale: [f, f, f] }));
  const image = {
    axes: "zyx",
    levels,
    chunks: [3, 32, 32],
    value: ({ z }, level) => 10 + 100 * level + 10 * z,
    channels: [channel()],
  };
  await show(stores.image("a", image));
  for (const [scale, mode, level] of [
    [1, "min", 30],
    [1, "max", 60],
    [2, "min", 120],
    [2, "max", 130],
  ]) {
    await app.set({ camera: { scale }, projection: { axis: "z", from: 2, to: 5, mode } });
    expect(levelsOf(await app.screen())).toEqual([level]);
  }
});

test("a plate keeps its old plane while the new one loads, and can be seen from the side", async ({
  app,
  page,
  show,
  stores,
}) => {
  const plate = stackPlate();
  for (const field of Object.values(plate.wells).flat()) field.chunks = [1, 1, 1, 64, 64];
  const hold = stores.hold(/\/1\.\d\.2\.0\.0$/);
  await show(stores.plate("p", plate));
  const valuesAt = (z, t) => range(8).map((i) => stackValue(i >> 1, i % 2, { t, c: 0, z }));
  await app.call("setState", { position: { t: 1, z: 2 } });
  await nextFrames(page);
  expect(levelsOf(await app.screen())).toEqual(valuesAt(1, 0));
  hold.release();
  await app.idle();
  expect(levelsOf(await app.screen())).toEqual(valuesAt(2, 1));
  await app.set({ plane: "xz", position: { y: 5 } });
  await app.call("focus", "B/1/1");
  await app.idle();
  expect(levelsOf(await app.screen())).toEqual(expect.arrayContaining(range(3).map((z) => valuesAt(z, 1)[5])));
});

test("projections of signed and 64-bit values keep their sign and precision", async ({ app, show, stores }) => {
  for (const name of ["int8", "int32-narrow", "uint64-narrow", "int64", "float64-narrow", "float16"]) {
    // A time axis is laid over the fixture's rows, so that they can be projected.
    const folder = join(stores.folder, name);
    cpSync(join(FIXTURES, "images", name), folder, { recursive: true });
    const [array, attributes] = ["0/.zarray", ".zattrs"].map((key) =>
      JSON.parse(readFileSync(join(folder, key), "utf8")),
    );
    put(join(folder, "0/.zarray"), { ...array, shape: [12, 1, 16], chunks: [12, 1, 16] });
    renameSync(join(folder, "0/0.0"), join(folder, "0/0.0.0"));
    attributes.multiscales[0].axes.unshift({ name: "t", type: "time" });
    attributes.multiscales[0].datasets[0].coordinateTransformations[0].scale.unshift(1);
    put(join(folder, ".zattrs"), attributes);
    await show(`${stores.url}/${name}`, { camera: cornered(16) });
    for (const [mode, reduce] of Object.entries(REDUCE)) {
      // A mean is a double, of which the shader takes 48 bits; this window needs 53.
      if (mode === "mean" && name === "uint64-narrow") continue;
      await app.set({ projection: { axis: "t", from: 0, to: 2, mode } });
      const at = (x) => grey(5 * reduce(range(3).map((t) => (7 * x + 13 * t) % 52)));
      expectPixels(await app.screen(), magnified(16, 16, 1, at), `${mode} of ${name}`);
    }
  }
});
