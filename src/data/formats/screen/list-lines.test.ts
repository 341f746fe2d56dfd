import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../../e2e/support/property";
import type { Problem } from "../../../base/problem";
import { nameEntries } from "./entry-names";
import { parseList } from "./list-lines";

function parse(text: string) {
  const problems: Problem[] = [];
  const report = (problem: Problem) => problems.push(problem);
  const list = parseList(text, "list.csv", report);
  const entries = nameEntries(list.lines, "list.csv", report);
  return { ...list, entries, problems, pairs: entries.map(({ name, address }) => `${name}=${address}`) };
}

const NAMED = ["A=a.zarr", "B=b.zarr"];
const BARE = ["a=a.zarr", "b=b.zarr"];

test.each([
  ["bare paths", "a.zarr\nb.zarr", BARE],
  ["one bare path", "a.zarr\n", ["a=a.zarr"]],
  ["a lone heading", "URL\na.zarr\n\n\nb.zarr\n", BARE],
  ["an unlisted heading", "images\na.zarr\nb.zarr", BARE],
  ["File Path", "File Path,Barcode\na.zarr,A\nb.zarr,B", NAMED],
  ["File Path alone", "File Path\na.zarr\nb.zarr", BARE],
  ["Image URL alone, over names with spaces", "Image URL\nmy a.zarr\nmy b.zarr", ["my a=my a.zarr", "my b=my b.zarr"]],
  ["semicolons and decimal commas", "Plate;dose;uri\nA;0,5;a.zarr\nB;1,5;b.zarr", NAMED],
  ["bars", "name|path\nA|a.zarr\nB|b.zarr", NAMED],
  ["spaces", "name   path\nA a.zarr\nB    b.zarr", NAMED],
  ["spaces without a header", "A https://h.test/a\nB https://h.test/b", ["A=https://h.test/a", "B=https://h.test/b"]],
  ["spaces after commas", 'name, path\nA, "a.zarr"\nB, b.zarr', NAMED],
  ["IDR's form", "A\ta.zarr\nB\tb.zarr", NAMED],
  ["IDR's form without endings", "A\t../screens/x\nB\t/uod/y", ["A=../screens/x", "B=/uod/y"]],
  ["the address first, without a header", "a.zarr,A\nb.zarr,B", NAMED],
  ["remarks after bare paths", "a.zarr,good\nb.zarr,good", BARE],
  ["comments", "# It's \"ours, 2024\nname,path\n#C,c.zarr\nA,a.zarr\n  # more\nB,b.zarr", NAMED],
  ["a header in a comment", "# made today\n# name,path\nA,a.zarr\nB,b.zarr", NAMED],
  ["a first column called #", "#,name,path\n1,A,a.zarr\n2,B,b.zarr", NAMED],
  ["Excel's separator line", "sep=;\nname;path\nA;a.zarr\nB;b.zarr", NAMED],
  ["R's row names", '"","name","path"\n"1","A","a.zarr"\n"2","B","b.zarr"', NAMED],
  ["a header that is repeated", "name,path\nA,a.zarr\nname,path\nB,b.zarr", NAMED],
  ["a page beside the data", "url,path,name\nhttps://h.test/1,a.zarr,A\nhttps://h.test/2,b.zarr,B", NAMED],
  ["an unlisted address column", "Metadata_Source,Metadata_Plate,where\ns1,A,a.zarr\ns1,B,b.zarr", NAMED],
  ["a name that is missing", "name,barcode,path\n,A,a.zarr\n,,b.zarr", ["A=a.zarr", "b=b.zarr"]],
  [
    "commas in bare addresses",
    "https://h.test/a,1.zarr\nhttps://h.test/b,2.zarr",
    ["a,1=https://h.test/a,1.zarr", "b,2=https://h.test/b,2.zarr"],
  ],
  ["commas under a lone heading", "path\na,1.zarr\nb,2.zarr", ["a,1=a,1.zarr", "b,2=b,2.zarr"]],
  ["steps of Neuroglancer", "a.zip|zip:\nb.zip|zip:", ["a=a.zip|zip:", "b=b.zip|zip:"]],
  ["a first plate without an ending", "P1\nP2.zarr\nP3.zarr", ["P1=P1", "P2=P2.zarr", "P3=P3.zarr"]],
  [
    "links of viewers",
    'https://v.test/?source=https%3A%2F%2Fh.test%2Fa.zarr\nhttps://v.test/#!{"layers":[{"source":"zarr://s3://b/b.zarr"}]}',
    ["a=https://h.test/a.zarr", "b=zarr://s3://b/b.zarr"],
  ],
])("reads a list with %s", (_, text, pairs) => {
  expect(parse(text)).toMatchObject({ pairs, problems: [], isGuess: false });
});

