import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Plugin } from "vite";
import { COMPILED_LIBRARIES, type CompiledLibrary } from "./compiled-libraries.js";

const FILE = "THIRD-PARTY-NOTICES.txt";
const PACKAGE_FOLDER = /^\0?(.*\/node_modules\/(?:@[^/]+\/)?[^/.][^/]*)\//;
const LICENCE_FILE = /^(licen[cs]e|copying|notice|third.party)/i;
/** The first bytes of any WebAssembly, in base 64. */
const INLINE_WEBASSEMBLY = "AGFzbQ";

function libraryNotice({ name, terms, file }: CompiledLibrary, holders: string[]): string {
  const text = file && readFileSync(new URL(`licences/${file}`, import.meta.url), "utf8").trim();
  return [`${name} (${terms}), in the WebAssembly of ${holders.join(", ")}`, text || []].flat().join("\n\n");
}

const nameOf = (folder: string) => folder.slice(folder.lastIndexOf("/node_modules/") + "/node_modules/".length);

function libraryNotices(packages: string[]): string[] {
  const holders = new Map<CompiledLibrary, string[]>();
  for (const name of packages) {
    const libraries = COMPILED_LIBRARIES[name];
    if (!libraries)
      throw new Error(`${name} holds WebAssembly. List what is compiled into it in src/build/compiled-libraries.ts.`);
    for (const library of libraries) holders.set(library, [...(holders.get(library) ?? []), name]);
  }
  return [...holders].map(([library, names]) => libraryNotice(library, names)).sort();
}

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
  const withWebAssembly = new Set<string>();
  return {
    collect: () => ({
      name: "collect-bundled-packages",
      renderChunk(_, { modules }) {
        for (const [id, { code }] of Object.entries(modules)) {
          const folder = PACKAGE_FOLDER.exec(id.replaceAll("\\", "/"))?.[1];
          if (!folder) continue;
          folders.add(folder);
          if (/\.wasm(\?|$)/.test(id) || code?.includes(INLINE_WEBASSEMBLY)) withWebAssembly.add(nameOf(folder));
        }
      },
    }),
    write: () => ({
      name: "write-licence-notices",
      generateBundle() {
        const notices = [...new Set([...folders].map(noticeOf))].sort();
        const libraries = libraryNotices([...withWebAssembly].sort());
        const source = ["This build of Zarrscope contains the following packages.", ...notices, ...libraries].join(
          `\n\n${"=".repeat(80)}\n`,
        );
        this.emitFile({ type: "asset", fileName: FILE, source: `${source}\n` });
      },
    }),
  };
}
