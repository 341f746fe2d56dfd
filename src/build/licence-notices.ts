import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";

const FILE = "THIRD-PARTY-NOTICES.txt";
const PACKAGE_FOLDER = /^\0?(.*\/node_modules\/(?:@[^/]+\/)?[^/.][^/]*)\//;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|third.party)/i;

function noticeOf(folder: string): string {
  const { name, version, license, author } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  if (texts.length === 0 && !license) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const by = author ? `, by ${author.name ?? author}` : "";
  return [`${name} ${version}${license ? ` (${license})` : ""}${by}`, ...texts].join("\n\n");
}

/** Vite's own list leaves out what only workers use, so `collect` goes into their builds too. */
export function licenceNotices(): Record<"collect" | "write", () => Plugin> {
  const folders = new Set<string>();
  return {
    collect: () => ({
      name: "collect-bundled-packages",
      renderChunk(_, { moduleIds }) {
        for (const id of moduleIds) {
          const folder = PACKAGE_FOLDER.exec(id.replaceAll("\\", "/"))?.[1];
          if (folder) folders.add(folder);
        }
      },
    }),
    write: () => ({
      name: "write-licence-notices",
      generateBundle() {
        const notices = [...new Set([...folders].map(noticeOf))].sort();
        const source = ["This build of Zarrscope contains the following packages.", ...notices].join(
          `\n\n${"=".repeat(80)}\n`,
        );
        this.emitFile({ type: "asset", fileName: FILE, source: `${source}\n` });
      },
    }),
  };
}
