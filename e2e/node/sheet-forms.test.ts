// The files and layouts in which people save one and the same table.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { splitLines } from "../../src/data/tables/delimited";
import { findSheet } from "../../src/data/tables/sheets/layout";
import { SheetLog } from "../../src/data/tables/sheets/log";
import { readPlainList } from "../../src/data/tables/sheets/plain-list";
import { isSheet } from "../../src/ui/start/sheet-files";
import { importSheet, numbers, plateOf } from "../support/sheets";

const plate = plateOf([..."ABCDEFGHIJKLMNOP"], numbers(5), "P1");
const load = (content, options = {}) => importSheet(content, { plate, ...options });
const fixture = (name: string) => readFileSync(`e2e/fixtures/stores/sheets/${name}`);

const SCORES = { "A/1": 0.5, "A/2": 5, "B/1": 11.25, "B/2": 7 };
const ROWS = ["A01,0.5", "A02,5", "B01,11.25", "B02,7"];
const rows = (form: (well: string, score: string, i: number) => string) =>
  ROWS.map((row, i) => form(...(row.split(",") as [string, string]), i)).join("\n");
const body = ROWS.join("\n");

describe("scores by well", () => {
  test.each<[string, string | Uint8Array, Record<string, number[]>?]>([
    ["gzip", gzipSync(`well,score\n${body}`)],
    ["gzip of UTF-16", gzipSync(Buffer.from(`\ufeffwell\tscore\n${body.replaceAll(",", "\t")}`, "utf16le"))],
    ["a numbered list", `#,Well,score\n${rows((w, s, i) => `${i + 1},${w},${s}`)}`],
    ["NumPy's header", `# made by a script, today\n# well,score\n${body}`, { title: [1] }],
    ["a header after #", `#well,score\n${body}\n#C01,3\n# end`, { comment: [6, 7] }],
    ["a comment that names the columns", `# well, score\nwell,score\n${body}`, { title: [1] }],
    ["150 lines of comments", `${"# a: b\n".repeat(150)}well,score\n${body}`, { title: numbers(150).map(Number) }],
    ["R's row names", `"well"\t"score"\n${rows((w, s, i) => `"${i + 1}"\t"${w}"\t${s}`)}`],
    ["R's row names and spaces", `"well" "score"\n${rows((w, s, i) => `"${i + 1}" "${w}" ${s}`)}`],
    ["wells as R's row names", `"dose" "score"\n${rows((w, s) => `"${w}" 1 ${s}`)}`],
    ["wells as the row names of one column", `"score"\n${rows((w, s) => `"${w}" ${s}`)}`],
    ["wells as pandas' index", `,score\n${body}`],
    ["aligned columns", `well   score\n${rows((w, s) => ` ${w}    ${s}`)}`],
    ["groups above the header", `Image,Cells\nMetadata_Well,score\n${body}`, { title: [1] }],
    ["a header on every page", `well,score\n${ROWS[0]}\nwell,score\n${ROWS.slice(1).join("\n")}`, { header: [3] }],
    ["columns that swap places", `well,score\n${ROWS[0]}\n${ROWS[1]}\n\nscore,Well\n11.25,B01\n7,B02`],
    ["lists side by side", "well,score,,well,score\nA01,0.5,,B01,11.25\nA02,5,,B02,7"],
    ["a pivot table", "Row,Column,score\nA,1,0.5\n,2,5\nB,1,11.25\n,2,7"],
    ["rows and columns from 0", "row,col,score\n0,0,0.5\n0,1,5\n1,0,11.25\n1,1,7"],
    ["letters and columns from 0", "row,col,score\nA,0,0.5\nA,1,5\nB,0,11.25\nB,1,7"],
    ["rows and columns as floats", "Row,Column,score\n1.0,1.0,0.5\n1.0,2.0,5\n2.0,1.0,11.25\n2.0,2.0,7"],
    ["numbers beside the wells' names", `Well,Well Position,score\n${rows((w, s, i) => `${i + 1},${w},${s}`)}`],
    ["wells with their plate", `Well,score\n${rows((w, s) => `P1_${w},${s}`)}`],
    ["wells with a word", `Well,score\n${rows((w, s) => `Well ${w},${s}`)}`],
    ["a passage that looks like the plate", `passage,where,score\n${rows((w, s, i) => `P${1 + (i % 2)},${w},${s}`)}`],
    ["a time of treatment", `well,time,score\n${rows((w, s, i) => `${w},${i % 2 ? 24 : 48},${s}`)}`],
    ["a grid that skips columns", "score,1,2,5\nA,0.5,5,\nB,11.25,7,"],
    ["two gzip members", Buffer.concat([gzipSync("well,score\n"), gzipSync(body), Buffer.from("\n")])],
    ["a grid that runs backwards", "score,2,1\nA,5,0.5\nB,7,11.25"],
    ["a grid upside down", "score,2,1\nB,7,11.25\nA,5,0.5"],
    ["a grid without a corner", "score\n1,2\nA,0.5,5\nB,11.25,7"],
    ["R's grid", 'score\n"V1" "V2"\n"A" 0.5 5\n"B" 11.25 7'],
    ["R's grid with numbered rows", "score\nX1\tX2\n1\t0.5\t5\n2\t11.25\t7"],
    ["a turned grid without a corner", "score\nA,B,C\n1,0.5,11.25,\n2,5,7,"],
    ["a grid without a corner or its last column", "score\n1,2,3\nA,0.5,5,\nB,11.25,7,"],
    [
      "aligned columns with blanks",
      "well  dose  score\nA01         0.5\nA02   1     5\nB01         11.25\nB02   1     7",
    ],
    [
      "aligned values with spaces",
      "well  drug    score\nA01   Drug A  0.5\nA02           5\nB01   x       11.25\nB02   x       7",
    ],
    ["single spaces around blanks", "well dose score\nA01  0.5\nA02 100 5\nB01 1 11.25\nB02  7"],
    ["a grid with full-width numbers", "score,１,２\nA,0.5,5\nB,11.25,7"],
    ["a grid from 0", "score,0,1\nA,0.5,5\nB,11.25,7"],
    ["a grid with a short name", "OD,1,2\nA,1,2\nB,3,4\n\nscore,1,2\nA,0.5,5\nB,11.25,7"],
    ["a grid with numbered rows", "score\n,1,2\n1,0.5,5\n2,11.25,7"],
    ["a turned grid", "score,A,B,C\n1,0.5,11.25,\n2,5,7,"],
    ["a grid with letters on both sides", "score,1,2,\nA,0.5,5,A\nB,11.25,7,B"],
    ["grids side by side", "dose,1,2,,score,1,2\nA,1,2,,A,0.5,5\nB,3,4,,B,11.25,7"],
    ["grids side by side under titles", "dose,,,score\n,1,2,,1,2\nA,1,2,A,0.5,5\nB,3,4,B,11.25,7"],
    ["grids that share their letters", ",dose,,,score\n,1,2,,1,2\nA,1,2,,0.5,5\nB,3,4,,11.25,7"],
    ["two named reads to a row", ",1,2,\nA,1,2,blank\n,0.5,5,score\nB,3,4,blank\n,11.25,7,score"],
    ["a second read that counts up", ",1,2,\nA,0.5,5,score\n,1,2,blank\nB,11.25,7,score\n,1,2,blank"],
    ["two reads without names", "score,1,2\nA,0.5,5\n,8,9\nB,11.25,7\n,6,4"],
    [
      "a reader's settings above a grid",
      "Plate Type,96 well,\nDate,today\n\nscore,1,2\nA,0.5,5\nB,11.25,7",
      { title: [1, 2] },
    ],
  ])("with %s", async (_, content, leftOut = {}) => {
    const sheet = await load(content);
    expect(sheet.result).toMatchObject({ matched: 4, problems: [] });
    expect(await sheet.byWell("score")).toEqual(SCORES);
    expect(sheet.leftOut).toEqual(leftOut);
  });

  test.each<[string, string, Record<string, number[]>]>([
    ["a row of units", `well,score\n,µm²\n${body}`, { note: [2] }],
    ["units under every name", `well,score\n[-],[a.u.]\n${body}`, { note: [2] }],
    ["totals and a footer", `well,score\n${body}\nMean,5.9\nExported by Ann, on Monday, at noon`, { note: [7, 6] }],
    ["a note between rows", `well,score\n${ROWS[0]}\nrefocused here\n${ROWS.slice(1).join("\n")}`, { note: [3] }],
    [
      "a footer in the plate's column",
      `plate,well,score\n${rows((w, s) => `P1,${w},${s}`)}\nGrand total,,23.75`,
      { note: [6] },
    ],
    [
      "a grid with margins",
      "score,1,2,Mean\nA,0.5,5,2.75\nB,11.25,7,9.1\nMean,5.9,6,\nn,2,2",
      { margin: [1, 2, 3], note: [4, 5] },
    ],
    ["a grid with unnamed totals", "score,1,2\nA,0.5,5\nB,11.25,7\n,11.75,12", { note: [4] }],
    ["a note inside a grid", "score,1,2\nA,0.5,5\nrefocused\nB,11.25,7", { note: [3] }],
  ])("with %s, which is left out and said", async (_, content, leftOut) => {
    const sheet = await load(content);
    expect(await sheet.byWell("score")).toEqual(SCORES);
    expect(sheet.leftOut).toEqual(leftOut);
    expect(sheet.codes).toEqual(["csv_lines_left_out"]);
  });

  test.each([
    ["names on two lines", "well,area,area\n,mean,sd\nA1,5,1", ["well", "area_mean", "area_sd"]],
    ["merged names on two lines", "well,area,\n,mean,sd\nA1,5,1", ["well", "area_mean", "area_sd"]],
    ["pandas' three lines", ",area,area\n,mean,sd\nwell,,\nA1,5,1", ["well", "area_mean", "area_sd"]],
    [
      "CellProfiler's objects",
      "Image,Nuclei,Cells\nMetadata_Well,Area,Area\nA1,5,1",
      ["Metadata_Well", "Nuclei_Area", "Cells_Area"],
    ],
  ])("%s tell columns apart", async (_, content, columns) => {
    const sheet = await load(content);
    expect(sheet.result).toMatchObject({ table: { columns }, problems: [] });
    expect(await sheet.byWell(columns[1]!)).toEqual({ "A/1": 5 });
  });

  test.each([
    [numbers(2, 0), "well,v\nA01,1\nB02,2", { "0/0": 1, "1/1": 2 }],
    [numbers(2, 0), "well,v\nr01c01,1\nr02c02,2", { "0/0": 1, "1/1": 2 }],
    [numbers(2, 0), "row,col,v\n0,0,1\n1,1,2", { "0/0": 1, "1/1": 2 }],
    [numbers(2, 0), "row,col,v\nA,1,1\nB,2,2", { "0/0": 1, "1/1": 2 }],
    [numbers(2, 0), "row,col,v\n1,1,1\n2,2,2", { "0/0": 1, "1/1": 2 }],
    [numbers(2), "well,v\nA01,1\nB02,2", { "1/1": 1, "2/2": 2 }],
  ])("on a plate whose rows and columns are %j, %j starts at the first well", async (names, content, values) => {
    expect(await (await load(content, { plate: plateOf(names, names) })).byWell("v")).toEqual(values);
  });

  test("a reader's kinetics have a column for each well", async () => {
    const sheet = await load("Time,A1,A2,B1,B2\n0,1,1,1,1\n30,0.5,5,11.25,7", { answers: { time: "30" } });
    expect(await sheet.byWell("value")).toEqual(SCORES);
  });

  test.each(["Plate", "Site", "Label", "Plate map"])("a grid called %s holds values", async (title) => {
    const sheet = await load(`${title},1,2\nA,1,2\nB,3,4`, { labels: ["labels/nuclei"] });
    expect(sheet.result).toMatchObject({ matched: 4, table: { level: "well", keys: ["well"] } });
  });

  test("a 0 among the rows alone is asked about", async () => {
    const content = "row,col,v\n0,1,1\n1,2,2";
    expect((await load(content)).result).toMatchObject({ question: { key: "origin" } });
    expect(await (await load(content, { answers: { origin: "rows" } })).byWell("v")).toEqual({ "A/1": 1, "B/2": 2 });
  });
});

