import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { forAll, whole } from "../../../../../e2e/support/property";
import { indexOf, plateInfo } from "../../../../../e2e/support/wells";
import { lineEffects } from "./effects";
import { findHits } from "./hits";
import { normalize } from "./normalize";
import { plateQualities } from "./quality";
import { spreadOf } from "./spread";

const numpy = JSON.parse(readFileSync("e2e/fixtures/stores/statistics.json", "utf8"));
const names = Object.keys(numpy.plates);

// All plates are one screen, and list their wells backwards, since a document may list them in any order.
const index = indexOf(
  Object.fromEntries(
    names.map((name) => {
      const { roles } = numpy.plates[name];
      const plate = plateInfo(roles.length, roles[0].length, (row, column) => roles[row][column] >= 0);
      return [name, { ...plate, wells: plate.wells.toReversed() }];
    }),
  ),
);
const bySlot = (key, plates = index.plates) =>
  plates.flatMap(({ name, shape }) =>
    shape.wells.map(({ row, column }) => numpy.plates[name][key]?.[row][column] ?? Number.NaN),
  );
const measured = { values: Float64Array.from(bySlot("values")), roles: Uint8Array.from(bySlot("roles")) };
const near = (values) =>
  values.map((value) =>
    value === null || Number.isNaN(value) ? Number.NaN : expect.closeTo(value, 7 - Math.log10(Math.abs(value) + 1e-3)),
  );

describe.each(names)("a plate with %s", (name) => {
  const [plate, wanted] = [index.plate(name), numpy.plates[name]];

  test.each(["percentOfControl", "robustZ", "robustZOfControls", "bScore"])("has NumPy's %s, or none", (method) => {
    const { values, unscored } = normalize(index, measured, method);
    expect([...values.subarray(plate.start, plate.end)]).toEqual(near(bySlot(method, [plate])));
    expect(Object.values(unscored).flat().includes(name)).toBe(wanted[method] === null);
  });

  test("has NumPy's Z′, SSMD and CVs", () => {
    const { zPrime, ssmd, negative, positive, samples, note } = plateQualities(index, measured).find(
      ({ plate }) => plate === name,
    );
    expect([zPrime, ssmd, negative.cv, positive.cv, samples.cv]).toEqual(
      near([wanted.zPrime, wanted.ssmd, ...wanted.cvs]),
    );
    expect(note !== "").toBe(wanted.zPrime === null);
  });

  test("has NumPy's row and column effects", () => {
    const [{ rows, columns }] = lineEffects(index, measured, name);
    expect([...rows, ...columns].map(({ effect }) => effect)).toEqual(
      near([...wanted.rowEffects, ...wanted.columnEffects]),
    );
  });
});

test("a screen's effects are the quartiles over the plates of each format", () => {
  const formats = lineEffects(index, measured);
  const { rows, plates } = formats.find(({ columns }) => columns.length === 8);
  expect([plates, formats.length]).toEqual([4, 4]);
  expect(["low", "effect", "high"].map((key) => rows.map((row) => row[key]))).toEqual(
    numpy.rowQuartilesOf6By8.map(near),
  );
});

test("each plate without scores is named under its cause", () => {
  expect(normalize(index, measured, "percentOfControl").unscored).toEqual({
    noControls: ["no controls"],
    controlsNotPositive: ["negative values"],
  });
  expect(normalize(index, measured, "robustZOfControls").unscored).toEqual({
    noControls: ["no controls"],
    noSpread: ["one of each control"],
  });
  const onlyControls = { ...measured, roles: measured.roles.map(() => 1) };
  expect(normalize(index, onlyControls, "bScore").unscored).toEqual({ noSamples: names });
});

test("rounding errors are not taken for a spread", () => {
  const lone = indexOf({ "": plateInfo(4, 6) });
  const tenths = (length) => fc.array(whole(1, 999), { minLength: length, maxLength: length });
  forAll(tenths(4), tenths(6), (rows, columns) => {
    const values = Float64Array.from(rows.flatMap((row) => columns.map((column) => row / 10 + column / 10)));
    expect(normalize(lone, { values }, "bScore").unscored).toEqual({ noSpread: [""] });
  });
  const roles = new Uint8Array(24).map((_, slot) => slot % 3);
  const [{ ssmd, note }] = plateQualities(lone, {
    values: Float64Array.from(roles, (role) => 0.1 + role * 0.6),
    roles,
  });
  expect([ssmd, note]).toEqual([Number.NaN, "The controls do not vary"]);
});

describe("hits", () => {
  const scores = {
    values: Float64Array.of(3, -5, 2.9, 9, Number.NaN, 4, -3, -20),
    roles: Uint8Array.of(0, 0, 0, 1, 0, 0, 0, 2),
  };
  const slotsOf = (rule) => [...findHits(scores, rule, { neutral: 0, margin: 3 }).slots];

  test("are the samples at or past a threshold, the strongest first", () => {
    expect(slotsOf({})).toEqual([1, 5, 0, 6]);
    expect(slotsOf({ direction: "high" })).toEqual([5, 0]);
    expect(slotsOf({ direction: "low", below: 2.9 })).toEqual([1, 6, 2]);
    expect(slotsOf({ above: 4, below: -6 })).toEqual([5]);
  });

  test("of raw values lie three MADs from the samples' median, and there are none if the MAD is 0", () => {
    const { slots, above } = findHits({ values: Float64Array.of(9, 10, 11, 10, 30, 12, 8) }, {});
    expect([[...slots], above]).toEqual([[4], expect.closeTo(10 + 3 * 1.4826, 9)]);
    expect(findHits({ values: Float64Array.of(1, 1, 1, 2) }, {}).slots).toHaveLength(0);
  });
});

test("a few far values are outliers, and an even spread has none", () => {
  const even = Float64Array.from({ length: 96 }, (_, i) => i);
  expect(spreadOf(even)).toEqual({ count: 96, min: 0, max: 95, low: 0, high: 95 });
  expect(spreadOf(Float64Array.of(...even, 1e6, -4000, Number.NaN))).toEqual({
    count: 98,
    min: -4000,
    max: 1e6,
    low: 0,
    high: 95,
  });
});
