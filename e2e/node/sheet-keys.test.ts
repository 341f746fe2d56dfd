// Sheets whose keys or numbers could be read in two ways.
import { expect, test } from "vitest";
import { importSheet, numbers, plateOf } from "../support/sheets";

const plate = plateOf([..."ABCDEFGH"], numbers(12), "demo");
const load = (content: string, options = {}) => importSheet(content, { plate, ...options });
const entries = ["P1", "P2", "P10"].map((name) => ({ name, folder: name, cells: {} }));
const onScreen = (content: string, options = {}) =>
  importSheet(content, { entries, plateOfEntry: () => plate, ...options });
const ASSUMED = ["csv_column_assumed"];

test.each([
  "Plate,Barcode,well,v\n1,P2,A1,2\n2,P1,A1,1",
  "Plate,Assay Plate,well,v\nP1,P2,A1,2\nP2,P1,A1,1",
  "Plate,Control plate,well,v\n2,P1,A1,2\n1,P1,A1,1",
  "file,v\nrun_P2_A01_w1.tif,2\nrun_P1_A01_w1.tif,1\nrun_P10_B01_w1.tif,",
])("the plate that was imaged is found in %j", async (content) => {
  expect(await (await onScreen(content)).byWell("v")).toEqual({ "P1/A/1": 1, "P2/A/1": 2 });
});

test("plate columns that match equally well are asked about only if they disagree", async () => {
  const { result } = await onScreen("Plate,Barcode,well,v\nP1,P2,A1,2\nP2,P1,A1,1");
  expect(result).toMatchObject({ question: { key: "plateColumn" } });
  expect((await onScreen("Plate,Barcode,well,v\nP1,P1,A1,2\nP2,P2,A1,1")).result).toMatchObject({ matched: 2 });
});

test("a file's name gives its plate, with a doubt", async () => {
  const sheet = await onScreen("well,v\nA1,1", { name: "day 3_p10.csv" });
  expect([await sheet.byWell("v"), sheet.codes]).toEqual([{ "P10/A/1": 1 }, ASSUMED]);
  expect((await onScreen("well,v\nA1,1", { name: "P1_vs_P2.csv" })).result).toHaveProperty("question");
});

test.each([
  ["Well,Dest Well,v\nH1,A2,1\nH2,B3,2", ASSUMED],
  ["Well,Row,Column,v\nA2,0,1,1\nB3,1,2,2", []],
  ["Well,row,col,v\nA2,512,80,1\nB3,7,300,2", []],
  ["Compound,Pos,v\nC1,A2,1\nC2,B3,2", []],
  ["Row,Column,v\n1,2,1\n2,3,2", []],
  ["row,col,v\n1,2,1\n2,3,2", ASSUMED],
  ["file,v\nE12_A02_s1_w1.TIF,1\nE12_B03_s1_w1.TIF,2", ASSUMED],
  ["Sample,v\nTube_001_A2_A02_001.fcs,1\nTube_001_B3_B03_002.fcs,2", ASSUMED],
])("wells are found in %j", async (content, codes) => {
  const sheet = await load(content);
  expect([await sheet.byWell("v"), sheet.codes]).toEqual([{ "A/2": 1, "B/3": 2 }, codes]);
});

test.each([
  ["Well,Row,Column,v\nH1,A,2,1\nH2,B,3,2", "well", ""],
  ["Well,Well ID,v\nH1,A2,1\nH2,B3,2", "well", "Well ID"],
  ["row_idx,col_idx,v\n1,2,1\n2,3,2", "origin", "names"],
  ["Well,v\n2,1\n15,2", "wellOrder", "rows:12"],
  ["Well,v\n9,1\n18,2", "wellOrder", "columns:8"],
  ["well,nm,v\nA2,450,1\nA2,600,7\nB3,450,2\nB3,600,7", "part", "450"],
])("%j is asked about", async (content, key, answer) => {
  expect((await load(content)).result).toMatchObject({ question: { key } });
  expect(await (await load(content, { answers: { [key]: answer } })).byWell("v")).toEqual({ "A/2": 1, "B/3": 2 });
});

test("indices may count from 0 without holding one", async () => {
  expect(await (await load("row_idx,col_idx,v\n1,2,1", { answers: { origin: "0" } })).byWell("v")).toEqual({
    "B/3": 1,
  });
});

test("a cell may name several wells", async () => {
  const sheet = await load('wells,v\n"A1, A3",1\nB01-B02,2\nC1:D1,3\nE5,4\nH12-H13,5');
  expect(await sheet.byWell("v")).toEqual({
    "A/1": 1,
    "A/3": 1,
    "B/1": 2,
    "B/2": 2,
    "C/1": 3,
    "D/1": 3,
    "E/5": 4,
    "H/12": 5,
  });
  expect(sheet.codes).toEqual(["csv_rows_unmatched"]);
});

test("objects that start at 0 are ids or a count, and a lone 0 is said", async () => {
  const content = "well,field,cell_id,v\nA1,0,0,5\nA1,0,1,6";
  const read = (text: string, answers = {}) => load(text, { labels: ["labels/cells"], answers });
  expect((await read(content)).result).toMatchObject({ question: { key: "objects" } });
  expect(await (await read(content, { objects: "count" })).byImage("v")).toEqual({ "A/1/0#1": 5, "A/1/0#2": 6 });
  const lone = await read(`${content}\nA1,1,1,7`);
  expect([lone.leftOut, lone.codes]).toEqual([{ background: [2] }, ["csv_rows_unmatched"]]);
});

test.each([
  ["v", "3E5", "4E11", "4E11", ["csv_column_text"]],
  ["v", "2.1", "2.10", "2.10", ["csv_column_text"]],
  ["Lot", "17", "4e2", "4e2", ["csv_column_text"]],
  ["Titer", "3E5", "4E6", 4e6, []],
  ["v", "0.5", "0.50", 0.5, []],
  ["v", "0.02", "3,100", 3100, ASSUMED],
  ["v", "950.5", "3,100", 3100, []],
])("under %s, beside %s, %s is %j", async (heading, first, second, value, codes) => {
  const sheet = await load(`well;${heading}\nA1;${first}\nA2;${second}`);
  expect([(await sheet.byWell(heading))["A/2"], sheet.codes]).toEqual([value, codes]);
});
