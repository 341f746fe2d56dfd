import { expect, test } from "vitest";
import { codePageOf } from "./code-page";

const bytesOf = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));

test("lone accents are taken for Western text, and their line is quoted", () => {
  const problems = [];
  codePageOf(bytesOf("well,dose\nA1,5 \xb5M\nA2,0"), "map.csv", undefined, (problem) => problems.push(problem));
  expect(problems).toMatchObject([{ code: "csv_code_page_assumed", message: expect.stringContaining('"A1,5 µM"') }]);
});

test("runs of high bytes are shown in each script, for the user to choose", () => {
  const { choices } = codePageOf(bytesOf("well,gene\nA1,\xe3\xe5\xed\n"), "map.csv", undefined, () => {});
  expect(choices.filter(({ label }) => label.endsWith(": A1,ген"))).toHaveLength(1);
});
