import { expect, test } from "vitest";
import { wellName } from "../../../model/plate";
import { validateAttributes } from "../../validate/validate-attributes";
import { parsePlate } from "./plate";

const named = (names) => [...names].map((name) => ({ name }));
const WELLS = JSON.parse("[[0, 0], [0, 1], [1, 0], [1, 2]]");

function plate({ lists, paths, indices, rows = "AB", columns = "123", first = 0, slash = "/" }) {
  const ordered = (pair, switched) => (switched ? pair.toReversed() : pair);
  const wells = WELLS.map(([row, column]) => {
    const [rowIndex, columnIndex] = ordered([row + first, column + first], indices);
    return { path: ordered([rows[row], columns[column]], paths).join(slash), rowIndex, columnIndex };
  });
  const [statedRows, statedColumns] = ordered([named(rows), named(columns)], lists);
  return { version: "0.4", name: "p", field_count: 1, rows: statedRows, columns: statedColumns, wells };
}

function read(document) {
  const problems = [];
  const info = parsePlate(document, (problem) => problems.push(problem));
  return { info, problems, places: info.wells.map(({ row, column }) => [row, column]) };
}

test.each([
  [{ indices: true }, /indices are switched/],
  [{ lists: true }, /lists .* switched/],
  [{ lists: true, indices: true }, /lists .* switched/],
  [{ paths: true }, /column before the row/],
  [{ paths: true, indices: true }, /column before the row/],
  [{ slash: "", indices: true }, /indices are switched/],
])("wells keep their names and places with %j, and the validator says the same", async (fault, words) => {
  const { info, problems, places } = read(plate(fault));
  expect(info.wells.map((well) => wellName(info, well))).toEqual(["A1", "A2", "B1", "B3"]);
  expect([info.rows, info.columns, places]).toEqual([[..."AB"], [..."123"], WELLS]);
  expect(problems).toMatchObject([{ code: "wells_rearranged", message: expect.stringMatching(words) }]);
  const verdict = await validateAttributes({ plate: plate(fault) });
  expect(verdict.problems.filter(({ code }) => code === "wells_rearranged")).toMatchObject(problems);
});

test.each([{ indices: true }, { lists: true }, { paths: true }])("so they do on a numbered plate with %j", (fault) => {
  const { info, problems, places } = read(plate({ ...fault, rows: "01", columns: "012" }));
  expect([info.rows, info.columns, places]).toEqual([[..."01"], [..."012"], WELLS]);
  expect(problems).toHaveLength(1);
});

test.each([{}, { rows: "12", columns: "ABC" }, { rows: "01", columns: "012" }])("%j is believed", (sound) => {
  expect(read(plate(sound))).toMatchObject({ problems: [], places: WELLS });
});

test("paths outrank indices that count from 1", async () => {
  const mismatch = { code: "well_path_mismatch" };
  expect(read(plate({ first: 1 }))).toMatchObject({ places: WELLS, problems: [mismatch] });
  const { problems } = await validateAttributes({ plate: plate({ first: 1 }) });
  expect(problems).toContainEqual(expect.objectContaining(mismatch));
});

test("indices place wells whose paths name nothing, in the order in which they fit", () => {
  const document = plate({ indices: true });
  const wells = document.wells.map((well, i) => ({ ...well, path: `well${i}` }));
  expect(read({ ...document, wells })).toMatchObject({ places: WELLS, problems: [{ code: "wells_rearranged" }] });
});
