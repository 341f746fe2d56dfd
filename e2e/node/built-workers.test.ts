// WebKit runs a worker's entry again when a chunk imports it, and a worker made from a blob can import nothing.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const WORKERS = ["decode", "jq", "table"];

function scriptsIn(folder: string) {
  const names = readdirSync(folder).filter((name) => name.endsWith(".js"));
  return names.map((name) => ({ name, code: readFileSync(`${folder}/${name}`, "utf8") }));
}

test.each(WORKERS)("no script of the site imports the entry of the %s worker", (worker) => {
  const scripts = scriptsIn("dist/app/assets");
  const entries = scripts.filter(({ name }) => name.startsWith(`${worker}.worker-`));
  expect(entries).toHaveLength(1);
  const imports = new RegExp(`(from|import\\(?)\\s*["'\`]\\./${entries[0]!.name}`);
  expect(scripts.filter(({ code }) => imports.test(code)).map(({ name }) => name)).toEqual([]);
  // One more request, however many modules it shares.
  expect(entries[0]!.code.match(/["']\.\/[^"']+\.js["']/g)?.length ?? 0).toBeLessThanOrEqual(1);
});

test.each(WORKERS)("the library's %s worker is one script", (worker) => {
  const inline = scriptsIn("dist/lib").filter(({ name }) => name.startsWith(`${worker}.worker-`));
  expect(inline.length).toBeGreaterThan(0);
  for (const { code } of inline) expect(code).not.toMatch(/(from|import\(?)\s*\\?["'`]\.\//);
});