describe("a cell that is no number", () => {
  test.each(["#REF!", "#DIV/0!", "#WERT!", "OVRFLW", "Overflow", "<LOD", "?????", "n.a.", "bubble"])(
    "%s is missing, and is said",
    async (word) => {
      const sheet = await load(`well;score\n${body.replaceAll(",", ";").replaceAll(".", ",")}\nC01;${word}`);
      expect(await sheet.byWell("score")).toEqual(SCORES);
      expect(sheet.result.problems).toMatchObject([
        { code: "csv_values_missing", message: expect.stringContaining(`"${word}" on line 6`) },
      ]);
    },
  );

  test("may be most of a saturated plate", async () => {
    expect(await (await load("well,od\nA1,OVRFLW\nA2,OVRFLW\nA3,2.5")).byWell("od")).toEqual({ "A/3": 2.5 });
  });

  test("stays a class among the numbers of compounds, unless the user says otherwise", async () => {
    const content = "well,compound\nA1,DMSO\nA2,DMSO\nA3,17\nA4,18\nA5,19";
    const sheet = await load(content);
    expect(await sheet.byWell("compound")).toMatchObject({ "A/1": "DMSO", "A/3": "17" });
    expect(sheet.codes).toEqual(["csv_column_text"]);
    const typed = await load(content, { answers: { "type:compound": "numbers" } });
    expect(await typed.byWell("compound")).toEqual({ "A/3": 17, "A/4": 18, "A/5": 19 });
  });
});

