import fc from "fast-check";
import { expect, test } from "vitest";
import { forAllAsync, whole } from "../../../e2e/support/property";
import { box, planeAt } from "../../../e2e/support/small-images";
import { openedImage } from "../../../e2e/support/small-scenes";
import { rowsOf, sampleSourceOf } from "../../../e2e/support/tile-rig";
import { levelPlaneOf } from "./target";
import { countWritten, isBlank } from "./tile-pixels";

const VOLUME = { axes: "czyx", shape: [3, 7, 8, 8], chunks: [2, 3, 4, 4] };
const through = (from, to, mode) => planeAt({}, { projection: { axis: "z", from, to, mode } });
const pixelsOf = ({ pyramid }, plane, channel, rect, step = 1, level = 0) =>
  sampleSourceOf().read(levelPlaneOf(pyramid, level, plane, step), channel, rect);
const valuesOf = async (...args) => rowsOf(await pixelsOf(...args)).join(" ");

test("a rectangle has the values of its channel and plane, in whatever order the axes are stored", () =>
  forAllAsync(fc.shuffledSubarray([..."czyx"], { minLength: 4 }), whole(0, 2), whole(0, 6), async (axes, c, z) => {
    const ordered = (sizes) => axes.map((name) => sizes["czyx".indexOf(name)]);
    const image = await openedImage({ axes, shape: ordered(VOLUME.shape), chunks: ordered(VOLUME.chunks) });
    const expected = [15, 16, 17, 25, 26, 27].map((yx) => 1000 * c + 100 * z + yx);
    const rows = rowsOf(await pixelsOf(image, planeAt({ z }), c, box(5, 1, 8, 3)));
    expect(rows).toEqual([expected.slice(0, 3), expected.slice(3)]);
  }));

test("a side view runs along z, at the position on the third axis", async () => {
  const image = await openedImage(VOLUME);
  expect(await valuesOf(image, planeAt({ y: 6 }, { vertical: "z" }), 0, box(1, 4, 3, 6))).toBe("461,462 561,562");
  expect(await valuesOf(image, planeAt({ x: 5 }, { horizontal: "z" }), 0, box(4, 1, 6, 3))).toBe("415,515 425,525");
});

test("a thinned tile keeps every second pixel, from the first", async () => {
  const image = await openedImage(VOLUME);
  expect(await valuesOf(image, planeAt(), 0, box(4, 4, 7, 7), 2)).toBe("44,46 64,66");
  expect(await valuesOf(image, through(0, 1, "max"), 0, box(4, 4, 7, 7), 2)).toBe("144,146 164,166");
});

test("a layer's channel is read from where this image keeps it", async () => {
  const image = await openedImage(VOLUME);
  image.pyramid.channels = [1, 2, 0];
  expect(await valuesOf(image, planeAt(), 0, box(1, 0, 2, 1))).toBe("2001");
});

test("a projection takes in its first and last plane, across chunks, and no others", async () => {
  const image = await openedImage(VOLUME);
  await forAllAsync(whole(0, 6), whole(0, 6), async (a, b) => {
    const [from, to] = [Math.min(a, b), Math.max(a, b)];
    for (const [mode, z] of Object.entries({ max: to, min: from, mean: (from + to) / 2 })) {
      const first = 1000 + 100 * z + 15;
      const expected = `${first},${first + 1} ${first + 10},${first + 11}`;
      expect(await valuesOf(image, through(from, to, mode), 1, box(5, 1, 7, 3))).toBe(expected);
    }
  });
});

test("an absent chunk is one texel of the fill value, and a projection is absent only if all its chunks are", async () => {
  const image = await openedImage({ ...VOLUME, fill: 9 });
  for (const z of [0, 2]) image.dataset.answers.set(`chunk 0/0.${z}.0.0`, null);
  const rect = box(0, 0, 2, 1);
  const absent = { absent: true, width: 1, height: 1, data: Uint16Array.of(9) };
  expect(await pixelsOf(image, planeAt(), 0, rect)).toMatchObject(absent);
  expect(await pixelsOf(image, through(0, 2, "max"), 0, rect)).toMatchObject(absent);
  expect(await valuesOf(image, through(0, 6, "max"), 0, rect)).toBe("500,501");
  expect(await pixelsOf(image, through(0, 6, "mean"), 0, rect)).toMatchObject({ absent: false, dtype: "float32" });
});

test("a turned image shows stored values, and NaN outside itself", async () => {
  // A quarter turn takes the pixel at (x, y) to (1 - y, x); the shear keeps it from being a mere swap of axes.
  const turned = await openedImage({ shape: [2, 3] }, { transform: [1e-9, 1, -1, 0, 2, 0] });
  expect(await valuesOf(turned, planeAt(), 0, box(0, 0, 2, 3), 1, 5)).toBe("10,0 11,1 12,2");
  const sheared = await openedImage({ shape: [4, 4], chunks: [2, 2] }, { transform: [1, 0, 1, 1, 0, 0] });
  const rows = rowsOf(await pixelsOf(sheared, planeAt(), 0, box(0, 0, 8, 6), 1, 5));
  expect([rows[0][0], rows[0][7], rows[4][0], rows[4][6]]).toEqual([0, Number.NaN, Number.NaN, 33]);
});

test("a resliced image is projected through the planes of its source", async () => {
  const sheared = await openedImage({ axes: "zyx", shape: [5, 4, 4] }, { transform: [1, 0, 1, 1, 0, 0] });
  const grid = { z: sheared.scene.dimensions[0] };
  const firstOf = (mode) => valuesOf(sheared, { ...through(1, 3, mode), grid }, 0, box(0, 0, 1, 1), 1, 5);
  expect([await firstOf("max"), await firstOf("min"), await firstOf("mean")]).toEqual(["300", "100", "200"]);
});

test("zero, the fill value and NaN are not data, and nor is what lies between the rows", () => {
  const levelPlane = { array: { fill: 7 } };
  const pixels = (...values) => ({ data: Float32Array.from(values), width: 2, height: 2, rowStride: 3 });
  expect(isBlank(pixels(0, 7, 55, Number.NaN, 0), levelPlane)).toBe(true);
  expect(isBlank(pixels(0, 7, 0, 0, -1), levelPlane)).toBe(false);
  expect([2, 9].map((most) => countWritten(pixels(1, 2, 3, 4, 0), levelPlane, most))).toEqual([2, 3]);
});
