// Writes small synthetic N5 stores for a test.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export function writeFile(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

export const writeGroup = (folder, attributes) =>
  writeFile(join(folder, "attributes.json"), JSON.stringify(attributes));

/** One raw block of bytes. `shape` and the arguments of `valueAt` are z, y, x. */
export function writeVolume(folder, shape, valueAt, attributes = {}) {
  const dimensions = shape.toReversed();
  writeGroup(folder, {
    dimensions,
    blockSize: dimensions,
    dataType: "uint8",
    compression: { type: "raw" },
    ...attributes,
  });
  const [depth, height, width] = shape;
  const header = [0, 0, 0, 3, ...dimensions.flatMap((size) => [0, 0, size >> 8, size & 255])];
  const samples = Array.from({ length: depth * height * width }, (_, i) =>
    valueAt(Math.floor(i / width / height), Math.floor(i / width) % height, i % width),
  );
  writeFile(join(folder, "0/0/0"), Uint8Array.from([...header, ...samples]));
}
