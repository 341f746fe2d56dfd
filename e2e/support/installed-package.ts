// The packed tarball, installed by npm in a project outside the checkout, where nothing of ours can be found by chance.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { put } from "./synthetic";

/** What a project on each React has installed: the name there, and the folder of ours that holds it. */
const REACT = {
  18: {
    react: "react-18",
    "react-dom": "react-dom-18",
    "@types/react": "types-react-18",
    "@types/prop-types": "@types/prop-types",
    csstype: "csstype",
    "loose-envify": "loose-envify",
    "js-tokens": "js-tokens",
  },
  19: {
    react: "react",
    "react-dom": "react-dom",
    "@types/react": "@types/react",
    csstype: "csstype",
    scheduler: "scheduler",
  },
};

export const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

export function write(folder, files) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Gives a project the deck.gl of this checkout as its own. */
export function addDeck(project) {
  for (const scope of ["@deck.gl", "@luma.gl"])
    symlinkSync(resolve("node_modules", scope), join(project, "node_modules", scope), "junction");
}

export function pack() {
  const folder = mkdtempSync(join(tmpdir(), "zarrscope-consumer-"));
  const staged = join(folder, "staged");
  // From a copy without scripts: packing would build again, under the feet of the other tests.
  // The samples are most of the files, and no code.
  cpSync("dist", join(staged, "dist"), { recursive: true, filter: (path) => !/sample(\.zarr|-screen)/.test(path) });
  const { scripts: _, ...manifest } = JSON.parse(readFileSync("package.json", "utf8"));
  write(staged, { "package.json": JSON.stringify(manifest) });
  const tarball = join(staged, run(staged, "npm", "pack", "--silent").trim());
  return {
    /** Gives the project's folder. npm holds the package's peer range against the React that is there. */
    install(react?: 18 | 19) {
      const project = join(folder, `react-${react ?? "none"}`);
      mkdirSync(project);
      const dependencies = {};
      for (const [name, ours] of Object.entries(REACT[react] ?? {})) {
        cpSync(join("node_modules", ours), join(project, "node_modules", name), { recursive: true });
        dependencies[name] = JSON.parse(readFileSync(join("node_modules", ours, "package.json"), "utf8")).version;
      }
      write(project, { "package.json": JSON.stringify({ type: "module", dependencies }) });
      // npm would fetch a package again whose command is not linked.
      if (react === 18) put(join(project, "node_modules/.bin/loose-envify"), "");
      const offline = ["--offline", "--no-audit", "--no-fund", "--cache", join(folder, "cache")];
      run(project, "npm", "install", ...offline, tarball);
      return project;
    },
    remove: () => rmSync(folder, { recursive: true }),
  };
}
