// Makes sure that the browser tests have a Chromium. It never becomes root: what needs that is left to the user.
import { spawnSync } from "node:child_process";
import { findChromium } from "./chromium";

const run = (command: string) => spawnSync(command, { shell: true, stdio: "inherit" }).status === 0;
const isRoot = process.getuid?.() === 0;

// For anyone but root, Playwright's --with-deps would ask for root's rights.
if (!findChromium() && !run(`npx playwright install ${isRoot ? "--with-deps " : ""}chromium`) && isRoot) {
  console.log("Playwright's browser could not be downloaded; installing Debian's chromium.");
  run("apt-get update -qq && apt-get install -y -qq chromium");
}
if (!findChromium()) {
  console.error(
    'No Chromium was found or could be downloaded. Install one, for example with "sudo apt-get install chromium", and put it on PATH or name it in CHROMIUM.',
  );
  process.exit(1);
}
