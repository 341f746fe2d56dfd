/// <reference types="vitest/config" />
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import react from "@vitejs/plugin-react";
import { dts } from "rolldown-plugin-dts";
import { defineConfig, type UserConfig } from "vite";
import { featureTypes } from "./src/dev/build/feature-types.js";
import { licenceNotices } from "./src/dev/build/licence-notices.js";
import { oldestBrowsers } from "./src/dev/build/oldest-browsers.js";
import { webglOnly } from "./src/dev/build/webgl-only.js";
import { unsharedWorkerEntry } from "./src/dev/build/worker-entries.js";

const notices = licenceNotices();
const workerPlugins = () => [notices.collect(), unsharedWorkerEntry(), oldestBrowsers()];

const site: UserConfig = {
  base: "./",
  // The dev server would answer for absent keys with the page itself.
  appType: "mpa",
  plugins: [react(), webglOnly(), oldestBrowsers(), notices.collect(), notices.write()],
  worker: { format: "es", plugins: workerPlugins },
  build: { outDir: "dist/app", chunkSizeWarningLimit: 800 },
  test: {
    include: ["src/**/*.test.ts", "e2e/node/*.test.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Many tests wait for a server or a retry, and would leave a core idle meanwhile.
    maxWorkers: availableParallelism() + 1,
  },
};

const library: UserConfig = {
  base: "./",
  publicDir: false,
  plugins: [react(), webglOnly(), oldestBrowsers(), notices.collect(), notices.write()],
  define: { "process.env.NODE_ENV": JSON.stringify("production") },
  resolve: {
    alias: {
      "./spawn-worker": fileURLToPath(new URL("src/engine/tiles/spawn-inline-worker.ts", import.meta.url)),
      "./spawn-jq-worker": fileURLToPath(new URL("src/data/translate/spawn-inline-jq-worker.ts", import.meta.url)),
      "./spawn-table-worker": fileURLToPath(
        new URL("src/data/tables/worker/spawn-inline-table-worker.ts", import.meta.url),
      ),
    },
  },
  worker: { format: "es", plugins: workerPlugins, rolldownOptions: { output: { codeSplitting: false } } },
  build: {
    outDir: "dist/lib",
    lib: {
      entry: { index: "src/entries/index.ts", data: "src/entries/data.ts", element: "src/entries/element.ts" },
      formats: ["es"],
    },
  },
};

/** The library again, on the host's React. Chunks that come out the same, such as the workers, are shared. */
const forReact: UserConfig = {
  ...library,
  plugins: [react(), webglOnly(), oldestBrowsers()],
  build: {
    outDir: "dist/lib",
    emptyOutDir: false,
    lib: { entry: { react: "src/entries/react.tsx" }, formats: ["es"] },
    rolldownOptions: {
      external: /^react(-dom)?(\/|$)/,
      output: { postBanner: ({ isEntry }) => (isEntry ? '"use client";' : "") },
    },
  },
};

/** The library on the host's deck.gl, which the host's layers have to share with ours. */
const forDeck: UserConfig = {
  ...forReact,
  build: {
    ...forReact.build,
    lib: { entry: { deck: "src/entries/deck.ts" }, formats: ["es"] },
    rolldownOptions: { external: /^@(deck|luma)\.gl\// },
  },
};

/** The library once more, as one file: anywidget loads it from a blob, where no relative import can be resolved. */
const widget: UserConfig = {
  ...library,
  plugins: [react(), webglOnly(), oldestBrowsers()],
  build: {
    outDir: "dist/lib",
    emptyOutDir: false,
    reportCompressedSize: false,
    lib: { entry: { widget: "src/entries/widget.ts" }, formats: ["es"] },
    // Nothing bundles it further, and a notebook sends it to the page with each widget.
    rolldownOptions: { output: { codeSplitting: false, minify: true } },
  },
};

/** Joins what tsc has written, leaving out all that no entry exports, so that a consumer needs no other package's types. */
const types: UserConfig = {
  publicDir: false,
  oxc: false,
  plugins: [featureTypes(), dts({ dtsInput: true, tsconfig: false })],
  build: {
    ssr: true,
    outDir: "dist/lib/types",
    rolldownOptions: {
      input: ["index", "data", "react", "element", "widget", "deck"].map(
        (name) => `node_modules/.cache/declarations/entries/${name}.d.ts`,
      ),
      external: ["react", "@deck.gl/core"],
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
  ssr: { noExternal: true },
};

const node: UserConfig = {
  publicDir: false,
  plugins: [notices.collect(), notices.write()],
  ssr: { noExternal: true },
  build: {
    ssr: true,
    outDir: "dist/lib/node",
    rolldownOptions: {
      input: { data: "src/entries/data-node.ts", cli: "src/cli/main.ts", "index-worker": "src/cli/index-worker.ts" },
      // The command finds its worker beside whichever file starts it.
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
};

export default defineConfig(
  ({ mode }) => ({ lib: library, react: forReact, deck: forDeck, widget, node, types })[mode] ?? site,
);