describe("a workbook", () => {
  test("gives its one table, with merged cells, dates and errors", async () => {
    const sheet = await load(fixture("map.xlsx"));
    expect((await sheet.service.read({ table: sheet.table })).columns).toEqual({
      Well: ["A1", "A2", "B1"],
      drug: ["DMSO & water", "DMSO & water", "Taxol µ"],
      dose: [0.3, 1.234, null],
      share: [12.5, 50, 100],
      seeded: ["2024-02-29", "2024-03-01 14:30:00", null],
      control: ["TRUE", "FALSE", "FALSE"],
      sum: [1, null, 3],
    });
    expect(sheet.result.problems[0]!.message).toMatch(/"#DIV\/0!" on line 5, "#UNCALCULATED!" on line 4/);
    expect(await (await load(fixture("map.xlsx"), { answers: { worksheet: "Old" } })).byWell("drug")).toEqual({
      "A/1": "old",
    });
  });

  test("with a sheet for each plate is asked about on a plate, and read whole on a screen", async () => {
    expect((await load(fixture("plates.xlsx"))).result).toMatchObject({ question: { key: "worksheet" } });
    const second = await load(fixture("plates.xlsx"), { answers: { worksheet: "P2" } });
    expect(await second.byWell("drug")).toMatchObject({ "A/1": "Taxol", "A/2": "Taxol", "A/3": "x" });
    const entries = ["P1", "P2"].map((name) => ({ name, folder: name, cells: {} }));
    const screen = await importSheet(fixture("plates.xlsx"), { entries, plateOfEntry: () => plate });
    expect(await screen.byWell("drug")).toMatchObject({ "P1/A/2": "DMSO", "P2/A/2": "Taxol" });
  });

  test("may have prefixed tags, inline and rich text, saved formulas and cells without addresses", async () => {
    const text = (...runs: string[]) =>
      `<x:c t="inlineStr"><x:is>${runs.map((run) => `<x:r><x:t>${run}</x:t></x:r>`).join("")}<x:rPh><x:t>no</x:t></x:rPh></x:is></x:c>`;
    const cells = [
      text("we", "ll") + text("v"),
      `<x:c t="str"><x:f>"A"&amp;1</x:f><x:v>A1</x:v></x:c><x:c><x:f>1/4</x:f><x:v>2.5E-1</x:v></x:c>`,
    ];
    const book = zipSync({
      "xl/workbook.xml": strToU8('<x:workbook><x:sheets><x:sheet name="S" r:id="a"/></x:sheets></x:workbook>'),
      "xl/_rels/workbook.xml.rels": strToU8('<Relationships><Relationship Id="a" Target="/xl/s.xml"/></Relationships>'),
      "xl/s.xml": strToU8(`<x:worksheet>${cells.map((row) => `<x:row>${row}</x:row>`).join("")}</x:worksheet>`),
    });
    expect(await (await load(book)).byWell("v")).toEqual({ "A/1": 0.25 });
  });
});

