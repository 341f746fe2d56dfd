import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ProblemError } from "../../src/base/problem";
import { splitLines } from "../../src/data/tables/delimited";
import { parseNumeral } from "../../src/data/tables/numerals";
import { decodeStrings } from "../../src/data/tables/strings";
import { csvField } from "../../src/data/tables/worker/csv-export";
import { cellOf, stringColumn } from "../../src/model/table-column";
import { joinIds, MOST_PROBES, rowOfId } from "../../src/model/table-join";
import { importSheet } from "../support/sheets";

const plate = {
  rows: ["B", "C"],
  columns: ["03", "04"],
  wells: [
    { path: "B/03", row: 0, column: 0 },
    { path: "C/04", row: 1, column: 1 },
  ],
  acquisitions: [],
};

const load = (content: string | Buffer, options: object = { plate }) => importSheet(content, options);

describe("a plate map", () => {
  const plain = "well,dose µM\nB03,0.5\nC04,1200.25\n";
  test.each(
    Object.entries({
      plain,
      "short wells": "Well,dose µM\nb/3,0.5\nC4,1200.25",
      "row and column": "Row\tCol\tdose µM\nB\t3\t0.5\nC\t4\t1200.25",
      "numbered rows": "Row,Column,dose µM\n2,3,0.5\n3,4,1200.25",
      "wells under another name": "Position,dose µM\nB3,0.5\nC4,1200.25",
      "decimal commas": "well;dose µM\r\nB03;0,5\r\nC04;1.200,25\r\n",
      "grouped digits": 'well,dose µM\nB03,0.5\nC04,"1,200.25"',
      "a byte-order mark": `\ufeff${plain}`,
      "UTF-16": Buffer.from(`\ufeff${plain}`, "utf16le"),
      "a code page": Buffer.from(plain, "latin1"),
      "a title and empty rows": "Screen 7, day 2\n\n,well,dose µM\n,,\n,B03,0.5\n\n,C04,1200.25",
      "Excel's hint": "sep=;\nwell;dose µM\nB03;0.5\nC04;1200.25",
      "a grid": "dose µM,3,4\nB,0.5,\nC,,1200.25",
      "a grid numbered in decimals": "dose µM,3.0,4.0\nB,0.5,\nC,,1200.25",
      "full-width digits": "well,dose µM\nB03,０.５\nC04,１２００.２５",
      "two grids": "drug;;\n;3;4\nB;x;\nC;;y\n\ndose µM;;\n;3;4\nB;0,5;\nC;;1200,25",
    }),
  )("with %s", async (_, content) => {
    const { result, byWell } = await load(content);
    expect(result).toMatchObject({ matched: 2, table: { level: "well" } });
    expect(await byWell("dose µM")).toEqual({ "B/03": 0.5, "C/04": 1200.25 });
  });

  test("asks for a code page that is not Western", async () => {
    const content = Buffer.from("well,drug\nB3,\xe2\xee\xe4\xe0", "latin1");
    expect((await load(content)).result).toMatchObject({ question: { key: "encoding" } });
    const { byWell } = await load(content, { plate, answers: { encoding: "windows-1251" } });
    expect(await byWell("drug")).toEqual({ "B/03": "вода" });
  });

  test("is not taken for a grid because a line counts up", async () => {
    const { byWell } = await load("drug,row,column\nDMSO,2,3\nWT,3,4");
    expect(await byWell("drug")).toEqual({ "B/03": "DMSO", "C/04": "WT" });
  });

  test("says which rows did not match", async () => {
    const { result } = await load("well,drug\nB3,x\n\nZ9,y");
    expect(result).toMatchObject({ matched: 1, unmatched: [{ line: 4, key: "Z9" }] });
  });

  test.each([
    ["decimal", "well;n\nB3;1,234", ",", 1.234],
    ["decimal", "well;n\nB3;1,234", ".", 1234],
    ["plate", "plate,well,n\nP1,B3,1\nP2,B3,2", "P2", 2],
    ["well", "from,to,n\nC4,B3,7", "to", 7],
  ])("asks about the %s", async (key, content, answer, value) => {
    expect((await load(content)).result).toMatchObject({ question: { key } });
    expect(await (await load(content, { plate, answers: { [key]: answer } })).byWell("n")).toEqual({ "B/03": value });
  });

  test.each([
    ["", /no header/],
    ["drug,dose\nx,1", /needs "well"/],
    ["well,dose\nB3,0,5", /more cells on line 2/],
    ['well,drug\nB3,"x', /quotation mark/],
    ["well,dose\nH12,1", /"H12" on line 2/],
    ["PK\x03\x04", /workbook/],
  ])("names what is wrong with %j", async (content, message) => {
    await expect(load(content)).rejects.toThrow(message);
  });
});

