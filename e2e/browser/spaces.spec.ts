import { expectPicture, pattern, patternAt } from "../support/pattern";
import { expect, test } from "../support/test";

const [cos, sin] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];
/** Undoes the fixtures' rotation of a (y, x) or (z, y) pair. */
const turnBack = (a, b) => [cos * a - sin * b, sin * a + cos * b];
const FLAT = [32, 48];
const codes = async (app) => (await app.problems()).map(({ code }) => code);

test("an image is shown in each of its coordinate systems", async ({ app, host }) => {
  await app.open(`${(await host()).url}/spaces/flat.zarr`, { view: { layers: [{ coordinateSystem: "physical" }] } });
  await expectPicture(app, (x, y) => patternAt([y, x], FLAT, 0.01));

  await app.set({ layers: [{ coordinateSystem: "swapped" }] });
  await expectPicture(app, (x, y) => patternAt([x, y], FLAT, 0.01));

  await app.set({ layers: [{ coordinateSystem: "turned" }] });
  await expectPicture(app, (x, y) => patternAt(turnBack(y - 5, x - 9), FLAT, 0.12));
  // Pixel (10, 20) of the image.
  await app.set({ camera: { center: [-sin * 10 + cos * 20 + 9, cos * 10 + sin * 20 + 5], scale: 0.05 } });
  expect(await app.pick(320, 240)).toMatchObject([
    { level: 0, index: { y: 10, x: 20 }, values: { 0: pattern(0, 10, 20) } },
  ]);

  await app.set({ layers: [{ coordinateSystem: "warped" }] });
  await expectPicture(app, (x, y) => patternAt([y, x + Math.max(0, y) / 4], FLAT, 0.12));
  expect(await app.problems()).toEqual([]);

  await app.set({ layers: [{ coordinateSystem: "pushed" }] });
  expect(await app.problems()).toMatchObject([
    { code: "transform_not_invertible", message: expect.stringMatching(/"pushed".*cannot be inverted/) },
  ]);
  await app.set({ layers: [{ coordinateSystem: "turned" }] });
  expect(await app.problems()).toEqual([]);
});

test("a rotation that tilts the viewing plane is resliced, and projected", async ({ app, host }) => {
  await app.open(`${(await host()).url}/spaces/volume.zarr`, {
    view: { layers: [{ coordinateSystem: "tilted" }], position: { z: 12 } },
  });
  // The lowest corner is that of pixel (0, 0), and planes are one pixel apart.
  const depthOf = (index) => -0.5 * (cos + sin) + 0.5 + index;
  await expectPicture(app, (x, y) => patternAt([...turnBack(depthOf(12), y), x], [16, 24, 32], 0.12));
  await app.set({ position: { z: 17 } });
  await expectPicture(app, (x, y) => patternAt([...turnBack(depthOf(17), y), x], [16, 24, 32], 0.12));

  await app.set({ projection: { axis: "z", from: 12, to: 13, mode: "max" } });
  await expectPicture(app, (x, y) => {
    const values = [12, 13].map((index) => patternAt([...turnBack(depthOf(index), y), x], [16, 24, 32], 0.12));
    return values.includes(null) ? null : Math.max(...values.map((value) => value ?? 0));
  });
});

test("the images of a scene share one space, and the upper hides the lower only where it has pixels", async ({
  app,
  host,
}) => {
  await app.open(`${(await host()).url}/spaces/scene.zarr`);
  await expectPicture(app, (x, y) => {
    const over = patternAt(turnBack(y - 105, x - 235), FLAT, 0.15);
    return over === undefined ? patternAt([y - 100, x - 200], FLAT, 0.01) : over;
  });
  await app.call("focus", "under");
  expect((await app.state()).camera.center).toEqual([223.5, 115.5]);
  expect((await app.pick(320, 240)).map(({ image }) => image)).toEqual(["under"]);
});

