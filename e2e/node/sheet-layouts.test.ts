// Layouts in which a value could slip to another well or plate.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importSheet, numbers, plateOf } from "../support/sheets";

const plate = plateOf([..."ABCDEFGHIJKLMNOP"], numbers(12));
const load = (content, options = {}) => importSheet(content, { plate, ...options });
const entries = ["P1", "P2", "P10"].map((name) => ({ name, folder: name, cells: {} }));
const onScreen = (content: string) => importSheet(content, { entries, plateOfEntry: () => plate });

test("an aligned grid gives each well its value, whichever cells are blank", async () => {
  const row = fc.array(fc.option(fc.integer({ min: 1, max: 999 }), { freq: 3 }), { minLength: 4, maxLength: 4 });
  const rows = fc.array(row, { minLength: 2, maxLength: 4 }).filter((all) => all.every((own) => own.some(Boolean)));
  const property = fc.asyncProperty(rows, fc.boolean(), async (values, left) => {
    const pad = (cell) => (left ? `  ${String(cell ?? "").padEnd(3)}` : String(cell ?? "").padStart(5));
    const lines = [[" ", 1, 2, 3, 4], ...values.map((own, r) => ["ABCD"[r], ...own])];
    const sheet = await load(lines.map(([name, ...cells]) => (name + cells.map(pad).join("")).trimEnd()).join("\n"));
    const wells = values.flatMap((own, r) => own.flatMap((v, c) => (v ? [[`${"ABCD"[r]}/${c + 1}`, v]] : [])));
    expect(await sheet.byWell("value")).toEqual(Object.fromEntries(wells));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  ["too short", "well dose v\nA1 10 1\nA2 20\nA3 5 3\nA4 100 4"],
  ["too long", "well,drug,v\nA1,x,1\nA2,2,4-DNP,2\nA3,x,3\nA4,x,4"],
])("a row that is %s is left out and said", async (_, content) => {
  const sheet = await load(content);
  expect(await sheet.byWell("v")).toEqual({ "A/1": 1, "A/3": 3, "A/4": 4 });
  expect([Object.values(sheet.leftOut), sheet.codes.at(-1)]).toEqual([[[3]], "csv_lines_left_out"]);
});

test("many rows that are too long refuse the file", () =>
  expect(load("well,v\nA1,1,5\nA2,2\nA3,3,5\nA4,4")).rejects.toThrow(/more cells on line 2/));

test.each([
  [",1,3,5\nA,1,2,3\nB,4,5,6", "B/3", []],
  [",1,3,10\nA,1,2,3\nB,4,5,6", "B/3", ["csv_layout_assumed"]],
])("columns may skip: %j", async (content, well, codes) => {
  const sheet = await load(content);
  expect([(await sheet.byWell("value"))[well], sheet.codes]).toEqual([5, codes]);
});

describe("without row letters", () => {
  const matrix = numbers(8).map((r) => numbers(12).map((c) => 100 * Number(r) + Number(c)));
  const softMax = (rows: unknown[][]) =>
    `##BLOCKS= 1\nPlate:\tRun\t1.3\tPlateFormat\n\tTemperature(°C)\t${numbers(12).join("\t")}\t\n${rows
      .map((row, r) => `\t${r ? "" : 24.5}\t${row.join("\t")}\t`)
      .join("\n")}\n\n~End`;

  test.each([
    ["a bare matrix", matrix.join("\n")],
    ["column numbers alone", [numbers(12), ...matrix].join("\n")],
    ["SoftMax Pro", softMax(matrix)],
    ["SoftMax Pro with rows that were not read", softMax(matrix.map((row, r) => (r === 1 || r === 4 ? row : [])))],
  ])("%s is read by its shape, and that is said", async (_, content) => {
    const sheet = await load(content);
    expect(await sheet.byWell("value")).toMatchObject({ "B/3": 203, "E/12": 512 });
    expect(sheet.codes).toEqual(["csv_layout_assumed"]);
  });

  test.each([7, 9])("%i rows are refused", (count) =>
    expect(load([...matrix, ...matrix].slice(0, count).join("\n"))).rejects.toThrow(/no column that says/),
  );
});

test("a list without a header keeps its first row", async () => {
  const sheet = await load("A01,1.5\nA02,2\nB01,3");
  expect(await sheet.byWell("column 2")).toEqual({ "A/1": 1.5, "A/2": 2, "B/1": 3 });
  expect(sheet.codes).toContain("csv_layout_assumed");
  expect(await (await load("where,CD4\nA01,1\nA02,2")).byWell("CD4")).toEqual({ "A/1": 1, "A/2": 2 });
});

describe("on a screen", () => {
  const grid = (n: number, corner = "") => `${corner},1,2\nA,${n},0\nB,0,0`;
  const rows = (n: number) => `A01,${n}\nA02,0\nB01,0`;
  const FORMS: Record<string, (name: string, n: number, i: number) => string> = {
    "titles above grids": (name, n) => `${name}\n${grid(n)}`,
    "titles above the grids' names": (name, n) => `${name}\nvalue\n${grid(n)}`,
    "titles in corners": (name, n) => grid(n, name),
    "titles below grids": (name, n) => `${grid(n)}\n${name}`,
    "barcodes below grids": (name, n) => `${grid(n)}\nBarcode: ${name}`,
    "titles above lists": (name, n) => `${name}\nwell,value\n${rows(n)}`,
    "titles under one header": (name, n, i) => `${i ? "" : "well,value\n"}${name}\n${rows(n)}`,
    "titles with one header under the first": (name, n, i) => `${name}\n${i ? "" : "well,value\n"}${rows(n)}`,
    "barcodes below lists": (name, n) => `well,value\n${rows(n)}\nBarcode: ${name}`,
  };
  const firstWells = async (sheet, column = "value") =>
    Object.fromEntries(Object.entries(await sheet.byWell(column)).filter(([well]) => well.endsWith("/A/1")));

  test.each(Object.keys(FORMS))("%s keep plates apart, also one that the screen lacks", async (form) => {
    for (const order of ["1 2 3", "1 3 2", "3 1 2"]) {
      for (const gap of ["\n", "\n\n"]) {
        const blocks = order.split(" ").map((n, i) => FORMS[form]!(`P${n}`, Number(n), i));
        const sheet = await onScreen(blocks.join(gap));
        expect(await firstWells(sheet), blocks.join(gap)).toEqual({ "P1/A/1": 1, "P2/A/1": 2 });
        expect(sheet.leftOut.otherPlate.length).toBeGreaterThan(2);
        expect(sheet.codes).toContain("csv_lines_left_out");
      }
    }
  });

  test("a title that comes with each plate is a column", async () => {
    const sheet = await onScreen([1, 2].map((n) => `P${n}\n${grid(n)}\ndose\n${grid(10 * n)}`).join("\n"));
    expect(await firstWells(sheet, "dose")).toEqual({ "P1/A/1": 10, "P2/A/1": 20 });
  });

  test("well P01 without a value is no title", async () => {
    const sheet = await onScreen("P2\nwell,value\nO12,1\nP01,\nP02,\nP03,3");
    expect(await sheet.byWell("value")).toEqual({ "P2/O/12": 1, "P2/P/3": 3 });
  });

  test("headings that are plates make one column", async () => {
    const sheet = await onScreen("well,drug,P1,P3,P10\nA01,x,1,3,10\nA02,y,0,0,0");
    expect(await firstWells(sheet)).toEqual({ "P1/A/1": 1, "P10/A/1": 10 });
    expect(await firstWells(sheet, "drug")).toEqual({ "P1/A/1": "x", "P10/A/1": "x" });
    expect(sheet.leftOut).toEqual({ otherPlate: [2, 3] });
  });
});

test("binary files and lock files are no tables", async () => {
  const noise = Uint8Array.from({ length: 165 }, (_, i) => 1 + ((i * 89 + 40) % 255));
  await expect(load(noise)).rejects.toThrow(/is no table/);
  await expect(load("\x03Ann      ", { name: "~$map.xlsx" })).rejects.toThrow(/lock file/);
});

test("a number among percentages is said", async () => {
  const { result } = await load("well,v\nA1,10%\nA2,0.2\nA3,30%\nA4,0");
  expect(result.problems).toMatchObject([{ message: expect.stringMatching(/1 number .*"0.2" on line 3/) }]);
});
