import { expect, test } from "vitest";
import { imageOf, rounded } from "../../e2e/support/small-images";
import { footprintsOf, lacksPositions } from "./footprints";

/** 200 wide and 100 high. */
const field = (name, x = 0, y = 0, more = {}) => ({
  name,
  image: imageOf({ unit: "micrometer", scale: { x: 2, y: 2 }, translation: { x, y } }),
  shape: [50, 100],
  ...more,
});
const cornersOf = (...args) => rounded(footprintsOf(...args).map(({ corner }) => corner));
const staged = (positions, unit = "micrometer") =>
  cornersOf([field("0"), field("1")], unit, ({ name }) => positions[name]);
const pair = (x, y, unit) => [
  { x: 0, y: 0, unit },
  { x, y, unit },
];
const fromOrigin = (x, y) => [
  [0, 0],
  [x, y],
];

test("fields lie at their translations, in the plate's unit, whatever the stage says", () => {
  const fields = [field("0", 1, 1, { acquisition: 3 }), field("1", 301, 501, { acquisition: 3 })];
  expect(rounded(footprintsOf(fields, "millimeter", () => ({ x: 9, y: 9 })))).toEqual([
    { name: "0", acquisition: 3, size: [0.2, 0.1], corner: [0, 0] },
    { name: "1", acquisition: 3, size: [0.2, 0.1], corner: [0.3, 0.5] },
  ]);
});

test("fields that all have nearly one translation have no position", () => {
  expect(cornersOf([field("0", 50), field("1", 51)], "micrometer")).toEqual([null, null]);
  expect(cornersOf([field("0", 1, 1), field("1", 1, 4)], "micrometer")).toEqual(fromOrigin(0, 3));
});

test("a field alone in its acquisition has a position unless that is the origin", () => {
  const fields = [field("0", 0, 0, { acquisition: 0 }), field("1", 0, 41, { acquisition: 1 })];
  expect(cornersOf(fields, "micrometer")).toEqual([null, [-1, 40]]);
});

test("only several fields without positions are worth asking the stage about", () => {
  const lacks = (...fields) => lacksPositions(footprintsOf(fields, "micrometer"));
  expect([lacks(field("0")), lacks(field("0"), field("1")), lacks(field("0"), field("1", 200))]).toEqual([
    false,
    true,
    false,
  ]);
});

test("stage positions are converted from their own unit, however near or far that puts the fields", () => {
  expect(staged(pair(0.3, 0.5, "millimeter"))).toEqual(fromOrigin(300, 500));
  expect(staged(pair(20_000, 0, "nanometer"))).toEqual(fromOrigin(20, 0));
  expect(staged(pair(9, 0, "millimeter"))).toEqual(fromOrigin(9000, 0));
});

test("stage positions without a unit are micrometres, if that neither piles up nor scatters the fields", () => {
  expect(staged(pair(150, 0))).toEqual(fromOrigin(150, 0));
  expect(staged(pair(1500, 0), "millimeter")).toEqual(fromOrigin(1.5, 0));
  expect(staged(pair(60, 0))).toEqual(fromOrigin(200, 0));
  expect(staged(pair(0, 1500))).toEqual(fromOrigin(0, 100));
});

test("stage positions that are incomplete, or all the same, place nothing", () => {
  for (const positions of [[{ x: 5, y: 5 }], pair(0, 0), pair(0, 0, "micrometer")])
    expect(staged(positions)).toEqual([null, null]);
});
