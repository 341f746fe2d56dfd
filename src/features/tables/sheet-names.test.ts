import { expect, test } from "vitest";
import { isNamesake, sourceFor } from "./sheet-names";

const had = (name, plates, more = {}) => ({ source: `local:${name}`, plates, ...more });

test("a file replaces its namesake only if it has all that one's plates", () => {
  const sheets = [had("out.csv", ["X"]), had("out (2).csv", ["Y", "Z"])];
  const sources = [["X"], ["Z", "Y", "W"], ["Y"], ["W"], []].map((plates) => sourceFor("out.csv", plates, sheets));
  expect(sources).toEqual(["out.csv", "out (2).csv", ...Array(3).fill("out (3).csv")].map((name) => `local:${name}`));
});

test("files fill a link's missing sheets in turn, and one dropped twice fills only one", () => {
  const sheets = [had("out.csv", ["Y"]), had("out (2).csv", [], { isMissing: true })];
  expect(sourceFor("out.csv", ["X"], sheets)).toBe("local:out (2).csv");
  expect(sourceFor("out.csv", ["Y"], sheets)).toBe("local:out.csv");
});

test("a sheet that failed is replaced, and one that waits for an answer is kept", () => {
  expect(sourceFor("out", ["X"], [had("out", [], { isSpent: true })])).toBe("local:out");
  expect(sourceFor("out", ["X"], [had("out", [])])).toBe("local:out (2)");
});

test("namesakes are local, and differ by a number at most", () => {
  const sources = ["local:a.b.csv", "local:a.b (12).csv", "local:a.b (2).tsv", "local:a.csv", "http://h/a.b.csv"];
  expect(sources.map((source) => isNamesake(source, "a.b.csv"))).toEqual([true, true, false, false, false]);
});