test("sources overlay in physical space across units, blend, and stand side by side", async ({ app, host }) => {
  const { url } = await host();
  await app.open([`${url}/spaces/micrometres.zarr`, `${url}/spaces/nanometres.zarr`], { view: { position: { z: 4 } } });
  const red = (x, y, z = 4) => patternAt([z, y, x], [8, 16, 16], 0.02);
  const green = (x, y, z = 4) => patternAt([(z - 2) / 2, (y - 4.25) * 2, (x - 4.25) * 2], [3, 8, 8], 0.02);
  const both = (mix, z) => (x, y) =>
    [red(x, y, z), green(x, y, z)].includes(null) ? null : mix(red(x, y, z) ?? 0, green(x, y, z));
  const added = (r, g) => [r, g ?? 0, 0];
  await expectPicture(app, both(added));
  await app.set({ position: { z: 0 } });
  await expectPicture(app, both(added, 0));

  await app.set({ position: { z: 4 }, layers: [{}, { blending: "cover", opacity: 0.75 }] });
  await expectPicture(
    app,
    both((r, g) => (g === undefined ? [r, 0, 0] : [r * 0.25, g * 0.75, 0])),
  );

  await app.set({ sideBySide: true, layers: [{}, { opacity: 1 }] });
  await expectPicture(
    app,
    both((r) => [r, 0, 0]),
    [0, 0, 318, 480],
  );
  await expectPicture(
    app,
    both((_, g) => [0, g ?? 0, 0]),
    [322, 0, 318, 480],
  );
  expect((await app.pick(322 + 130, 220)).map(({ layer }) => layer)).toEqual([1]);
});

test("a negative scale mirrors", async ({ app, host }) => {
  await app.open(`${(await host()).url}/spaces/mirrored.zarr`);
  await expectPicture(app, (x, y) => patternAt([y, -x], [16, 24], 0.01));
});

test("the panel chooses a pyramid, a coordinate system and a bare array's axes, and orders layers", async ({
  app,
  page,
  host,
}) => {
  const { url } = await host();
  await page.setViewportSize({ width: 900, height: 600 });
  await app.open(`${url}/spaces/two-pyramids.zarr`, { controls: true });
  await page.getByLabel("Pyramid").selectOption({ label: "denoised" });
  await app.idle();
  await expectPicture(app, (x, y) => patternAt([y, x], [8, 24], 0.02));

  await app.call("open", `${url}/spaces/flat.zarr`);
  await page.getByLabel("Coordinate system").selectOption("swapped");
  await app.idle();
  await expectPicture(app, (x, y) => patternAt([x, y], FLAT, 0.02));

  await app.call("open", `${url}/spaces/bare.zarr`);
  await page.getByLabel("Axis of size 6").selectOption("x");
  await app.set({ position: { z: 3 }, layers: [{ channels: { 0: { window: [0, 255] } } }] });
  expect((await app.state()).layers[0].axes).toEqual(["x", "y", "z"]);
  await expectPicture(app, (x, y) => patternAt([x, y, 3], [6, 10, 12], 0.02));

  await page.getByRole("button", { name: "More sources" }).click();
  await page.getByLabel("URL of a source to add").fill(`${url}/spaces/mirrored.zarr`);
  await page.keyboard.press("Enter");
  await page.getByRole("region", { name: "mirrored.zarr" }).getByLabel("Draw earlier").click();
  expect((await app.state()).layers.map(({ source }) => source.split("/").pop())).toEqual([
    "mirrored.zarr",
    "bare.zarr",
  ]);
});

test("a huge image with no pyramid opens at a zoom it can afford, and says why", async ({ app, host }) => {
  const { url, log } = await host();
  await app.open(`${url}/spaces/huge.zarr`);
  expect(await codes(app)).toEqual(["too_few_levels"]);
  // Of 40,000 chunks.
  expect(log.length).toBeLessThan(700);
  await app.set({ camera: { center: [102408, 102408], scale: 0.05 } });
  await expectPicture(app, (x, y) => patternAt([y - 102400, x - 102400], [16, 16], 0.02));
  await app.set({ camera: { center: [5000, 5000] } });
  expect(await codes(app)).toContain("chunks_absent");
});

test("the series of a collection are a gallery with their names", async ({ app, page, corpus }) => {
  await page.setViewportSize({ width: 1000, height: 600 });
  await app.open(`${corpus.url}/bf2raw-layouts/bf2raw.zarr`, { controls: true });
  const [left, right] = [await app.pick(150, 260), await app.pick(540, 260)];
  expect([left[0].image, right[0].image]).toEqual(["0", "1"]);
  const xml = await (await fetch(`${corpus.url}/bf2raw-layouts/bf2raw.zarr/OME/METADATA.ome.xml`)).text();
  await expect(page.locator(".zs-caption")).toHaveText(
    [...xml.matchAll(/<Image [^>]*Name="([^"]*)"/g)].map((match) => match[1]),
  );
});
