import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../e2e/support/property";
import { canonicalUnit, formatLength, lengthFactor, scaleBar, unitFactor } from "./units";

const METRES = { km: 1e3, m: 1, cm: 1e-2, mm: 1e-3, µm: 1e-6, nm: 1e-9, Å: 1e-10, pm: 1e-12, in: 0.0254 };
const unit = fc.constantFrom(...Object.keys(METRES));
const amount = whole(-40, 40).map((power) => 1.21 ** power);
const inMetres = (text) => Number(text.split(" ")[0]) * METRES[text.split(" ")[1]];

test("lengths convert and print without changing", () =>
  forAll(unit, unit, amount, (from, to, value) => {
    expect((lengthFactor(from, to) * METRES[to]) / METRES[from]).toBeCloseTo(1, 9);
    expect(inMetres(formatLength(value, from)) / (value * METRES[from])).toBeCloseTo(1, 2);
  }));

test("a scale bar is a round length, as long as it says, and fills much of its room", () =>
  forAll(unit, amount, whole(40, 300), (name, perPixel, room) => {
    const { pixels, label } = scaleBar(perPixel, name, room);
    expect(label).toMatch(/^(0\.0*)?[125]0* /);
    expect(inMetres(label) / (pixels * perPixel * METRES[name])).toBeCloseTo(1, 6);
    expect(pixels > room * 0.39 && pixels < room * 1.001).toBe(true);
  }));

test("abbreviations are understood, and unknown units kept", () => {
  for (const text of ["um", "µm", "μm", "microns", "Micrometre"]) expect(canonicalUnit(text)).toBe("micrometer");
  expect(["ms", "s", "m", "cubit"].map(canonicalUnit)).toEqual(["millisecond", "second", "meter", "cubit"]);
  expect(scaleBar(1, undefined, 120).label).toBe("100 px");
});

test("each unit has its true size, and a length is never converted to a time", () => {
  const micrometres = {
    km: 1e9,
    m: 1e6,
    dm: 1e5,
    cm: 1e4,
    mm: 1e3,
    nm: 1e-3,
    Å: 1e-4,
    pm: 1e-6,
    in: 25_400,
    ft: 304_800,
  };
  const seconds = { d: 86_400, h: 3600, min: 60, ms: 1e-3, us: 1e-6, ns: 1e-9 };
  for (const [unit, size] of Object.entries(micrometres)) expect(unitFactor(unit, "micron") / size).toBeCloseTo(1, 9);
  for (const [unit, size] of Object.entries(seconds)) expect(unitFactor(unit, "second") / size).toBeCloseTo(1, 9);
  expect([unitFactor("mm", "hour"), unitFactor(undefined, "mm")]).toEqual([1, 1]);
});
