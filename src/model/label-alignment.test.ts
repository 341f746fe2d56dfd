import { expect, test } from "vitest";
import { axisRoles } from "./image";
import { realignLabels } from "./label-alignment";

const TYPES = { t: "time", c: "channel" };
const UNITS = { t: "second", c: undefined };

/** Levels halve y and x. `unit` replaces the unit of space; null leaves all units out. */
function volume(names, shape, scale, { at = shape.map(() => 0), levels = 1, unit = "micrometer", time } = {}) {
  const axes = [...names].map((name) => {
    const own = name in UNITS ? (name === "t" && time) || UNITS[name] : unit;
    return { name, type: TYPES[name] ?? "space", ...(unit && own && { unit: own }) };
  });
  const level = (i) => ({
    path: String(i),
    scale: scale.map((step, axis) => ("yx".includes(names[axis]) ? step * 2 ** i : step)),
    translation: at,
  });
  return { image: { axes, roles: axisRoles(axes), levels: Array.from({ length: levels }, (_, i) => level(i)) }, shape };
}

/** The outer edges of the labels along each axis, once they are realigned. */
function edges(image, labels) {
  const { scale, translation } = realignLabels(image, labels, "cells");
  const [level] = labels.image.levels;
  return labels.shape.map((size, axis) =>
    [-0.5, size - 0.5].map((index) => {
      const position = (level.translation[axis] + index * level.scale[axis]) * scale[axis] + translation[axis];
      return Number(position.toFixed(6));
    }),
  );
}

const IMAGE = volume("tczyx", [10, 2, 6, 64, 80], [30, 1, 2, 0.5, 0.5], { levels: 3 });
const [T, Z, Y, X] = JSON.parse("[[-15, 285], [-1, 11], [-0.25, 31.75], [-0.25, 39.75]]");
const STAGED = volume("yx", [64, 80], [0.5, 0.5], { at: [1000, 2000], levels: 2 });
const STAGE = JSON.parse("[[999.75, 1031.75], [1999.75, 2039.75]]");

test.each([
  ["all scales are 1", IMAGE, volume("tzyx", [10, 6, 64, 80], [1, 1, 1, 1]), [T, Z, Y, X], /scale, time step, and z/],
  [
    "a coarser level's scale is 1 by chance, with no unit or translation",
    STAGED,
    volume("yx", [32, 40], [1, 1], { unit: null }),
    STAGE,
    /'s translation,/,
  ],
  ["only time lacks its step", IMAGE, volume("tyx", [10, 64, 80], [1, 0.5, 0.5]), [T, Y, X], /'s time step,/],
  ["only z lacks its step", IMAGE, volume("zyx", [6, 64, 80], [1, 0.5, 0.5]), [Z, Y, X], /'s z step,/],
  ["only y lacks its scale", IMAGE, volume("yx", [64, 80], [1, 0.5]), [Y, X], /scale/],
  ["the scales are in reverse", IMAGE, volume("zyx", [6, 64, 80], [0.5, 0.5, 2]), [Z, Y, X], /scale/],
  ["a coarser level has scale 1", IMAGE, volume("yx", [16, 20], [1, 1]), [Y, X], /scale/],
  ["a coarser level has its factor", IMAGE, volume("yx", [16, 20], [4, 4]), [Y, X], /scale/],
  ["finer labels have scale 1", IMAGE, volume("yx", [128, 160], [1, 1]), [Y, X], /scale/],
  ["the unit is another", IMAGE, volume("yx", [64, 80], [0.5, 0.5], { unit: "nanometer" }), [Y, X], /unit/],
  ["nanometres go unnamed", IMAGE, volume("yx", [64, 80], [500, 500], { unit: null }), [Y, X], /unit/],
  ["the first times lack the step", IMAGE, volume("tyx", [3, 64, 80], [1, 0.5, 0.5]), [[-15, 75], Y, X], /time/],
  ["the translation is missing", STAGED, volume("yx", [64, 80], [0.5, 0.5]), STAGE, /'s translation,/],
  ["it is missing on x", STAGED, volume("yx", [64, 80], [0.5, 0.5], { at: [1000, 0] }), STAGE, /translation/],
  ["it is missing from coarse labels", STAGED, volume("yx", [32, 40], [1, 1]), STAGE, /translation/],
  ["both are missing", STAGED, volume("yx", [64, 80], [1, 1]), STAGE, /scale and translation/],
  [
    "a crop counts from the image's corner",
    STAGED,
    volume("yx", [8, 8], [0.5, 0.5], { at: [4, 10] }),
    JSON.parse("[[1003.75, 1007.75], [2009.75, 2013.75]]"),
    /translation/,
  ],
  [
    "a crop counts in pixels",
    IMAGE,
    volume("yx", [10, 30], [1, 1], { at: [50, 40], unit: null }),
    JSON.parse("[[24.75, 29.75], [19.75, 34.75]]"),
    /scale/,
  ],
])("labels are laid over their image where %s", (_, image, labels, expected, words) => {
  expect(edges(image, labels)).toEqual(expected);
  expect(realignLabels(image, labels, "cells").message).toMatch(words);
});

const PLAIN = volume("yx", [64, 80], [1, 1], { unit: null });
test.each([
  ["they agree", IMAGE, volume("tzyx", [10, 6, 64, 80], [30, 2, 0.5, 0.5])],
  ["they are coarser", IMAGE, volume("yx", [32, 40], [1, 1], { at: [0.25, 0.25] })],
  ["their size is rounded", volume("yx", [65, 81], [0.5, 0.5], { levels: 2 }), volume("yx", [32, 40], [1, 1])],
  ["they use other units", IMAGE, volume("tyx", [10, 64, 80], [0.5, 500, 500], { unit: "nanometer", time: "minute" })],
  ["they have the numbers and no unit", IMAGE, volume("yx", [64, 80], [0.5, 0.5], { unit: null })],
  ["they have one plane", IMAGE, volume("tzyx", [1, 1, 64, 80], [1, 1, 0.5, 0.5])],
  ["they skip time points", IMAGE, volume("tyx", [5, 64, 80], [60, 0.5, 0.5])],
  ["they have the first planes", IMAGE, volume("zyx", [3, 64, 80], [2, 0.5, 0.5])],
  ["they cover the first quarter", IMAGE, volume("yx", [32, 40], [0.5, 0.5])],
  ["they cover a quarter of a plain image", PLAIN, volume("yx", [32, 40], [1, 1], { unit: null })],
  ["they are a crop with scale 1", IMAGE, volume("yx", [16, 20], [1, 1], { at: [8, 8] })],
  ["they are a finer crop", IMAGE, volume("yx", [64, 80], [0.125, 0.125], { at: [4, 4] })],
  ["they are a crop on the stage", STAGED, volume("yx", [32, 40], [0.5, 0.5], { at: [1000, 2010] })],
  ["they are shifted on purpose", STAGED, volume("yx", [64, 80], [0.5, 0.5], { at: [1003, 1998] })],
  ["they share a coarse corner", STAGED, volume("yx", [32, 40], [1, 1], { at: [1000, 2000] })],
])("labels stay where %s", (_, image, labels) => {
  expect(realignLabels(image, labels, "cells")).toBeUndefined();
});
