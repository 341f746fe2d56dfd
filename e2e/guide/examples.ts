// Turns the manual's examples into pages on loopback, for the test that runs them and for their pictures.
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build } from "vite";
import type { Example } from "./markdown";

const SCRIPTS = ["js", "jsx", "ts", "tsx"];

export const runsInNode = ({ language, code }: Example) =>
  SCRIPTS.includes(language) && code.includes('from "zarrscope/data"');

export const runsInBrowser = (example: Example) =>
  example.language === "html" || (SCRIPTS.includes(example.language) && !runsInNode(example));

/** Gives a folder the stores that the examples name. */
export function linkExampleData(folder: string): void {
  const stores = {
    "plate.zarr": "dist/app/sample.zarr",
    "scan.h5": "e2e/fixtures/stores/hdf5/conventions.h5",
    "tiles.zarr": "e2e/fixtures/stores/spaces/scene.zarr",
  };
  for (const [name, target] of Object.entries(stores)) symlinkSync(resolve(target), join(folder, name));
}

/** `data` serves the examples' stores, and `dist` the build. No example host is left, so none can be asked. */
export function onLoopback(code: string, { data, dist = data }: { data: string; dist?: string }): string {
  return code
    .replaceAll("https://static.example.org/zarrscope", `${dist}/lib`)
    .replaceAll("https://viewer.example.org", `${dist}/app`)
    .replace(/https:\/\/[\w.]*example\.org/g, data);
}

/** Writes `0.html`, `1.html`, … into the folder. Scripts are bundled against the built package, as a host's would be. */
export async function writeExamplePages(examples: Example[], folder: string, hosts: { data: string; dist: string }) {
  const scripts = new Map<string, string>();
  const input: Record<string, string> = {};
  for (const [i, { language, code }] of examples.entries()) {
    const local = onLoopback(code, hosts);
    const body =
      language === "html"
        ? local
        : `<div id="viewer" style="height: 100vh"></div><script type="module" src="${i}.js"></script>`;
    writeFileSync(join(folder, `${i}.html`), `<!doctype html><meta charset="utf-8"><body style="margin: 0">${body}`);
    if (language === "html") continue;
    input[i] = resolve(`docs/example-${i}.${language}`);
    scripts.set(
      input[i],
      `${local}\nwindow.ended = { viewer: typeof viewer === "object" && "idle" in viewer ? viewer : null };`,
    );
  }
  if (scripts.size === 0) return;
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  await build({
    configFile: false,
    publicDir: false,
    logLevel: "error",
    base: "./",
    plugins: [
      {
        name: "examples",
        enforce: "pre",
        resolveId(id) {
          if (scripts.has(id)) return id;
          return /^zarrscope($|\/)/.test(id) ? resolve(exports[id.replace("zarrscope", ".")].default) : null;
        },
        load: (id) => scripts.get(id),
      },
    ],
    build: {
      outDir: folder,
      emptyOutDir: false,
      minify: false,
      modulePreload: false,
      reportCompressedSize: false,
      rolldownOptions: { input, output: { entryFileNames: "[name].js" } },
    },
  });
}
