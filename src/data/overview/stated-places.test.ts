import { expect, test } from "vitest";
import { parsePlate } from "../formats/ngff/plate";
import { withStatedPlaces } from "./stated-places";

const named = (...names) => names.map((name) => ({ name }));
const placesOf = ({ wells }) => wells.map(({ path, row, column }) => `${path} ${row},${column}`);

test("a plate with its rows and columns switched keeps its wells where it states them", () => {
  const plate = {
    rows: named("1", "2", "3"),
    columns: named("A", "B"),
    wells: [
      { path: "A/3", rowIndex: 2, columnIndex: 0 },
      { path: "B/1", rowIndex: 0, columnIndex: 1 },
    ],
  };
  expect(placesOf(parsePlate(plate, () => {}))).toEqual(["A/3 0,2", "B/1 1,0"]);
  expect(placesOf(withStatedPlaces(plate))).toEqual(["A/3 2,0", "B/1 0,1"]);
  expect(withStatedPlaces(plate)).toMatchObject({ rows: ["1", "2", "3"], columns: ["A", "B"] });
});

test("a path outranks the indices, which outrank a name that is not listed", () => {
  const stated = withStatedPlaces({
    rows: named("A", "B"),
    columns: named("1", "2"),
    wells: [
      { path: "B/1", rowIndex: 0, columnIndex: 1 },
      { path: "x/y", rowIndex: 0, columnIndex: 1 },
      { path: "C/7" },
    ],
  });
  expect(placesOf(stated)).toEqual(["B/1 1,0", "x/y 0,1", "C/7 2,2"]);
  expect(stated).toMatchObject({ rows: ["A", "B", "C"], columns: ["1", "2", "7"] });
});
