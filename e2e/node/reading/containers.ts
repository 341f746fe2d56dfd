// What the N5, HDF5, BigDataViewer and translation tests share.
import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { openSource, type SourceOptions } from "../../../src/data/formats/open";
import { nodeStoreOf } from "../../../src/data/stores/node-source";
import { type Files, memory } from "./builders";

export const fixture = (path: string) => fileURLToPath(new URL(`../../fixtures/stores/${path}`, import.meta.url));

export function filesIn(folder: string): Files {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path)]));
}

/** The fixtures' samples. */
export const ramp = (length: number, plus = 0) => Array.from({ length }, (_, i) => ((i * 7) % 101) + plus);

export async function pixels(image, level = 0, selection = image.axes.map(() => null)) {
  return Array.from((await image.read(level, selection)).data, Number);
}

export const source = (from, options: SourceOptions = {}) => openSource(nodeStoreOf(from), options);
export const inMemory = (files: Files, options: SourceOptions = {}) => source(memory(files), options);

export const n5Array = (dimensions: number[], more = {}) => ({
  dimensions,
  blockSize: dimensions,
  dataType: "uint8",
  compression: { type: "raw" },
  ...more,
});

/** By path, each node's attributes. */
export const n5 = (nodes: Record<string, object>): Files =>
  Object.fromEntries(Object.entries(nodes).map(([path, own]) => [`${path}${path && "/"}attributes.json`, own]));

export function n5Block(sizes: number[], samples: number[], count?: number) {
  const words = [...sizes, ...(count === undefined ? [] : [count])];
  return Uint8Array.from([
    0,
    count === undefined ? 0 : 1,
    0,
    sizes.length,
    ...words.flatMap((n) => [0, 0, n >> 8, n & 255]),
    ...samples,
  ]);
}

/** An image's axes with their units, and each level's scale and translation. */
export const geometry = ({ axes, levels }) => [
  axes.map(({ name, unit }) => (unit ? `${name}:${unit}` : name)).join(" "),
  ...levels.map(({ scale, translation }) => `${scale} + ${translation}`),
];
