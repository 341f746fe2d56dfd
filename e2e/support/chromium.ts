import { accessSync, constants, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type LaunchOptions } from "@playwright/test";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** `CHROMIUM`, else a browser on PATH, else Playwright's own. */
export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(isExecutable);
  return process.env.CHROMIUM || onPath || [chromium.executablePath()].find(existsSync);
}

/** Software WebGL, so that pixels are the same on every machine, and no traffic of the browser's own. */
export function launchOptions(): LaunchOptions {
  const quiet = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
  ];
  return {
    executablePath: findChromium(),
    args: [...quiet, "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--ignore-certificate-errors"],
  };
}
