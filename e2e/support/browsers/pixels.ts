// Screens and parts of them, as `{ width, height, data }` with four bytes to a pixel.
import { writeFileSync } from "node:fs";
import { PNG } from "pngjs";

/** Renderers may round a colour differently. */
const TOLERANCE = 2;

export function crop(image, { left, top, width, height }) {
  const data = Buffer.alloc(4 * width * height);
  for (let y = 0; y < height; y++) {
    const start = 4 * ((top + y) * image.width + left);
    image.data.copy(data, 4 * y * width, start, start + 4 * width);
  }
  return { width, height, data };
}

export function pixelsApart({ data: a }, { data: b }) {
  const apart = (at) => Math.abs(a[at] - b[at]) > TOLERANCE;
  let count = 0;
  for (let at = 0; at < a.length; at += 4) if (apart(at) || apart(at + 1) || apart(at + 2)) count++;
  return count;
}

export function savePng({ width, height, data }, file) {
  writeFileSync(file, PNG.sync.write(Object.assign(new PNG({ width, height }), { data })));
}
