import { expect, test } from "vitest";
import { allPools, poolOfColumn } from "./sheet-pools";

const sheet = (name, values, plates, level = "well") => ({
  key: name,
  name,
  level,
  values: values.split(" "),
  plates: plates.split(" "),
});
const told = (parts) => parts.map(({ sheet, plates }) => `${sheet.name}:${plates}`).join(" ");

test("a column is pooled whatever other columns the sheets have, in any letter case", () => {
  const sheets = [
    sheet("a", "gene role", "X"),
    sheet("b", "note Role gene", "Y"),
    sheet("counts", "cells", "X Y Z"),
    sheet("objects", "role", "Z", "label"),
  ];
  const { parts, overlaps } = poolOfColumn(sheets[0], sheets, "role");
  expect([told(parts), overlaps]).toEqual(["a:X b:Y", []]);
  expect(allPools(sheets).map(({ parts, columns }) => `${columns} of ${told(parts)}`)).toEqual([
    "gene,role of a:X b:Y",
    "note of b:Y",
    "cells of counts:X,Y,Z",
    "role of objects:Z",
  ]);
});

test("a plate in two sheets comes from the chosen one, or else the first, and the overlap is told", () => {
  const sheets = [sheet("a", "n", "X"), sheet("b", "n", "Y"), sheet("redo", "n", "Y Z")];
  const first = poolOfColumn(sheets[0], sheets, "n");
  expect(told(first.parts)).toBe("a:X b:Y redo:Z");
  expect(first.overlaps).toEqual([{ column: "n", plates: ["Y"], used: "b", unused: "redo" }]);
  const redone = poolOfColumn(sheets[2], sheets, "n");
  expect(told(redone.parts)).toBe("redo:Y,Z a:X");
  expect(redone.overlaps).toEqual([{ column: "n", plates: ["Y"], used: "redo", unused: "b" }]);
  expect(allPools(sheets).map(({ parts }) => told(parts))).toEqual(["a:X b:Y redo:Z", "redo:Y,Z"]);
});

test("columns of one sheet that differ only in case both stay", () => {
  expect(allPools([sheet("a", "x X", "P")])[0].columns).toEqual(["x", "X"]);
});
