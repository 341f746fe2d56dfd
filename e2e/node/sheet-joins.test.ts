// Which plate, well, field and object the rows of a sheet land on.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ProblemError } from "../../src/base/problem";
import { plateMatcher } from "../../src/data/tables/sheets/plate-names";
import { importSheet, numbers, plateOf } from "../support/sheets";

const plate = plateOf(["A", "B"], numbers(2), "P1");
const labels = ["labels/nuclei"];
const load = (content: string, options = {}) => importSheet(content, { plate, ...options });
const entry = (name: string, cells = {}, folder = name) => ({ name, folder, cells });

describe("fields", () => {
  const sites = (...names: string[]) => `well,site,v\n${names.map((name, i) => `B2,${name},${i}`).join("\n")}`;

  test.each([
    [
      ["0", "1", "2"],
      ["0", "1", "2"],
    ],
    [
      ["0", "1", "2"],
      ["1", "2", "3"],
    ],
    [
      ["0", "1", "2"],
      ["000", "001", "002"],
    ],
    [
      ["0", "1", "2"],
      ["s1", "s2", "s3"],
    ],
    [
      ["0", "1", "2"],
      ["Field 1", "Field 2", "Field 3"],
    ],
    [
      ["0", "1", "2"],
      ["1.0", "2.0", "3.0"],
    ],
    [
      ["0", "1", "2"],
      ["B/2/0", "B/2/1", "B/2/2"],
    ],
    [
      ["1", "2", "3"],
      ["1", "2", "3"],
    ],
    [
      ["1", "2", "3"],
      ["0", "1", "2"],
    ],
    [
      ["1", "2", "3"],
      ["F001", "F002", "F003"],
    ],
    [
      ["fov0", "fov1", "fov2"],
      ["1", "2", "3"],
    ],
    [
      ["fov0", "fov1", "fov2"],
      ["0", "1", "2"],
    ],
    [
      ["fov1", "fov2"],
      ["FOV1", "FOV2"],
    ],
    [
      ["left", "right"],
      ["1", "2"],
    ],
    [
      ["7", "8"],
      ["1", "2"],
    ],
  ])("named %j are found from %j", async (fields, cells) => {
    const sheet = await load(sites(...cells), { fieldsOf: () => fields });
    expect(await sheet.byImage("v")).toEqual(Object.fromEntries(fields.map((name, i) => [`B/2/${name}`, i])));
    expect(sheet.codes).toEqual([]);
  });

  test("are those of each well, and only wells that are named are read", async () => {
    const fields = { "A/1": ["0", "1"], "A/2": ["5", "4"], "B/1": ["0"] };
    const content = "well,site,v\nA1,1,1\nA1,2,2\nA2,1,3\nA2,2,4\nB1,1,5\nB1,2,6";
    const sheet = await load(content, { fieldsOf: (well) => fields[well] });
    expect(await sheet.byImage("v")).toEqual({ "A/1/0": 1, "A/1/1": 2, "A/2/4": 3, "A/2/5": 4, "B/1/0": 5 });
    expect(sheet.result).toMatchObject({ matched: 5, unmatched: [{ line: 7, key: "B1 2" }] });
    expect((await sheet.byWell("v"))["B/1"]).toBe(5);
    expect(sheet.lookups).toEqual([{ wells: ["A/1", "A/2", "B/1"] }]);
    expect((await load("well,v\nA1,1")).lookups).toEqual([]);
  });

  test("that are missing from a well do not shift the others", async () => {
    const content = "well,site,v\nA1,1,1\nA1,2,2\nA1,3,3\nA2,1,4\nA2,3,6";
    const sheet = await load(content, { fieldsOf: (well) => (well === "A/1" ? ["0", "1", "2"] : ["0", "2"]) });
    expect(await sheet.byImage("v")).toMatchObject({ "A/2/0": 4, "A/2/2": 6 });
  });

  test("of a well that cannot be read cost only its rows", async () => {
    const sheet = await load("well,field,v\nA1,0,1\nA2,0,2", {
      fieldsOf: (well) => (well === "A/1" ? ["0"] : undefined),
    });
    expect([await sheet.byImage("v"), sheet.leftOut]).toEqual([{ "A/1/0": 1 }, { unreadWell: [3] }]);
  });

  test("are counted in the sheet's acquisition, or else in the one shown", async () => {
    const fieldsOf = () => numbers(4, 0).map((name, i) => ({ name, acquisition: i >> 1 }));
    const options = { fieldsOf, acquisition: 1, answers: { numbering: "count" } };
    const shown = await load(sites("1", "2"), options);
    expect([await shown.byImage("v"), shown.codes]).toEqual([{ "B/2/2": 0, "B/2/3": 1 }, ["csv_fields_assumed"]]);
    const stated = await load("well,acquisition,site,v\nB2,0,1,5\nB2,1,1,6", options);
    expect([await stated.byImage("v"), stated.codes]).toEqual([{ "B/2/0": 5, "B/2/2": 6 }, []]);
  });

  test.each([
    [
      "Harmony",
      "Plate Name\tP1\n[Data]\nRow\tColumn\tTimepoint\tField\tObject No\tv\t\n1\t2\t0\t1\t4\t1\t\n1\t2\t0\t2\t4\t2\t",
    ],
    ["CellProfiler", "Image,Image,Nuclei,Nuclei\nMetadata_Well,Metadata_Site,ObjectNumber,v\nA02,1,4,1\nA02,2,4,2"],
    [
      "its database",
      "Image_Metadata_Well,Image_Metadata_Site,Cells_Number_Object_Number,Nuclei_Number_Object_Number,v\nA02,1,9,4,1\nA02,2,9,4,2",
    ],
    ["IN Cell", "Well,Object ID,v\nA - 2(fld 1),4,1\nA - 2(fld 2),4,2"],
    ["a pivot table", "well,field,label,v\nA2,0,4,1\n,1,4,2"],
    ["paths", "image_path,label,v\nA/2/0,4,1\nA/2/1,4,2"],
    ["sites under another name", "well,where,label,v\nA2,s1,4,1\nA2,s2,4,2"],
  ])("and objects are found in the form of %s", async (_, content) => {
    const sheet = await load(content, { labels, fieldsOf: () => ["0", "1"] });
    expect([await sheet.byImage("v"), sheet.codes]).toEqual([{ "A/2/0#4": 1, "A/2/1#4": 2 }, []]);
  });

  test("follow CellProfiler's image numbers only where a well has them all", async () => {
    const content = "ImageNumber,ObjectNumber,Metadata_Series,Metadata_Well,v\n10,1,0,A1,2\n9,1,0,A1,1\n12,1,0,A2,3";
    const sheet = await load(content, { labels, fieldsOf: () => ["0", "1"] });
    expect(await sheet.byImage("v")).toEqual({ "A/1/0#1": 1, "A/1/1#1": 2 });
    expect(sheet.codes).toEqual(["csv_fields_assumed", "csv_rows_unmatched"]);
  });

  test("are asked for where objects name none, unless each well has one", async () => {
    const content = "well,label,v\nA1,1,1\nA1,2,2";
    expect((await load(content, { labels })).result).toMatchObject({ question: { key: "field" } });
    const values = { "A/1/2#1": 1, "A/1/2#2": 2 };
    expect(await (await load(content, { labels, answers: { field: "2" } })).byImage("v")).toEqual(values);
    expect(await (await load(content, { labels, fieldsOf: () => ["2"] })).byImage("v")).toEqual(values);
  });

  test("a plate map's label is a class", async () => {
    const { result } = await load("well,label\nA1,1\nA2,2", { labels });
    expect(result).toMatchObject({ table: { level: "well", keys: ["well"] } });
  });
});

