import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../e2e/support/property";
import { fitLevels } from "./fit-levels";
import { axisRoles } from "./image";

/** Each level is [shape, scale, translation]. */
function fitted(names, ...levels) {
  const axes = [...names].map((name) => ({ name, type: { t: "time", c: "channel" }[name] ?? "space" }));
  const stated = levels.map(([shape, scale, translation = shape.map(() => 0)], i) => ({
    path: `${i}`,
    scale,
    translation,
  }));
  const image = { axes, roles: axisRoles(axes), levels: stated, renderings: [], signature: "" };
  const result = fitLevels(image, (path) => levels[path][0]);
  return { ...result.image, unchanged: result.image === image, claims: result.faults.map(({ claim }) => claim) };
}

const pyramids = fc.record({
  size: fc.integer({ min: 40, max: 100_000 }),
  factor: fc.constantFrom(2, 3, 4),
  pixel: fc.constantFrom(0.1625, 1, 40),
  origin: fc.integer({ min: -5000, max: 5000 }),
  round: fc.constantFrom(Math.floor, Math.ceil),
  centred: fc.boolean(),
});
const levelsOf = ({ size, factor, pixel, origin, round, centred }) =>
  [1, factor, factor ** 2].map((by) => {
    const [side, start] = [round(size / by), origin + (centred ? ((by - 1) * pixel) / 2 : 0)];
    return [
      [side, side],
      [pixel * by, pixel * by],
      [start, start],
    ];
  });

test("a sound pyramid is left alone, however its writer rounds and centres", () => {
  forAll(pyramids, (pyramid) => fitted("yx", ...levelsOf(pyramid)).unchanged);
});

test("whatever coarse levels state, they end up covering the image, in order", () => {
  const wrong = fc.tuple(fc.constantFrom(0.25, 0.5, 1, 2, 10), fc.constantFrom(0, -1e5, 3e4));
  forAll(pyramids, wrong, wrong, (pyramid, ...errors) => {
    const [finest, ...coarse] = levelsOf(pyramid);
    const spoilt = coarse.map(([shape, scale, at], i) => [
      shape,
      scale.map((s) => s * errors[i][0]),
      at.map((t) => t + errors[i][1] * pyramid.pixel),
    ]);
    const { levels } = fitted("yx", finest, ...spoilt);
    expect(levels.map(({ path }) => path)).toEqual(["0", "1", "2"]);
    for (const [i, { scale, translation }] of levels.entries()) {
      const covered = scale[1] * [finest, ...coarse][i][0][1];
      expect(Math.abs(covered - pyramid.size * pyramid.pixel)).toBeLessThanOrEqual(1.5 * scale[1] + 0.03 * covered);
      expect(Math.abs(translation[1] - pyramid.origin)).toBeLessThanOrEqual(1.5 * scale[1]);
    }
  });
});

test("two planes that were not halved stay two, and time keeps its step", () => {
  const { levels } = fitted(
    "tzyx",
    [
      [8, 2, 64, 64],
      [60, 1, 1, 1],
    ],
    [
      [8, 2, 32, 32],
      [1, 2, 2, 2],
      [1, 0.5, 0.5, 0.5],
    ],
  );
  expect(levels[1]).toMatchObject({ scale: [60, 1, 2, 2], translation: [0, 0, 0.5, 0.5] });
});

test("a slightly cropped level keeps its scale", () => {
  expect(
    fitted(
      "yx",
      [
        [1000, 1000],
        [1, 1],
      ],
      [
        [496, 496],
        [2, 2],
      ],
    ).unchanged,
  ).toBe(true);
});

test("time may be halved, but a level that lacks time points or channels is not stretched", () => {
  const withOuter = (names, size) =>
    fitted(
      names,
      [
        [10, 64, 64],
        [1, 1, 1],
      ],
      [
        [size, 32, 32],
        [1, 2, 2],
      ],
    );
  expect(withOuter("tyx", 5).levels[1].scale).toEqual([2, 2, 2]);
  expect(withOuter("tyx", 7).claims).toEqual(["count"]);
  expect(withOuter("cyx", 5).claims).toEqual(["count"]);
});
