import { expect, test } from "vitest";
import { Emitter } from "../../base/emitter";
import { joinIds } from "../../model/table-join";
import { Loads } from "../tables/loads";
import { Coloring } from "./coloring";
import { NO_VALUE_COLOR } from "./label-style";
import { plainSets } from "./state";

/** Objects 7, 5 and 6 have the areas 1030, 1010 and none. */
async function styleFor(settings) {
  const range = { min: 1010, max: 1030, low: 1010, high: 1030 };
  const answers = {
    column: { kind: "numeric", values: Float64Array.of(1030, 1010, Number.NaN), summary: { range } },
    join: joinIds(BigUint64Array.of(7n, 5n, 6n), Uint32Array.of(0, 1, 2)),
  };
  const table = { id: 1, key: "t", columns: ["area"] };
  const client = { call: async (method) => answers[method] };
  const catalog = { client, tell: (answer) => answer, joined: async () => table, allJoined: async () => [table] };
  const labels = { image: { path: "A/1/0" }, set: { name: "cells", read: async () => labels } };
  const loaded = new Emitter();
  const loads = new Loads(expect.unreachable, () => loaded.emit());
  const coloring = new Coloring({ content: { samples: [{}] } }, catalog, loads);
  const style = () => coloring.styleOf(labels, { ...plainSets(["cells"]).cells, ...settings });
  while (!style()) await new Promise((resolve) => loaded.on(resolve));
  return style();
}

const rgbOf = (word) => [word & 255, (word >> 8) & 255, (word >> 16) & 255];

test("each object takes the colour of its own row, and grey without a value", async () => {
  const { index, values } = (await styleFor({ colorBy: "area" })).colors;
  expect([index, rgbOf(values[0]), values[1], rgbOf(values[2])]).toEqual([
    { first: 5 },
    [68, 1, 84],
    NO_VALUE_COLOR,
    [253, 231, 37],
  ]);
  const narrowed = (await styleFor({ colorBy: "area", range: [990, 1030] })).colors;
  expect(rgbOf(narrowed.values[0])).toEqual([33, 145, 140]);
});

test("a filter's ends are shifted as the values are", async () => {
  const { range, values } = (await styleFor({ filter: { column: "area", min: 1020, max: 1040 } })).filter;
  const [small, , large] = new Float32Array(values.buffer);
  expect([range[0] - small, range[1] - large]).toEqual([10, 10]);
});

test("an object of another image is not selected here", async () => {
  expect((await styleFor({ selected: [{ image: "A/2/0", id: "5" }] })).selected).toBeUndefined();
  expect((await styleFor({ selected: [{ image: "A/1/0", id: "5" }] })).selected).toBeDefined();
});
