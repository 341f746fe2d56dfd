import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import { CORPUS, NO_CORPUS } from "./reading/builders";

interface Entry {
  source: string;
  kind: string;
  image: string;
  axes: string[] | null;
  shape: number[];
  dtype: string;
  levels: number;
  scale: number[] | null;
  probes: { level: number; index: number[]; value: number | string | boolean }[];
}

if (!CORPUS) console.warn(NO_CORPUS);
const entries: Entry[] = CORPUS ? JSON.parse(readFileSync(join(CORPUS, "expected.json"), "utf8")) : [];

describe.skipIf(!CORPUS)("files written by other software", () => {
  test.each(entries.map((entry) => [`${entry.source} ${entry.image}`, entry] as const))("%s", async (_, entry) => {
    const dataset = await openDataset(join(CORPUS!, entry.source));
    const image = await dataset.image(entry.image);
    // The list has the stored type, but BigDataViewer's int16 means uint16.
    const dtype = entry.source.startsWith("hdf5-bdv") && entry.dtype === "int16" ? "uint16" : entry.dtype;
    expect([dataset.kind, image.dtype, image.levels.length]).toEqual([entry.kind, dtype, entry.levels]);
    expect(image.levels[0]!.shape).toEqual(entry.shape);
    if (entry.axes) expect(image.axes.map(({ name }) => name)).toEqual(entry.axes);
    if (entry.scale) expect(image.levels[0]!.scale).toEqual(entry.scale.map((step) => expect.closeTo(step, 9)));
    for (const { level, index, value } of entry.probes) {
      const [sample] = (await image.read(level, index)).data;
      expect(sample).toBe(typeof sample === "bigint" ? BigInt(value) : Number(value));
    }
  });

  test.each(["0.3", "0.7"])("a SpatialData %s root is a collection in its global system", async (version) => {
    const dataset = await openDataset(join(CORPUS!, `spatialdata/spatialdata-${version}/blobs.sdata.zarr`));
    expect(dataset.images).toEqual(["images/blobs_image", "images/blobs_multiscale_image"]);
    const space = await dataset.space();
    expect([space.defaultSystem, space.images.length]).toEqual(["global", 4]);
    expect(space.edges.filter(({ forward, backward }) => forward.mapping && backward.mapping)).toHaveLength(4);
  });
});
