import { expect, test } from "vitest";
import { indexOf, plateInfo } from "../../../../e2e/support/wells";
import { stringColumn } from "../../../model/table-column";
import { wellRows } from "./well-column";
import { besideControls, suggestNames, wellsNamed } from "./well-search";

const index = indexOf({ P1: plateInfo(2, 6), P2: plateInfo(2, 6), P3: plateInfo(2, 6) });

function sheet(name, byPath) {
  const paths = Object.keys(byPath);
  const rows = wellRows({ paths, codes: Int32Array.from(paths.keys()) }, index);
  return { name, column: stringColumn(Object.values(byPath)), rows };
}

const searched = [
  sheet("gene", { "P1/A/2": "TP53", "P1/A/3": "TP53BP1", "P2/B/5": "tp53 ", "P2/A/3": "WRAP53", "P9/A/1": "TP53I3" }),
  sheet("target", { "P3/A/4": "MDM2|TP53", "P1/A/2": "TP53", "P3/A/5": "2,4-D" }),
];
const pathsOf = (text) => [...wellsNamed(searched, text).slots].map((slot) => index.at(slot).path);

test("a name finds its wells in every table, in any case and within lists, and never a longer name", () => {
  expect(pathsOf("Tp53")).toEqual(["P1/A/2", "P2/B/5", "P3/A/4"]);
  expect([pathsOf("TP5"), pathsOf("4-D"), pathsOf("2,4-D"), pathsOf("")]).toEqual([[], [], ["P3/A/5"], []]);
});

test("the exact name is suggested first, then those that begin alike, and none that no well has", () => {
  const listed = (text) =>
    suggestNames(searched, text).suggestions.map(({ name, isExact, wells }) => [name.toUpperCase(), isExact, wells]);
  expect(listed("tp53")).toEqual([
    ["TP53", true, 3],
    ["TP53BP1", false, 1],
    ["MDM2|TP53", false, 1],
  ]);
  expect(listed("P53").map(([name]) => name)).toEqual(["TP53", "WRAP53", "TP53BP1", "MDM2|TP53"]);
});

// The first and last columns are negative controls, but for P1's last well, which is positive. P3 has none.
const roles = new Uint8Array(36).map((_, slot) => (slot === 11 ? 2 : Number(slot < 24 && [0, 5].includes(slot % 6))));
const compare = (options) =>
  besideControls(index, wellsNamed(searched, "TP53").slots, roles, { controls: 2, page: 0, mostWells: 99, ...options });

test("each plate's wells are followed by its own nearest controls", () => {
  expect(compare()).toMatchObject({
    wells: ["P1/A/2", "P1/A/1", "P1/B/1", "P1/B/6", "P2/B/5", "P2/B/6", "P2/A/6", "P3/A/4"],
    negative: { shown: 4, of: 7 },
    positive: { shown: 1, of: 1 },
    withoutControls: ["P3"],
    pages: 1,
  });
});

test("too many wells come in pages of whole plates", () => {
  expect(compare({ mostWells: 4 })).toMatchObject({
    matches: { shown: 1, of: 3 },
    plates: { shown: 1, of: 3 },
    pages: 2,
  });
  expect(compare({ mostWells: 4, page: 7 })).toMatchObject({
    wells: ["P2/B/5", "P2/B/6", "P2/A/6", "P3/A/4"],
    page: 1,
  });
});

test("a control that is searched for is not shown twice", () => {
  const { wells } = besideControls(index, Uint32Array.of(0), roles, { controls: 1, page: 0, mostWells: 9 });
  expect(wells).toEqual(["P1/A/1", "P1/B/1", "P1/B/6"]);
});
