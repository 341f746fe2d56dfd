import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

test("with no browser, a user who is not root is told what to install, and nothing asks for root's rights", () => {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-path-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // These are all that is on PATH, and only note that they were called.
  for (const name of ["npx", "sudo", "apt-get"])
    writeFileSync(join(folder, name), `#!/bin/sh\necho ${name} "$@" >> "${folder}/calls"\nexit 1\n`, { mode: 0o755 });
  const asUser = "data:text/javascript,process.getuid = () => 1000";
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", "tsx", "--import", asUser, "e2e/support/ensure-browser.ts"],
    { encoding: "utf8", env: { PATH: folder, PLAYWRIGHT_BROWSERS_PATH: folder, TMPDIR: folder } },
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("name it in CHROMIUM")]);
  expect(readFileSync(join(folder, "calls"), "utf8")).toBe("npx playwright install chromium\n");
});
