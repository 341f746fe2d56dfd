import fc from "fast-check";
import { expect, test } from "vitest";
import { DOWNSAMPLERS, PICTURES, pyramidOf } from "../../e2e/support/cell-plates";
import { forAll, whole } from "../../e2e/support/property";
import { matchMosaic } from "./mosaic-match";

const rowsOf = ({ side, at }, Typed = Uint16Array) =>
  Typed.from({ length: side * side }, (_, i) => at(i % side, Math.floor(i / side)));
const roundedMean = (at, x, y) => Math.round(DOWNSAMPLERS.mean(at, x, y));

/** Matches a level with a mosaic at half the resolution of `stitched`, or less. */
function match(level, stitched, { mosaicLevel = 0, hidden = [] } = {}) {
  const mosaic = pyramidOf(stitched.at, stitched.side, mosaicLevel + 2, roundedMean).at(-1);
  const axis = { scale: 0.5, offset: 0, size: stitched.side, factor: level.side / stitched.side, start: 0 };
  return matchMosaic({
    dtype: "uint16",
    part: rowsOf(level),
    x: { ...axis, length: level.side, stride: 1 },
    y: { ...axis, length: level.side, stride: level.side },
    mosaic: rowsOf(mosaic),
    mosaicLevel,
    region: { x0: 0, y0: 0, x1: mosaic.side, y1: mosaic.side },
    hidden,
  });
}

/** One row of a field against one row of the mosaic. */
function matchRow(Typed, dtype, values, mosaic, x = {}) {
  return matchMosaic({
    dtype,
    part: Typed.from(values),
    x: { scale: 0.5, offset: 0, size: values.length, factor: 1, start: 0, length: values.length, stride: 1, ...x },
    y: { scale: 1, offset: 0, size: 1, factor: 1, start: 0, length: 1, stride: values.length },
    mosaic: Typed.from(mosaic),
    mosaicLevel: 0,
    region: { x0: 0, y0: 0, x1: mosaic.length, y1: 1 },
    hidden: [],
  });
}

const picture = fc.tuple(fc.constantFrom(...Object.keys(PICTURES)), whole(0, 9999));
const levelsOf = ([kind, seed], count = 1, downsample = undefined) =>
  pyramidOf(PICTURES[kind](seed), 64, count, downsample);

test("the stitched level gives every level of the mosaic exactly", () => {
  forAll(picture, whole(0, 3), (drawn, mosaicLevel) => {
    const [level] = levelsOf(drawn);
    expect(match(level, level, { mosaicLevel })).toMatchObject({ compared: (32 >> mosaicLevel) ** 2, unequal: 0 });
  });
});

test("one changed pixel makes one pixel of the mosaic unequal, unless another field lies on it", () => {
  forAll(picture, whole(0, 63), whole(0, 63), (drawn, column, row) => {
    const [before] = levelsOf(drawn);
    const after = { side: 64, at: (x, y) => before.at(x, y) + (x === column && y === row ? 4 : 0) };
    expect(match(after, before).unequal).toBe(1);
    const hidden = [{ x0: column / 2, y0: row / 2, x1: 40, y1: 40 }];
    expect(match(after, before, { hidden }).unequal).toBe(0);
  });
});

test("a gain of a tenth is distant at every level", () => {
  forAll(whole(0, 9999), whole(0, 2), whole(0, 2), (seed, level, mosaicLevel) => {
    const before = levelsOf(["cells", seed], 3);
    const after = pyramidOf((x, y) => 1.1 * before[0].at(x, y), 64, 3);
    expect(match(after[level], before[2], { mosaicLevel }).distant).toBeGreaterThan(0);
  });
});

test("a finer level of a pyramid of means is near", () => {
  forAll(picture, (drawn) => {
    const levels = levelsOf(drawn, 2);
    expect(match(levels[0], levels[1])).toMatchObject({ compared: 256, distant: 0 });
  });
});

test("no way of downsampling leaves a pixel unexplained, and a flip does", () => {
  forAll(picture, fc.constantFrom(...Object.keys(DOWNSAMPLERS)), whole(1, 2), (drawn, method, coarsest) => {
    const levels = levelsOf(drawn, 3, DOWNSAMPLERS[method]);
    expect(match(levels[0], levels[coarsest])).toMatchObject({
      surrounded: (30 - 8 * (coarsest + 1)) ** 2,
      unexplained: 0,
    });
  });
  const levels = pyramidOf((x) => 3 * x, 64, 2);
  const flipped = { side: 64, at: (x, y) => levels[0].at(63 - x, y) };
  expect(match(flipped, levels[1]).unexplained).toBe(12 * 14);
});

test("a border in the middle of a pixel may have fallen on either side", () => {
  const unequal = (mosaic) => matchRow(Uint8Array, "uint8", [10, 10, 40, 70, 70], mosaic, { scale: 0.4 }).unequal;
  expect([unequal([10, 60]), unequal([20, 70]), unequal([21, 59])]).toEqual([0, 0, 2]);
});

test("a mirrored axis is followed, and pixels that reach outside the part are passed over", () => {
  expect(matchRow(Uint8Array, "uint8", [1, 3, 7, 9], [8, 2], { scale: -0.5, offset: 2 }).unequal).toBe(0);
  const partial = matchRow(Uint8Array, "uint8", [3, 7, 9], [99, 8], { size: 4, start: 1 });
  expect(partial).toMatchObject({ compared: 1, unequal: 0 });
});

test("NaN is left out of a mean and equals only itself, and an infinite value says nothing", () => {
  const values = [NaN, 0.1, NaN, NaN, Infinity, 1, 1e-42, 2e-42];
  const floats = (mosaic) => matchRow(Float32Array, "float32", values, mosaic);
  const tiny = (Math.fround(1e-42) + Math.fround(2e-42)) / 2;
  expect(floats([0.1, NaN, 5, tiny])).toMatchObject({ compared: 3, unequal: 0 });
  expect(floats([NaN, 0, 5, 0]).unequal).toBe(3);
});

test("64-bit and negative integers are compared", () => {
  expect(matchRow(BigInt64Array, "int64", [-3n, -5n, 2n ** 60n, 2n ** 60n], [-4n, 2n ** 60n]).unequal).toBe(0);
  expect(matchRow(BigInt64Array, "int64", [-3n, -5n, 2n ** 60n, 2n ** 60n], [-5n, 2n ** 59n]).unequal).toBe(2);
});
