// Makes sure that the browser tests have a Chromium.
import { spawnSync } from "node:child_process";
import { findChromium } from "./chromium";

const run = (command: string) => spawnSync(command, { shell: true, stdio: "inherit" }).status === 0;
const asRoot = process.getuid?.() === 0 ? "" : "sudo ";

if (!findChromium() && !run("npx playwright install --with-deps chromium")) {
  console.log("Playwright's browser could not be downloaded; installing Debian's chromium.");
  run(`${asRoot}apt-get update -qq && ${asRoot}apt-get install -y -qq chromium`);
}
if (!findChromium()) {
  console.error("No Chromium was found or could be installed. Install one, and put it on PATH or name it in CHROMIUM.");
  process.exit(1);
}