describe("several rows for a well", () => {
  const two = (heading: string, a: string, b: string) =>
    `${heading},well,v\n${a},A1,1\n${a},A2,2\n${b},A1,3\n${b},A2,4`;

  test.each([
    ["Image_Metadata_Plate", "P2", "P1", "plate"],
    ["Plate No.", "1", "2", "plate"],
    ["Assay", "P2", "P1", "plate"],
    ["Compound plate", "x", "y", "plate"],
    ["Experiment", "x", "y", "part"],
    ["Timepoint", "0", "1", "time"],
    ["Time [h]", "0", "1.5", "time"],
  ])("are asked about by %s", async (heading, a, b, key) => {
    expect((await load(two(heading, a, b))).result).toMatchObject({ question: { key } });
    const sheet = await load(two(heading, a, b), { answers: { [key]: b } });
    expect([await sheet.byWell("v"), Object.values(sheet.leftOut), sheet.codes]).toEqual([
      { "A/1": 3, "A/2": 4 },
      [[2, 3]],
      [],
    ]);
  });

  test.each([
    ["merged cells", "plate,well,v\nP1,A1,1\n,A2,2\nP2,A1,3\n,A2,4"],
    ["titles", "Plate: P1\nwell,v\nA1,1\nA2,2\n\nPlate: P2\nwell,v\nA1,3\nA2,4"],
    ["bare titles", "P1\nwell,v\nA1,1\nA2,2\nP2\nwell,v\nA1,3\nA2,4"],
    ["titles of grids", "Plate: P1\nv,1,2\nA,1,2\n\nPlate: P2\nv,1,2\nA,3,4"],
    ["the wells' names", "well,v\nP1_A1,1\nP1_A2,2\nP2_A1,3\nP2_A2,4"],
  ])("are told apart by plates in %s", async (_, content) => {
    expect((await load(content)).result).toMatchObject({ question: { key: "plate" } });
    expect(await (await load(content, { answers: { plate: "P2" } })).byWell("v")).toEqual({ "A/1": 3, "A/2": 4 });
  });

  test.each([
    ["well,v\nA1,1\nA2,2\na01,3", {}, /well "A1" twice, on lines 2 and 4/],
    [two("replicate", "1", "2"), {}, /twice.*1 other well/],
    [two("Timepoint", "0", "1"), { time: "*" }, /2 time points.*pooled/],
    ["well,field,label,v\nA1,0,1,1\nA1,0,2,1\nA1,0,2,3", {}, /object "A1 0 2" twice/],
  ])("are said where they are pooled (%#)", async (content, answers, message) => {
    expect((await load(content, { answers, labels })).result.problems).toMatchObject([
      { message: expect.stringMatching(message) },
    ]);
  });

  test.each([
    ["P2", "P1", true],
    ["P10", "P1", true],
    ["BR00117036", "BR00117035__2021", true],
    ["BR00117035", "BR00117035__2021", false],
    ["Plate 1", "P1", false],
    ["1", "cardiomyocytes", false],
    ["BR00117036", "plate.zarr", false],
  ])("a sheet of plate %s on the plate %s is doubted: %s", async (value, name, doubted) => {
    const { codes } = await load(`plate,well,v\n${value},A1,1`, { plate: { ...plate, name } });
    expect(codes).toEqual(doubted ? ["csv_other_plate"] : []);
  });
});

