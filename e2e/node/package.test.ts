import { execFileSync } from "node:child_process";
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
  const data = await namesIn(exports["./data"].node);
  expect(data).toEqual(["mapPoint", "openDataset", "routeBetween", "validate", "validateAttributes"]);
  expect(await namesIn(exports["./data"].default)).toEqual(data);
});

test("the widget loads without a DOM, and its copies draw with the same code", () => {
  // In plain Node, since Vitest would spend many seconds transforming a file of this size.
  const script = `
    const first = await import("${exports["./widget"].default}?first");
    const second = await import("${exports["./widget"].default}?second");
    const shared = first.default !== second.default && first.default.render === second.default.render;
    console.log(JSON.stringify([Object.keys(first), typeof first.default.render, shared]));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  expect(JSON.parse(printed)).toEqual([["default"], "function", true]);
});

test("the command explains itself", async () => {
  expect(await zarrscope("--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("zarrscope index") });
  expect(await zarrscope("frobnicate")).toMatchObject({ status: 2, stderr: expect.stringContaining("frobnicate") });
});
