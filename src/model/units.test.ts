import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../e2e/support/property";
import { canonicalUnit, formatLength, lengthFactor, scaleBar } from "./units";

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
