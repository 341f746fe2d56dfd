import { expect, test } from "vitest";
import { tooNewIn } from "./oldest-browsers";

test.each([
  ["a.ts", "const signal = AbortSignal.any([a, b]);", ["AbortSignal.any"]],
  ["a.ts", "map.values()\n  .filter(Boolean); a.union(b)", [".values()\n  .filter(", ".union("]],
  ["a.css?inline", ".a:has(> .b){color:light-dark(red,blue)}", [":has(", "light-dark("]],
  ["a.ts", "// Not URL.parse\n/** Nor Float16Array */\nObject.values(a).map(f); URL.canParse(b); set.has(c)", []],
  ["node_modules/zarrita/util.js", "globalThis.Float16Array; Object.groupBy(a, f)", ["Object.groupBy"]],
])("in %s, %j", (path, code, uses) => {
  expect(tooNewIn(path, code)).toEqual(uses);
});
