import { expect, test } from "vitest";
import { applySelection } from "./widget-selection";

const IN_FIELD = { plate: "P1", well: "P1/B/3", field: "P1/B/3/0", object: null };

test.each([
  [{ ...IN_FIELD, plate: "P2" }, ["P2"]],
  [{ plate: null }, [""]],
  [{ well: null, field: null }, ["P1"]],
  [{ ...IN_FIELD, well: "P2/A/1" }, ["P2/A/1"]],
  [IN_FIELD, []],
])("from a field of a screen, the selection %j leads to %j", async (wanted, paths) => {
  const focused = [];
  await applySelection({ focus: async (path) => focused.push(path) }, wanted, IN_FIELD);
  expect(focused).toEqual(paths);
});