test("CytoTable's Parquet joins each set of labels by its own numbers", async () => {
  const sheet = await load(fixture("cells.parquet"), { labels: ["labels/nuclei"], answers: { plate: "P1" } });
  expect(await sheet.byImage("Nuclei_AreaShape_Area")).toEqual({ "A/1/0#7": 10.5, "A/1/2#8": null });
  expect(await sheet.byImage("Cells_Texture_44")).toEqual({ "A/1/0#7": 0.5, "A/1/2#8": 1.5 });
  expect(sheet.leftOut).toEqual({ otherPlate: [3] });
});

const UNREADABLE: [Uint8Array, RegExp][] = [
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), /old Excel workbook/],
  [zipSync({ mimetype: strToU8("application/vnd.oasis.opendocument.spreadsheet") }), /OpenDocument/],
  [fixture("map.xlsx").subarray(0, 2000), /damaged or cut short/],
  [fixture("cells.parquet").subarray(0, 2000), /is not Parquet/],
  [gzipSync(`well,score\n${body}`).subarray(0, 30), /damaged or cut short/],
];

test.each(UNREADABLE)(
  "a file that cannot be read is still a sheet, and gets its reason (%#)",
  async (bytes, message) => {
    expect(await isSheet(new File([bytes], "download"))).toBe(true);
    await expect(load(bytes)).rejects.toThrow(message);
  },
);

