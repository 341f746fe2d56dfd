import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../../../e2e/support/property";
import { indexOf, plateInfo } from "../../../../e2e/support/wells";
import { columnOfValues } from "../../../model/table-column";
import { aggregateByWell } from "./aggregate";
import { guessControls } from "./control-guess";
import { cellOfWell, columnByWell, rolesByWell, wellRows } from "./well-column";

const index = indexOf({
  P1: plateInfo(1, 2),
  empty: plateInfo(1, 1, () => false),
  P2: plateInfo(2, 1),
  P3: plateInfo(1, 2),
});
const PATHS = ["P1/A/1", "P1/A/2", "P2/A/1", "P2/B/1", "P3/A/1", "P3/A/2"];
const rowsOf = (...codes) => wellRows({ paths: PATHS, codes: Int32Array.from(codes) }, index);

test("slots and paths lead to one another, and a well that is not there has no slot", () => {
  expect(PATHS.map((path) => index.slotOf(path))).toEqual([0, 1, 2, 3, 4, 5]);
  expect(PATHS.map((_, slot) => index.at(slot).path)).toEqual(PATHS);
  expect(["P1/B/1", "P4/A/1", "A/1", "P1"].map((path) => index.slotOf(path))).toEqual([-1, -1, -1, -1]);
  expect(indexOf({ "": plateInfo(2, 2) }).slotOf("B/1")).toBe(2);
});

test("a column by slot has the statistics that pooling each well's rows gives", () => {
  const row = fc.tuple(whole(-1, 5), fc.option(whole(-9, 9), { freq: 4 }));
  forAll(fc.array(row, { maxLength: 30 }), (rows) => {
    const codes = rows.map(([code]) => code);
    const column = columnOfValues(rows.map(([, value]) => value));
    const pooled = aggregateByWell(column, { paths: PATHS, codes });
    for (const statistic of ["mean", "median", "count", "value"]) {
      const wanted = pooled.map((well, code) => (codes.includes(code) ? (well[statistic] ?? Number.NaN) : Number.NaN));
      expect([...columnByWell(column, rowsOf(...codes), statistic).values]).toEqual(wanted);
    }
  });
});

test("controls are matched in any case, and DMSO with a drug is a sample", () => {
  const column = columnOfValues(["DMSO", " dmso", "DMSO", "taxol", "stauro", null, "stauro", "DMSO2"]);
  const rows = rowsOf(0, 1, 2, 2, 3, 3, -1, 4);
  expect([...rolesByWell(column, rows, { negative: ["DMSO"], positive: ["stauro"] })]).toEqual([1, 1, 0, 2, 0, 0]);
  expect([2, 3, 5].map((slot) => cellOfWell(column, rows, slot))).toEqual(["DMSO, taxol", "stauro", null]);
});

test("a number can name controls", () => {
  const roles = rolesByWell(columnOfValues([0, 0.5, 10]), rowsOf(0, 1, 2), { negative: ["0"], positive: ["10"] });
  expect([...roles.subarray(0, 3)]).toEqual([1, 0, 2]);
});

test.each([
  ["Metadata_pert_type", ["trt", "negcon", "poscon_cp", "poscon_orf"], ["negcon"], ["poscon_cp", "poscon_orf"]],
  ["Control Type", ["negative control", "Positive Control", "empty well"], ["negative control"], ["Positive Control"]],
  ["control_type", ["negative", "positive"], ["negative"], ["positive"]],
  ["staining", ["negative", "positive"], [], []],
  ["compound", ["0.1% DMSO", "untreated", "DMSO + taxol"], ["0.1% DMSO"], []],
  ["gene", ["NEGR1", "POSTN", "non-targeting"], ["non-targeting"], []],
])("the controls of %s among %j are guessed", (column, values, negative, positive) => {
  expect(guessControls(column, values)).toMatchObject({ negative, positive });
});
