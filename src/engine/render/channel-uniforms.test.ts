import { expect, test } from "vitest";
import { channelUniforms, needsCurves } from "./channel-uniforms";

const plain = {
  color: "#ff3300",
  table: undefined,
  window: [0, 1],
  family: "linear",
  coefficient: 1,
  inverted: false,
  noiseReduction: false,
};
const uniformsFor = (window, dtype) => channelUniforms({ ...plain, window }, dtype, 1);

test("an integer window starts at a whole number above the type's lowest, and a fraction", () => {
  expect(uniformsFor([100.25, 300.25], "uint16")).toMatchObject({
    startParts: [100, 0.25],
    startBits: [100, 0],
    exponentShift: 0,
    gain: 1 / 200,
  });
  expect(uniformsFor([-10.25, 9.75], "int16")).toMatchObject({ startParts: [32757, 0.75], gain: 1 / 20 });
});

test("a start outside the type's range is kept in the fraction", () => {
  expect(uniformsFor([-50, 50], "uint8").startParts).toEqual([0, -50]);
  expect(uniformsFor([300, 400], "uint8").startParts).toEqual([255, 45]);
});

test("a 64-bit start is exact, low word first, and never wraps", () => {
  expect(uniformsFor([2 ** 40 + 3, 2 ** 40 + 7], "uint64")).toMatchObject({ startBits: [3, 256], gain: 1 / 4 });
  expect(uniformsFor([-1, 1], "int64").startBits).toEqual([0xffffffff, 0x7fffffff]);
  expect(uniformsFor([2 ** 64, 0], "uint64").startBits[1]).toBe(0xffffffff);
});

test("a window that runs backwards has a negative gain, and an empty one is a threshold", () => {
  expect([uniformsFor([10, 0], "uint8").gain, uniformsFor([10, 0], "float32").gain]).toEqual([-0.1, -0.1]);
  const { startParts, gain } = uniformsFor([7, 7], "uint8");
  const shareOf = (value) => (value - startParts[0] - startParts[1]) * gain;
  expect(shareOf(7)).toBeCloseTo(1);
  expect(shareOf(6)).toBeLessThan(0);
  expect(Number.isFinite(Math.fround(uniformsFor([7, 7], "float32").gain))).toBe(true);
});

test("a float's start is split so that float32 loses nothing of it", () => {
  expect(uniformsFor([2 ** 30 + 1, 2 ** 30 + 5], "float32")).toMatchObject({
    startParts: [2 ** 30, 1],
    exponentShift: 0,
    gain: 1 / 4,
  });
});

test("a float64 window is rescaled to lie near 1", () => {
  expect(uniformsFor([2 ** 200, 5 * 2 ** 200], "float64")).toMatchObject({
    startParts: [0.25, 0],
    exponentShift: 202,
    gain: 1,
  });
  expect(uniformsFor([-(2 ** -200), 0], "float64")).toMatchObject({
    startParts: [-1, 0],
    exponentShift: -200,
    gain: 1,
  });
});

test("the colour is dimmed by the opacity, and a table brings its own", () => {
  expect(channelUniforms(plain, "uint8", 0.5).color).toEqual([0.5, 0.1, 0]);
  expect(channelUniforms({ ...plain, table: new Uint8Array(768) }, "uint8", 0.5).color).toEqual([0.5, 0.5, 0.5]);
});

test.each([
  [{ noiseReduction: true }, { options: [1, 0, 0] }],
  [{ inverted: true }, { options: [0, 1, 0] }],
  [{ table: new Uint8Array(0) }, { options: [0, 0, 1] }],
  [
    { family: "polynomial", coefficient: 0.5 },
    { family: 1, coefficient: 0.5 },
  ],
  [
    { family: "exponential", coefficient: 2 },
    { family: 2, steepness: 65025 },
  ],
  [{ family: "logarithmic" }, { family: 3, options: [0, 0, 0] }],
])("%j takes the shader with curves, and reaches it as %j", (style, uniforms) => {
  expect([needsCurves(plain), needsCurves({ ...plain, ...style })]).toEqual([false, true]);
  expect(channelUniforms({ ...plain, ...style }, "uint8", 1)).toMatchObject(uniforms);
});
