import { expect, test } from "vitest";
import { arrayOf, imageOf } from "../../../e2e/support/small-images";
import { adviseOnPyramid } from "./advice";
import { reportText } from "./report-text";

function adviceOn(shape, chunks) {
  const given = {};
  const walk = { advise: (code, _, message) => Object.assign(given, { [code]: message }) };
  adviseOnPyramid(walk, "", imageOf(), [{ array: { readable: arrayOf(shape, chunks) } }]);
  return given;
}

test("small chunks are counted with those at the edges", () => {
  expect(adviceOn([512, 512], [64, 64])).toEqual({});
  expect(adviceOn([513, 512], [64, 64])).toEqual({ chunks_too_small: expect.stringContaining("take 72 requests") });
});

test("large chunks and a large coarsest level are advised against", () => {
  expect(adviceOn([2048, 2048], [2048, 2048])).toEqual({});
  expect(adviceOn([4096, 5000], [4096, 4096])).toEqual({
    chunks_too_large: expect.any(String),
    too_few_levels: expect.stringContaining("Add 3 more levels"),
  });
});

test("a report names four further places of a finding, and counts the rest", () => {
  const occurrences = [..."abcdefg"].map((path) => ({ path }));
  const advice = [{ code: "chunks_too_small", path: "a", message: "", count: 7, occurrences }];
  expect(reportText({ problems: [], advice, checked: {} })).toContain("  Also b, c, d, e and 2 more\n");
});