test("a column that may name plates, each in wells of its own, is said", async () => {
  expect((await load("Assay,well,v\nP1,A1,1\nP2,B1,2")).codes).toEqual(["csv_column_assumed"]);
});

test("many rows to a plate are not taken to describe all its wells", async () => {
  await expect(load("plate,index,v\nP1,1,5\nP1,2,6")).rejects.toThrow(/needs "well"/);
});

test("a pivot table gives each well and field once", async () => {
  const sheet = await load("well,field,label,v\nA1,0,1,1\n,,2,2\n,1,1,3\nA2,0,1,4", { labels });
  expect(await sheet.byImage("v")).toEqual({ "A/1/0#1": 1, "A/1/0#2": 2, "A/1/1#1": 3, "A/2/0#1": 4 });
});

test("the user's choice of columns holds, also where none was found", async () => {
  const content = "y,x,img,n,v\n1,2,0,7,5";
  const failed = await load(content, { correctable: true, labels });
  expect(failed.result).toMatchObject({
    failure: { code: "csv_invalid" },
    reading: { columns: ["y", "x", "img", "n", "v"], preview: [{ line: 2 }] },
  });
  const answers = { wellRow: "y", wellColumn: "x", fieldColumn: "img", objectColumn: "n" };
  const sheet = await load(content, { answers, labels });
  expect(await sheet.byImage("v")).toEqual({ "A/2/0#7": 5 });
  expect(sheet.result.reading.preview).toMatchObject([{ place: "A/2/0" }]);
  expect((await load("well,site,v\nA1,1,5", { answers: { fieldColumn: "" } })).result).toMatchObject({
    table: { level: "well" },
  });
});

