import { expect, test } from "vitest";
import { columnRanks } from "./measurements-first";

test("measurements come before places, and those before keys", () => {
  const columns = ["Pos", "Plane", "Time Point", "X", "Position Y [µm]", "Row length", "Area", "Time to peak"];
  const rank = columnRanks([{ columns, keys: ["Pos"] }]);
  expect(columns.map(rank)).toEqual([2, 1, 1, 1, 1, 0, 0, 0]);
});
