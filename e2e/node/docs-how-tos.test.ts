// The two how-tos, followed to the letter in a copy of the source.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { put } from "../support/synthetic";

const copy = mkdtempSync(join(tmpdir(), "zarrscope-how-to-"));
afterAll(() => rmSync(copy, { recursive: true }));
const run = (tool, ...args) => execFileSync(resolve("node_modules/.bin", tool), args, { cwd: copy, encoding: "utf8" });

function follow(page, list, name, from) {
  const files = [...readFileSync(`docs/internals/${page}.md`, "utf8").matchAll(/```tsx?\n\/\/ (src\/\S+)\n(.*?)```/gs)];
  for (const [, path, code] of files) put(join(copy, path), code);
  const listed = readFileSync(list, "utf8").replace(/(export const [A-Z]+: \w+\[\] = \[)/, `$1${name}, `);
  writeFileSync(join(copy, list), `import { ${name} } from "${from}";\n${listed}`);
}

test("the format and the feature compile and work, each with one folder and one line in a list", () => {
  cpSync("src", join(copy, "src"), { recursive: true, filter: (path) => !path.endsWith(".test.ts") });
  for (const file of ["tsconfig.json", "package.json"]) cpSync(file, join(copy, file));
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"), "junction");
  follow("add-a-format", "src/data/formats/list.ts", "npy", "./npy/format");
  follow("add-a-feature", "src/features/index.ts", "pin", "./pin");
  expect(run("tsc")).toBe("");

  const header = `${"{'descr': '<u2', 'fortran_order': False, 'shape': (2, 3, 4), }".padEnd(117)}\n`;
  const values = Uint16Array.from({ length: 24 }, (_, i) => 1000 + i);
  put(
    join(copy, "a.npy"),
    Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, "latin1"), Buffer.from(values.buffer)]),
  );
  put(
    join(copy, "try.ts"),
    `import { cleanPatch } from "./src/engine/state/clean-patch";
    import { StateSchema } from "./src/engine/state/state-schema";
    import { openDataset } from "./src/entries/data-node";
    import { FEATURES } from "./src/features";
    const { data } = await (await (await openDataset("a.npy")).image()).read(0, [1, 2, null]);
    console.log(JSON.stringify([[...data], cleanPatch(new StateSchema(FEATURES), { pin: [1, 2] })]));`,
  );
  expect(JSON.parse(run("tsx", "try.ts"))).toEqual([[1020, 1021, 1022, 1023], { patch: { pin: [1, 2] } }]);
});