test.each<[string[], string[], (string | undefined)[]]>([
  [
    ["P1", "P10"],
    ["p1", "P10", "P100"],
    ["P1", "P10", undefined],
  ],
  [["P10", "P11"], ["P1"], [undefined]],
  [
    ["BR00117035__2021-05-02T16_02_51-Measurement1"],
    ["BR00117035", "BR0011703"],
    ["BR00117035__2021-05-02T16_02_51-Measurement1", undefined],
  ],
  [
    ["Plate_01", "Plate_02"],
    ["1", "002", "3"],
    ["Plate_01", "Plate_02", undefined],
  ],
  [
    ["Plate_01", "Plate_02"],
    ["plate 1", "data/Plate_02.ome.zarr/"],
    ["Plate_01", "Plate_02"],
  ],
  [
    ["1", "01"],
    ["1", "01", "001"],
    ["1", "01", undefined],
  ],
  [["A1", "B1"], ["1"], [undefined]],
  [["P1_a", "P1_b"], ["P1"], [undefined]],
  [["P1-2"], ["P1", "P1-2"], [undefined, "P1-2"]],
  [["2021-05-02_run"], ["2021"], [undefined]],
])("among the plates %j, %j are %j", (names, texts, expected) => {
  const found = plateMatcher(names.map((name) => entry(name)))(texts);
  expect(found.map((places) => (places.length === 1 ? names[places[0]!] : undefined))).toEqual(expected);
});

