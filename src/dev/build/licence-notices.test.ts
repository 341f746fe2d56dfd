import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { licenceNotices } from "./licence-notices";

/** The notices of a build that holds one package, with WebAssembly in it. */
async function noticesWith(name: string): Promise<string> {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "zarrscope-notices-")));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = join(root, "node_modules", name);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name, version: "1.0.0", license: "MIT" }));
  writeFileSync(join(folder, "index.js"), `export default "${btoa("\0asm\x01\0\0\0")}";`);
  writeFileSync(join(root, "main.js"), `export { default } from "${name}";`);
  const { collect, write } = licenceNotices();
  const [{ output }] = await build({
    root,
    configFile: false,
    logLevel: "silent",
    plugins: [collect(), write()],
    build: { write: false, lib: { entry: "main.js", formats: ["es"], fileName: "main" } },
  });
  return output.find(({ fileName }) => fileName === "THIRD-PARTY-NOTICES.txt").source;
}

test("the build stops at WebAssembly whose contents are not listed", async () => {
  await expect(noticesWith("new-codec")).rejects.toThrow("new-codec holds WebAssembly");
});

test("a listed package brings the licences of its libraries, and no others", async () => {
  const notices = await noticesWith("hysnappy");
  expect(notices).toContain("Snappy (BSD-3-Clause), in the WebAssembly of hysnappy\n\nCopyright 2011, Google Inc.");
  expect(notices).not.toContain("Oniguruma");
});
