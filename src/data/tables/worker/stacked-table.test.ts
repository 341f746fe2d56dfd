import { expect, test } from "vitest";
import { columnOfValues } from "../../../model/table-column";
import { loaded } from "../frame";
import { ColumnCache, Table } from "../table";
import { aggregateByWell } from "./aggregate";
import { ofOtherPlates, stackTables } from "./stacked-table";

test("each plate's rows keep their wells, and a column that a plate lacks is missing there", async () => {
  const cache = new ColumnCache();
  const part = (columns, paths, codes) => {
    const readers = new Map(Object.entries(columns).map(([name, cells]) => [name, loaded(columnOfValues(cells))]));
    return {
      table: new Table("t", { rowCount: codes.length, columns: readers }, cache),
      wells: async () => ({ paths, codes: Int32Array.from(codes) }),
    };
  };
  const first = part({ area: [1, 2, 3], drug: ["a", "b", "c"] }, ["P1/A/1", "P1/A/2"], [1, -1, 0]);
  const { table, wells } = stackTables([first, part({ area: [7, 8] }, ["P2/A/1"], [-1, 0])], "t", cache);
  const byWell = async (name) =>
    aggregateByWell(await table.column(name), await wells()).map(({ well, value }) => [well, value]);
  expect(await byWell("area")).toEqual([
    ["P1/A/1", 3],
    ["P1/A/2", 1],
    ["P2/A/1", 8],
  ]);
  expect(await byWell("drug")).toEqual([
    ["P1/A/1", "c"],
    ["P1/A/2", "a"],
    ["P2/A/1", null],
  ]);
});

test("a second table of the same plate is not stacked, even if it has other wells", async () => {
  const [a, again, b] = [["P1/A/1"], ["P2/A/1", "P1/B/1"], ["P2/A/1"]].map((paths) => ({
    wells: async () => ({ paths }),
  }));
  expect(await ofOtherPlates([a, again, {}, b])).toEqual([a, b]);
});

test("a part gives only the plates that it is used for, under its own spelling of the column", async () => {
  const cache = new ColumnCache();
  const part = (name, cells, paths) => ({
    table: new Table("t", { rowCount: cells.length, columns: new Map([[name, loaded(columnOfValues(cells))]]) }, cache),
    wells: async () => ({ paths, codes: Int32Array.from(paths.keys()) }),
  });
  const parts = [part("area", [1], ["X/A/1"]), part("Area", [50, 7], ["X/A/1", "Y/A/1"])];
  const { table, wells } = stackTables(parts, "t", cache, { plates: [["X"], ["Y"]], columns: ["area"] });
  const found = aggregateByWell(await table.column("area"), await wells()).filter(({ count }) => count > 0);
  expect(found.map(({ well, mean }) => `${well} ${mean}`)).toEqual(["X/A/1 1", "Y/A/1 7"]);
});