test.each([
  ["results.dat", "well;score\nA1;2", true],
  ["Book1.XLS", "", true],
  ["plate.ozx", zipSync({ "zarr.json": strToU8("{}") }), false],
  ["references", '{"version": 1, "refs": {}}', false],
  ["volume.h5", Buffer.from("894844460d0a1a0a00002c", "hex"), false],
])("whether %s is dropped onto what is open", async (name, content, expected) => {
  expect(await isSheet(new File([content], name))).toBe(expected);
});

test("each line of a list is a matched row, its header, or counted as left out", async () => {
  const extra = fc.constantFrom("# remark", "Mean,4", "see notes", "well,score", ",mM", "Z99,1");
  const property = fc.asyncProperty(fc.array(fc.tuple(fc.nat(4), extra), { maxLength: 5 }), async (extras) => {
    const lines = [...ROWS];
    for (const [at, text] of extras) lines.splice(at, 0, text);
    const sheet = await load(`well,score\n${lines.join("\n")}`);
    expect(await sheet.byWell("score")).toEqual(SCORES);
    const others = lines.flatMap((line, i) => (ROWS.includes(line) ? [] : i + 2));
    expect(
      Object.values(sheet.leftOut)
        .flat()
        .sort((a, b) => a - b),
    ).toEqual(others);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test("grids give each well its value, wherever they stand and whatever they hold", async () => {
  const grid = fc.array(fc.array(fc.integer({ min: 0, max: 4 }), { minLength: 3, maxLength: 3 }), {
    minLength: 2,
    maxLength: 4,
  });
  const property = fc.asyncProperty(grid, fc.nat(2), fc.nat(2), fc.boolean(), async (values, left, gap, beside) => {
    const block = (name: string, add: number) => [
      [name, 1, 2, 3],
      ...values.map((row, r) => ["ABCD"[r], ...row.map((v) => v + add)]),
    ];
    const [first, second] = [block("dose", 0), block("score", 1)];
    const lines = beside
      ? first.map((row, r) => [...row, ...Array(gap).fill(""), ...second[r]!])
      : [...first, ...Array(gap).fill([]), ...second];
    const sheet = await load(lines.map((cells) => ",".repeat(left) + cells.join(",")).join("\n"));
    const wells = (add: number) =>
      Object.fromEntries(values.flatMap((row, r) => row.map((v, c) => [`${"ABCD"[r]}/${c + 1}`, v + add])));
    expect([await sheet.byWell("dose"), await sheet.byWell("score"), sheet.leftOut]).toEqual([wells(0), wells(1), {}]);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test("a long list reads the same straight into columns as line by line", () => {
  const plain = fc.constantFrom(
    "1",
    "2.5",
    "x",
    " x ",
    '"x"',
    '"a,b"',
    '"say ""no"""',
    '"two\nlines"',
    '""',
    'in"side',
    "µ",
    "",
  );
  const oddLine = fc.constantFrom(
    "# note",
    "well,a,b",
    "A1,1",
    "A1,1,2,3",
    ",,",
    'A1,"x" y,1',
    'A1,"open,1',
    "Plate: P2",
  );
  const cells = fc.array(fc.tuple(plain, plain), { minLength: 1, maxLength: 9 });
  const top = fc.constantFrom("", "Title\n\n", '"Two\nlines"\n');
  let direct = 0;
  const property = fc.property(
    top,
    cells,
    fc.option(oddLine, { freq: 2 }),
    fc.constantFrom("", "\n", "\n\n"),
    (title, pairs, odd, end) => {
      const lines = numbers(230).map(
        (n, i) => `A${i % 99},${i % 2 ? n : pairs[i % pairs.length].join()}${i % 2 ? "," : ""}`,
      );
      lines.splice(220, 0, odd ?? "");
      const text = `${title}well,a,b\n${lines.join("\n")}${end}`;
      const logs = [new SheetLog("a"), new SheetLog("a")];
      const fast = readPlainList(text, ",", logs[0], undefined);
      if (!fast) return;
      direct++;
      const slow = findSheet(splitLines(text, ",", "a"), ",", logs[1], undefined);
      const whole = (sheet) => [
        sheet.names,
        Array.from({ length: sheet.length }, (_, row) => sheet.line(row)),
        sheet.column("a").values,
      ];
      expect([whole(fast), logs[0].reading]).toEqual([whole(slow), logs[1].reading]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(direct).toBeGreaterThan(20);
});