test("keeps the other columns, and says which lines it leaves out", () => {
  const text = 'Our screen\n# note\nname,path,note,note\nA,a.zarr,"two\nlines",x\n\n# gone\nB,,\nC,NA\nD,d.zarr,1,2,3';
  const { columns, entries, problems } = parse(text);
  expect(columns).toEqual(["name", "note", "note (column 4)"]);
  expect(entries[0]!.cells).toEqual({ name: "A", note: "two\nlines", "note (column 4)": "x" });
  expect(problems.map(({ message }) => message.split(":")[0])).toEqual([
    "list.csv, lines 1, 8, 9",
    "list.csv, line 10",
  ]);
});

test("says that a first line has no address, and takes it for no header", () => {
  const { entries, problems } = parse("P1\t\nP2\tb.zarr");
  expect([entries.length, problems[0]?.message]).toEqual([1, expect.stringContaining("line 1: left out")]);
});

test.each([
  ["", "lists no plates"],
  ["name,path\n", "lists no plates"],
  ["plate,well,gene\nP1,B/3,N/A\nP1,B/4,TP53", "plate map"],
  [",1,2,3\nA,1,2,3\nB,4,5,6", "plate map"],
  ['name,path\nA,a.zarr\nB,"b.zarr\nC,c.zarr', "quotation mark on line 3"],
  ["a/".repeat(100_000), "lists no plates"],
  [`path${",x".repeat(1000)}\n${"a.zarr\n".repeat(2000)}`, "2,000,000 cells"],
  ["a.zarr\n".repeat(10_001), "more than 10,000"],
])("refuses what is no list (%#)", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test.each(["P1\nP2", "A\tplates/x\nB\tplates/y", "well,gene\nA1,TP53", "well,url\nA1,https://h.test/compound/1"])(
  "only guesses that %j holds addresses",
  (text) => expect(parse(text).isGuess).toBe(true),
);

test.each([
  [
    ["x/P1.ome.zarr/", "x\\P2.ZARR\\", "P3.zarr/.zattrs", "P4.ome.zarr.zip"],
    ["P1", "P2", "P3", "P4"],
  ],
  [
    ["P1.zarr/0", "P2/0", "https://h.test/P%203.zarr?sig=a/b", "https://h.test/P4.ozx/content"],
    ["P1", "P2", "P 3", "P4"],
  ],
  [
    ["a.zarr/0", "a.zarr/1", "p.zarr/B/3/0", "all.zip/P1.zarr", "all.zarr/P2"],
    ["a-0", "a-1", "p-B-3-0", "P1", "P2"],
  ],
  [
    ["plates/0", "plates/1"],
    ["0", "1"],
  ],
  [
    ["one/images/P1.zarr", "two/images/P1.zarr", "P2.zarr"],
    ["P1 (one)", "P1 (two)", "P2"],
  ],
  [
    ["P1.zarr", "P1.zarr", "P1 (2).zarr"],
    ["P1", "P1 (3)", "P1 (2)"],
  ],
])("names %j by their folders", (addresses, names) => {
  expect(parse(["path", ...addresses].join("\n")).entries.map(({ name }) => name)).toEqual(names);
});

test("any cells come back as they were written, under distinct names that paths can hold", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,;\t|"\n/\\.#é(2)'), maxLength: 5 }).map((text) => text.trim());
  const rows = fc.array(fc.tuple(cell, fc.constantFrom("a", "b c", "x/a", "y/a", "1,2", "50%#"), cell), {
    minLength: 1,
  });
  forAll(rows, fc.constantFrom(",", ";", "\t", "|"), (lines, separator) => {
    const quoted = (cells: string[]) => cells.map((text) => `"${text.replaceAll('"', '""')}"`).join(separator);
    const body = lines.map(([name, folder, note]) => quoted([name, `${folder}.zarr`, note]));
    const { entries } = parse([["name", "path", "note"].join(separator), ...body].join("\n"));
    expect(entries.map(({ cells, address }) => [cells.name, address.slice(0, -5), cells.note])).toEqual(lines);
    expect(new Set(entries.map(({ name }) => name)).size).toBe(lines.length);
    for (const { name } of entries) expect(name).not.toMatch(/[/\\]|^\.*$/);
  });
});
