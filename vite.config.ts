/// <reference types="vitest/config" />
import { fileURLToPath } from "node:url";
import react from "@vitejs/plugin-react";
import { defineConfig, type UserConfig } from "vite";

const site: UserConfig = {
  base: "./",
  // The dev server would answer for absent keys with the page itself.
  appType: "mpa",
  plugins: [react()],
  worker: { format: "es" },
  build: { outDir: "dist/app", chunkSizeWarningLimit: 800 },
  test: { include: ["src/**/*.test.ts", "e2e/node/*.test.ts"], testTimeout: 60_000 },
};

const library: UserConfig = {
  base: "./",
  publicDir: false,
  plugins: [react()],
  define: { "process.env.NODE_ENV": JSON.stringify("production") },
  resolve: {
    alias: {
      "./spawn-worker": fileURLToPath(new URL("src/tiles/spawn-inline-worker.ts", import.meta.url)),
      "./spawn-jq-worker": fileURLToPath(new URL("src/formats/translate/spawn-inline-jq-worker.ts", import.meta.url)),
      "./spawn-table-worker": fileURLToPath(new URL("src/tables/spawn-inline-table-worker.ts", import.meta.url)),
    },
  },
  worker: { format: "es", rolldownOptions: { output: { codeSplitting: false } } },
  build: {
    outDir: "dist/lib",
    lib: { entry: { index: "src/entries/index.ts", data: "src/entries/data.ts" }, formats: ["es"] },
  },
};

const node: UserConfig = {
  publicDir: false,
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

export default defineConfig(({ mode }) => (mode === "lib" ? library : mode === "node" ? node : site));
