import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { sortDrop } from "./sort-drop";

const MAP = "well,dose\nA1,1\n";
const file = (name, content) => new File([content], name);
const PDF = file("paper.pdf", Buffer.from("%PDF-1.7\n\0\0\0\0"));

async function sorted(...items) {
  const found = await sortDrop(items);
  return found === "source" ? found : [found.sheets.map(({ name }) => name), found.problem?.path];
}

test.each([
  PDF,
  file("picture.png", Buffer.from("89504e470d0a1a0a0000000d", "hex")),
  file("scan.tif", Buffer.from("49492a0008000000", "hex")),
  file("notes.json", '{"a": 1}'),
  file("README", "Nothing here"),
  file("other.xml", "<a></a>"),
  file("notes.zip", zipSync({ "a.md": strToU8("a") })),
])("$name closes nothing, and is named", async (item) => {
  expect(await sorted(item)).toEqual([[], item.name]);
});

test("sheets are taken from a mixed drop and from a zip", async () => {
  expect(await sorted(file("map.csv", MAP), PDF)).toEqual([["map.csv"], "paper.pdf"]);
  const zip = zipSync({ "maps/a.csv": strToU8(MAP), "maps/b.csv": strToU8(MAP), "maps/._a.csv": strToU8("\0") });
  expect(await sorted(file("maps.zip", zip))).toEqual([["a.csv", "b.csv"], undefined]);
});

test("a source takes the place of what is open, also with a sheet beside it", async () => {
  const scan = file("scan.h5", readFileSync("e2e/fixtures/stores/hdf5/conventions.h5"));
  expect([await sorted(scan), await sorted(scan, file("map.csv", MAP))]).toEqual(["source", "source"]);
});