test("values per label follow fields that are counted from 1", async () => {
  const content = "well,site,label,area\nB3,1,7,10\nB3,2,7,20";
  const options = { plate, labels: ["labels/nuclei"] };
  expect((await load(content, options)).result).toMatchObject({ question: { key: "numbering" } });
  const { service, table } = await load(content, { ...options, answers: { numbering: "count" } });
  expect(await service.lookUp({ table, labels: "B/03/1/labels/nuclei", id: 7n })).toMatchObject({
    values: { area: 20 },
  });
});

test("values per image match a collection's images", async () => {
  const { service, table, result } = await load("image,score\nb,1\nc,2", { images: ["a", "b"] });
  expect(result).toMatchObject({ matched: 1, table: { level: "image" } });
  expect([...(await service.rowsAt({ table, path: "b" }))]).toEqual([0]);
});

test("text with many values survives packing", () => {
  const values = Array.from({ length: 5000 }, (_, i) => (i % 100 ? `é${i}` : ""));
  const column = stringColumn(values);
  expect(column.kind).toBe("text");
  expect(values.map((_, row) => cellOf(column, row) ?? "")).toEqual(values);
});

describe("properties", () => {
  const runs = { seed: 1, numRuns: 200 };

  test("an index finds the first row of each id, and no other id", () => {
    const id = fc.oneof(fc.bigInt(-20n, 20n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n));
    const property = fc.property(fc.array(id, { maxLength: 300, size: "max" }), id, (ids, other) => {
      const { index, duplicates } = joinIds(BigUint64Array.from(ids), Uint32Array.from(ids.keys()));
      const asked = [...ids, other];
      expect(asked.map((one) => rowOfId(index, one) ?? -1)).toEqual(asked.map((one) => ids.indexOf(one)));
      expect(duplicates).toBe(ids.length - new Set(ids).size);
      expect(index.probes).toBeLessThanOrEqual(MOST_PROBES);
    });
    fc.assert(property, runs);
  });

  test("numbers read back in either notation", () => {
    const property = fc.property(fc.double({ min: -1e14, max: 1e14, noNaN: true }), (value) => {
      expect(parseNumeral(String(value), ".")).toBe(value + 0);
      expect(parseNumeral(String(value).replace(".", ","), ",")).toBe(value + 0);
    });
    fc.assert(property, runs);
  });

  test("exported text reads back as one cell that is no formula", () => {
    const property = fc.property(fc.string({ unit: fc.constantFrom(...'=+-@",;\t\n a') }), (text) => {
      const [line] = splitLines(`x,${csvField(text)}`, ",", "export");
      expect(line!.cells).toHaveLength(2);
      expect(line!.cells[1]).not.toMatch(/^[=+@-]/);
      expect(line!.cells[1]!.replace(/^'/, "").trim()).toBe(text.trim());
    });
    fc.assert(property, runs);
  });

  test("strings decode, and never from a chunk that is cut short", async () => {
    const property = fc.asyncProperty(fc.array(fc.string({ unit: "grapheme" })), async (texts) => {
      const count = (n: number) => Buffer.from(Uint32Array.of(n).buffer);
      const parts = texts.flatMap((text) => [count(Buffer.byteLength(text)), Buffer.from(text)]);
      const bytes = Buffer.concat([count(texts.length), ...parts]);
      expect(await decodeStrings(bytes, [], { form: "vlen" }, texts.length)).toEqual(texts);
      await expect(decodeStrings(bytes.subarray(0, -1), [], { form: "vlen" }, texts.length)).rejects.toThrow();
    });
    await fc.assert(property, runs);
  });

  test("any sheet gives a table, a question or a worded problem", async () => {
    const cell = fc.constantFrom("well", "label", "field", "row", "col", "B3", "B", "3", "4", "1,5", "", '"', "..");
    const sheet = fc.array(fc.array(cell, { maxLength: 4 }), { maxLength: 5 });
    const property = fc.asyncProperty(
      sheet,
      fc.constantFrom({ plate }, { images: ["3"] }, {}),
      async (lines, context) => {
        const content = lines.map((line) => line.join(";")).join("\n");
        await load(content, { ...context, labels: ["labels/a"] }).then(
          ({ result }) => expect("question" in result || result.matched > 0).toBe(true),
          (error) => expect(error).toBeInstanceOf(ProblemError),
        );
      },
    );
    await fc.assert(property, { ...runs, numRuns: 1000 });
  });
});
