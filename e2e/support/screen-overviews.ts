// Reads a screen's overview: its index with the product's reader, and its pixels with zarrita.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as zarr from "zarrita";
import { openSource } from "../../src/data/formats/open";
import { nodeStoreOf } from "../../src/data/stores/node-source";

export async function openScreenAt(source) {
  const problems = [];
  const { root } = await openSource(nodeStoreOf(source), {
    report: (problem) => problems.push(problem),
    storeAt: nodeStoreOf,
  });
  return { screen: root.screen, overview: await root.screen.overview(), problems };
}

/** Gives the value at a point of a well, in shares of its side. Wells are 1.06 sides apart. */
export async function thumbnailIn(folder, { plate, thumbnails }, { acquisition = 0, level = 0, plane = [0] } = {}) {
  const { mosaic, rect } = thumbnails[acquisition];
  const store = { get: async (key) => (existsSync(folder + key) ? readFileSync(folder + key) : undefined) };
  const array = await zarr.open.v3(zarr.root(store).resolve(join(mosaic.path, `${level}`)), { kind: "array" });
  const { data, shape } = await zarr.get(array, [...plane, null, null]);
  const pixel = (from, to, count, at) => Math.floor((from + ((to - from) * at) / (1.06 * count - 0.06)) / 2 ** level);
  return (row, column, [x, y] = [0.5, 0.5]) =>
    data[
      pixel(rect.y0, rect.y1, plate.rows.length, 1.06 * row + y) * shape[1] +
        pixel(rect.x0, rect.x1, plate.columns.length, 1.06 * column + x)
    ];
}