describe("on a screen", () => {
  const entries = [
    entry("P1", { code: "BC-7", order: "3" }),
    entry("P2", { code: "BC-8", order: "1" }),
    entry("P3", { code: "BC-9", order: "2" }, "third"),
  ];
  const small = plateOf(["A"], ["01"]);
  const plateOfEntry = (name: string) => (name === "P3" ? small : plate);
  const onScreen = (content: string, options = {}) => importSheet(content, { entries, plateOfEntry, ...options });
  const MAPS = "plate_map_name,well_position,drug\nm1,A01,x\nm1,B02,y\nm2,A01,z";
  const BARCODES = "Assay_Plate_Barcode,Plate_Map_Name\nP1,m1\nP2,m2\nP3,m1\nP9,m3";
  const BY_MAP = { "P1/A/1": "x", "P3/A/01": "x", "P1/B/2": "y", "P2/A/1": "z" };

  test.each([
    ["plate", "p1", "third"],
    ["Assay", "bc-7", "BC-9"],
    ["Plate Number", "1", "3"],
  ])("plates are found by %s, and only those are read", async (heading, first, third) => {
    const sheet = await onScreen(`${heading},well,v\n${first},A1,1\n${third},A1,3\n${third},B2,4\nP77,A1,5`);
    expect(await sheet.byWell("v")).toEqual({ "P1/A/1": 1, "P3/A/01": 3 });
    expect([sheet.leftOut, sheet.lookups]).toEqual([{ otherPlate: [5], noWell: [4] }, [{ plates: ["P1", "P3"] }]]);
  });

  test("a plate that cannot be read costs only its rows", async () => {
    const sheet = await onScreen("plate,well,v\nP1,A1,1\nP2,A1,2", {
      plateOfEntry: (name) => (name === "P1" ? plate : undefined),
    });
    expect([await sheet.byWell("v"), sheet.leftOut]).toEqual([{ "P1/A/1": 1 }, { unreadPlate: [3] }]);
  });

  test("objects are joined in each plate's own fields", async () => {
    const fieldsOf = (well: string) => (well.startsWith("P1") ? ["0"] : ["fov0"]);
    const sheet = await onScreen("plate,well,site,label,v\nP1,A1,1,5,1\nP3,A1,1,5,2", { labels, fieldsOf });
    expect(await sheet.byImage("v")).toEqual({ "P1/A/1/0#5": 1, "P3/A/01/fov0#5": 2 });
  });

  test("grids go to the plates that their titles name", async () => {
    expect(await (await onScreen("P1\nv,1,2\nA,1,\n\nP2\nv,1,2\nA,,2")).byWell("v")).toEqual({
      "P1/A/1": 1,
      "P2/A/2": 2,
    });
    expect(await (await onScreen("P1,1,2\nA,1,\n\nP2,1,2\nA,,2")).byWell("value")).toEqual({
      "P1/A/1": 1,
      "P2/A/2": 2,
    });
  });

  test("a sheet without plates is asked about", async () => {
    expect((await onScreen("well,v\nA1,1")).result).toMatchObject({ question: { key: "plates" }, mayBeMap: true });
    const every = await onScreen("well,v\nA1,1", { answers: { plates: "*" } });
    expect((await every.service.read({ table: every.table })).columns).toEqual({
      well: ["A1", "A1", "A1"],
      v: [1, 1, 1],
      plate: ["P1", "P2", "P3"],
    });
    expect(await (await onScreen("well,v\nA1,1", { answers: { plates: "P2" } })).byWell("v")).toEqual({ "P2/A/1": 1 });
  });

  test("a row for each plate describes all its wells", async () => {
    const sheet = await onScreen("plate,day\nP2,5\nP3,6");
    expect(await sheet.byWell("day")).toEqual({ "P2/A/1": 5, "P2/A/2": 5, "P2/B/1": 5, "P2/B/2": 5, "P3/A/01": 6 });
  });

  test("rows describe the images of a list", async () => {
    const sheet = await onScreen("name,v\nP2,5\nP3,6", { plateOfEntry: () => null });
    expect(await sheet.byImage("v")).toEqual({ P2: 5, P3: 6 });
  });

  test("maps are shared through a barcode sheet, by a column or by their files' names", async () => {
    const { plateColumns } = (await onScreen(BARCODES)).result;
    const maps = await onScreen(MAPS, { plateColumns });
    expect([await maps.byWell("drug"), maps.codes]).toEqual([BY_MAP, []]);
    const file = await onScreen("well,drug\nA01,z", { plateColumns, name: "M2.txt" });
    expect(await file.byWell("drug")).toEqual({ "P2/A/1": "z" });
    await expect(onScreen("plate_map_name,well,drug\nm3,A01,z", { plateColumns })).rejects.toThrow(
      /no plate here uses/,
    );
  });

  test.each(["Plate_Map_Name", "library"])("maps are shared through the list's column %s", async (column) => {
    const listed = ["m1", "m2", "m1"].map((map, i) => entry(`P${i + 1}`, { [column]: map }));
    expect(await (await onScreen(MAPS, { entries: listed })).byWell("drug")).toEqual(BY_MAP);
  });

  test("a barcode sheet picks a lone plate's map", async () => {
    const options = { plate: { ...plate, name: "P2__2021-Measurement1" } };
    expect((await load(MAPS, options)).result).toMatchObject({ question: { key: "map" } });
    const { plateColumns } = (await load(BARCODES, options)).result;
    expect(await (await load(MAPS, { ...options, plateColumns })).byWell("drug")).toEqual({ "A/1": "z" });
    await expect(load("well,drug\nA1,x", { ...options, plateColumns, name: "m1.csv" })).rejects.toThrow(/does not use/);
  });

  test("any sheet gives a table, a question or a worded problem", async () => {
    const cell = fc.constantFrom(
      "plate",
      "well",
      "site",
      "label",
      "time",
      "map",
      "row",
      "col",
      "P1",
      "P3",
      "A1",
      "A",
      "B",
      "0",
      "1",
      "2",
      "#",
      "",
    );
    const lines = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { minLength: 2, maxLength: 5 });
    const property = fc.asyncProperty(lines, fc.constantFrom(load, onScreen), async (cells, read) => {
      const content = cells.map((line) => line.join(",")).join("\n");
      const answer = async (answers: object) => {
        const { result, service, table } = await read(content, { labels, answers });
        if ("question" in result)
          return answer({ ...answers, [result.question.key]: result.question.choices.at(-1).value });
        expect(result.matched).toBeGreaterThan(0);
        expect((await service.read({ table })).rowCount).toBeGreaterThanOrEqual(result.matched);
      };
      await answer({}).catch((error) => expect(error).toBeInstanceOf(ProblemError));
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
