import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { zarrscope } from "../support/command";

const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
const namesIn = async (file) => Object.keys(await import(new URL(`../../${file}`, import.meta.url).href)).sort();

test("every file that the package names is built", () => {
  const files = [...Object.values(exports).flatMap(Object.values), ...Object.values(bin)];
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
  expect(readFileSync(bin.zarrscope, "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
});

test("the entries load without a DOM, and export these names", async () => {
  expect(await namesIn(exports["."].default)).toEqual(["createViewer"]);
  expect(await namesIn(exports["./widget"].default)).toEqual(["default"]);
  const data = await namesIn(exports["./data"].node);
  expect(data).toEqual(["mapPoint", "openDataset", "routeBetween", "validate", "validateAttributes"]);
  expect(await namesIn(exports["./data"].default)).toEqual(data);
});

test("copies of the widget in one page draw with the same code, and so share its budgets", async () => {
  const copy = (name) => import(new URL(`../../${exports["./widget"].default}?${name}`, import.meta.url).href);
  const [first, second] = [await copy("first"), await copy("second")];
  expect(second.default).not.toBe(first.default);
  expect(second.default.render).toBe(first.default.render);
});

test("the command explains itself", async () => {
  expect(await zarrscope("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("zarrscope index") });
  expect(await zarrscope("frobnicate")).toMatchObject({ status: 2, stderr: expect.stringContaining("frobnicate") });
});
