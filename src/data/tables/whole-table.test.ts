import { expect, test } from "vitest";
import { readWhole } from "./whole-table";

const COLUMNS = {
  id: { kind: "id", values: BigInt64Array.of(2n ** 60n, 0n), missing: Uint8Array.of(0, 1) },
  area: { kind: "numeric", values: Float64Array.of(0, Number.NaN) },
  alive: { kind: "categorical", codes: Int32Array.of(0, -1), categories: ["false", "true"], isBoolean: true },
  word: { kind: "categorical", codes: Int32Array.of(1, -1), categories: ["false", "true"] },
  note: { kind: "text", text: "edge", ends: Uint32Array.of(4, 4) },
};
const frameOf = (rowCount) => ({
  rowCount,
  columns: new Map(Object.entries(COLUMNS).map(([name, column]) => [name, { load: async () => column }])),
});

test("each kind of column keeps its type, and gives null for what is missing", async () => {
  expect((await readWhole(frameOf(2), "t")).columns).toEqual({
    id: [2n ** 60n, null],
    area: [0, null],
    alive: [false, null],
    word: ["true", null],
    note: ["edge", null],
  });
});

test("only the columns asked for are read, and all are named", async () => {
  const table = await readWhole(frameOf(2), "t", ["area"]);
  expect(table).toEqual({ rowCount: 2, columnNames: Object.keys(COLUMNS), columns: { area: [0, null] } });
});

test("an unknown column, one of another length and too many values are refused", async () => {
  await expect(readWhole(frameOf(2), "t", ["size"])).rejects.toMatchObject({ code: "table_column_not_found" });
  await expect(readWhole(frameOf(3), "t")).rejects.toThrow("has 3 rows, but 2");
  await expect(readWhole(frameOf(1e9), "t")).rejects.toMatchObject({ code: "limit_exceeded" });
});
