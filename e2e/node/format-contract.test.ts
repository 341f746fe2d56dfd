// What the dataset of every format promises. A new format is one entry in `FORMATS`.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readChunk } from "../../src/data/formats/read-chunk";
import { readBox } from "../../src/model/block";
import type { Dataset } from "../../src/model/dataset";
import { directoryHandle } from "./reading/browser-files";
import { arrayNode, type Files, group, scale, translation, under, zarray } from "./reading/builders";
import { filesIn, fixture, n5, n5Array, n5Block, source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

interface Case {
  /** Served over HTTP, and dropped as a folder. */
  files: Files;
  /** The source among the files, and a path inside it. */
  path: string;
  /** Of the image inside the source. */
  image?: string;
  /** Each axis as "name" or "name:unit". */
  axes: string;
  levels: { shape: number[]; scale: number[]; translation: number[] }[];
  /** The finest level's sample at an index, by the rule that the fixture was written to. */
  sample(index: number[]): number;
  /** A chunk of the finest level that was never written, and what it reads as. */
  absent?: { coords: number[]; fill: number };
  /** Its codec states a length of its own, and ignores bytes after that. */
  allowsPadding?: boolean;
  labels?: string[];
  stagePositions?: Record<string, { x: number; y: number; unit?: string }>;
}

const level = (shape: number[], scale: number[], translation = scale.map(() => 0)) => ({ shape, scale, translation });
const offsetIn = (shape: number[], index: number[]) => index.reduce((offset, at, axis) => offset * shape[axis] + at, 0);
const rampAt = (shape: number[], index: number[]) => (offsetIn(shape, index) * 7) % 101;
const inUnit = (unit: string) => `z:${unit} y:${unit} x:${unit}`;

const HDF5 = filesIn(fixture("hdf5"));
const PLATE = filesIn(fixture("../released/plate.zarr"));
/** Uncompressed, so that the file itself says what its samples are. */
const FIELD = readFileSync(fixture("../released/plate.zarr/A/1/1/0/0.0.0.0"));
const VOLUME = [6, 16, 16];
const inVolume = (index: number[]) => (index[0] < 6 ? FIELD[offsetIn(VOLUME, index)] : 0);

const plate: Case = {
  files: under("a.zarr", {
    ...PLATE,
    "OME/METADATA.ome.xml": `<OME><Plate><Well Row="0" Column="0">
      <WellSample PositionX="1.5" PositionXUnit="mm" PositionY="2000" PositionYUnit="µm"/>
      <WellSample PositionX="7" PositionY="8"/></Well></Plate></OME>`,
  }),
  path: "a.zarr",
  image: "A/1/1",
  axes: `c ${inUnit("micrometer")}`,
  levels: [level([2, 3, 16, 16], [1, 2, 0.5, 0.5], [0, 0, 2, 8])],
  sample: (index) => FIELD[offsetIn([2, 3, 16, 16], index)],
  stagePositions: { "A/1/0": { x: 1.5, y: 2, unit: "mm" }, "A/1/1": { x: 7, y: 8 } },
};

const labelled: Case = {
  files: under("a.zarr", filesIn(fixture("labels/image.zarr"))),
  path: "a.zarr",
  axes: `c ${inUnit("micrometer")}`,
  levels: [level([1, 4, 32, 48], [1, 1, 1, 1])],
  sample: () => 1,
  allowsPadding: true,
  labels: ["cells", "int8", "int32", "uint32", "int64", "uint64", "double", "lost"],
};

const version05: Case = {
  files: under("a.zarr", {
    "zarr.json": group({
      version: "0.5",
      multiscales: [
        {
          axes: [..."zyx"].map((name) => ({ name, type: "space", unit: name === "z" ? "millimeter" : "nanometer" })),
          datasets: [
            { path: "0", coordinateTransformations: [scale(3, 2, 1), translation(30, 20, 10)] },
            { path: "1", coordinateTransformations: [scale(3, 4, 2), translation(30, 21, 10.5)] },
          ],
        },
      ],
    }),
    "0/zarr.json": arrayNode([12, 16, 16], VOLUME, { fill_value: 9 }),
    "0/c/0/0/0": FIELD,
    "1/zarr.json": arrayNode([12, 8, 8]),
  }),
  path: "a.zarr",
  axes: "z:millimeter y:nanometer x:nanometer",
  levels: [level([12, 16, 16], [3, 2, 1], [30, 20, 10]), level([12, 8, 8], [3, 4, 2], [30, 21, 10.5])],
  sample: (index) => (index[0] < 6 ? inVolume(index) : 9),
  absent: { coords: [1, 0, 0], fill: 9 },
};

const sharded: Case = {
  files: under("a.zarr", filesIn(fixture("images/v3-sharded"))),
  path: "a.zarr",
  axes: "y x",
  levels: [level([12, 16], [1, 1])],
  sample: ([y, x]) => 1000 + 100 * ((7 * x + 13 * y) % 52),
};

const zarrDialect: Case = {
  files: under("a.zarr", {
    ".zarray": zarray([12, 16, 16], VOLUME),
    ".zattrs": {
      transform: { axes: [..."zyx"], scale: [3, 2, 1], translate: [30, 20, 10], units: ["nm", "nm", "nm"] },
    },
    "0.0.0": FIELD,
  }),
  path: "a.zarr",
  axes: inUnit("nanometer"),
  levels: [level([12, 16, 16], [3, 2, 1], [30, 20, 10])],
  sample: inVolume,
  absent: { coords: [1, 0, 0], fill: 0 },
};

const pixelResolution = { dimensions: [1, 2, 3], unit: "nm" };
const n5Pyramid: Case = {
  files: under("a.n5", {
    ...n5({
      "": { n5: "4.0.0" },
      raw: { pixelResolution },
      "raw/s0": n5Array([16, 16, 12], { blockSize: [16, 16, 6], pixelResolution }),
      "raw/s1": n5Array([8, 8, 12], { pixelResolution, downsamplingFactors: [2, 2, 1] }),
    }),
    "raw/s0/0/0/0": n5Block([16, 16, 6], [...FIELD]),
  }),
  path: "a.n5/raw",
  axes: inUnit("nanometer"),
  levels: [level([12, 16, 16], [3, 2, 1]), level([12, 8, 8], [3, 4, 2], [0, 1, 0.5])],
  sample: inVolume,
  absent: { coords: [1, 0, 0], fill: 0 },
};

const n5OfPython: Case = {
  files: under("a.n5", filesIn(fixture("n5/python.n5"))),
  path: "a.n5/uint16",
  axes: "y x",
  levels: [level([5, 7], [1, 1])],
  sample: (index) => rampAt([5, 7], index),
};

const hdf5OfFiji: Case = {
  files: { "a.h5": HDF5["conventions.h5"] },
  path: "a.h5/fiji",
  axes: inUnit("micrometer"),
  levels: [level([2, 3, 4], [2, 0.5, 0.25])],
  sample: (index) => rampAt([2, 3, 4], index),
};

const sparseHdf5: Case = {
  files: { "a.h5": HDF5["latest.h5"] },
  path: "a.h5/sparse",
  axes: "y x",
  levels: [level([40, 100], [1, 1])],
  sample: ([y, x]) => (y === 39 && x === 99 ? 1 : 9),
  absent: { coords: [0, 0], fill: 9 },
};

const imaris: Case = {
  files: { "a.ims": HDF5["cells.ims"] },
  path: "a.ims",
  axes: `t c ${inUnit("micrometer")}`,
  levels: [
    level([2, 2, 1, 4, 6], [1, 1, 2, 0.25, 0.5], [0, 0, 1, 0.125, 10.25]),
    level([2, 2, 1, 2, 3], [1, 1, 2, 0.5, 1], [0, 0, 1, 0.25, 10.5]),
  ],
  sample: ([t, c, ...index]) => 1000 * t + 100 * c + rampAt([2, 8, 8], index),
};

const registration = (time: number) =>
  `<ViewRegistration timepoint="${time}" setup="0"><ViewTransform><affine>0.5 0 0 10 0 0.5 0 0 0 0 2 0</affine></ViewTransform></ViewRegistration>`;
const bigDataViewer: Case = {
  files: {
    "bdv.h5": HDF5["bdv.h5"],
    "a.xml": `<SpimData><SequenceDescription><ImageLoader format="bdv.hdf5"><hdf5>bdv.h5</hdf5></ImageLoader>
      <ViewSetups><ViewSetup><id>0</id><size>6 4 2</size><voxelSize><unit>um</unit><size>0.5 0.5 2</size></voxelSize></ViewSetup></ViewSetups>
      <Timepoints type="pattern"><integerpattern>0-1</integerpattern></Timepoints></SequenceDescription>
      <ViewRegistrations>${registration(0)}${registration(1)}</ViewRegistrations></SpimData>`,
  },
  path: "a.xml",
  axes: `t ${inUnit("micrometer")}`,
  levels: [
    level([2, 2, 4, 6], [1, 2, 0.5, 0.5], [0, 0, 0, 10]),
    level([2, 2, 2, 3], [1, 2, 1, 1], [0, 0, 0.25, 10.25]),
  ],
  sample: ([t, ...index]) => 40000 + 1000 * t + rampAt([2, 4, 6], index),
};

const FORMATS: [name: string, Case][] = [
  ["an OME-Zarr 0.4 plate", plate],
  ["OME-Zarr 0.4 with labels", labelled],
  ["OME-Zarr 0.5", version05],
  ["OME-Zarr 0.5 in shards", sharded],
  ["Zarr with N5's conventions", zarrDialect],
  ["an N5 pyramid", n5Pyramid],
  ["N5 as zarr-python writes it", n5OfPython],
  ["HDF5 as Fiji writes it", hdf5OfFiji],
  ["sparse HDF5", sparseHdf5],
  ["Imaris", imaris],
  ["BigDataViewer", bigDataViewer],
];

/** Every index from `from` up to `to`, in C order. */
function indices([from, ...otherFroms]: number[], [to, ...otherTos]: number[]): number[][] {
  if (from === undefined) return [[]];
  const inner = indices(otherFroms, otherTos);
  return Array.from({ length: to - from }, (_, i) => inner.map((rest) => [from + i, ...rest])).flat();
}

describe.each(FORMATS)("%s", (_, expected) => {
  const { files, path, image = "", absent } = expected;
  const overHttp = async () => source(`${(await serve(files)).url}/${path}`);
  const dropped = () => source(directoryHandle(files), { dataset: path });

  async function levelsOf(dataset: Dataset) {
    const levels = (await dataset.image(image)).levels.map(async (own) => {
      const at = [image, own.path].filter(Boolean).join("/");
      return { ...own, path: at, array: await dataset.array(at) };
    });
    return Promise.all(levels);
  }

  test("has its axes with their units, and its levels in their places", async () => {
    const dataset = await overHttp();
    const { axes } = await dataset.image(image);
    expect(axes.map(({ name, unit }) => (unit ? `${name}:${unit}` : name)).join(" ")).toBe(expected.axes);
    const levels = await levelsOf(dataset);
    expect(levels.map(({ array, scale, translation }) => level(array.shape, scale, translation))).toEqual(
      expected.levels,
    );
  });

  test.each([
    ["served", overHttp],
    ["dropped", dropped],
  ])("gives the exact samples of a region when it is %s", async (_, open) => {
    const dataset = await open();
    const [{ path: at, array }] = await levelsOf(dataset);
    const from = array.shape.map((size) => (size > 2 ? 1 : 0));
    const samples = await readBox(array, from, array.shape, (coords) => readChunk(dataset, at, array, coords));
    expect(Array.from(samples, Number)).toEqual(indices(from, array.shape).map(expected.sample));
  });

  test("refuses a chunk that is too long or too short", async () => {
    const dataset = await overHttp();
    const [{ path: at, array }] = await levelsOf(dataset);
    const last = array.shape.map((size, axis) => Math.ceil(size / array.chunkShape[axis]) - 1);
    const coords = absent?.coords.every((index) => index === 0) ? last : last.map(() => 0);
    const sound = (await dataset.chunk(at, array, coords))!;
    const reading = (bytes: Uint8Array) => {
      const reader = { chunk: async () => bytes, chunkPath: dataset.chunkPath.bind(dataset) };
      return readChunk(reader as never, at, array, coords);
    };
    await reading(sound.slice());
    const refused = { code: "chunk_corrupt" };
    await expect(reading(sound.slice(0, -1))).rejects.toMatchObject(refused);
    if (!expected.allowsPadding)
      await expect(reading(Uint8Array.of(...sound, 1, 2, 3, 4))).rejects.toMatchObject(refused);
  });

  if (absent) {
    test("reads a chunk that was never written as its fill value", async () => {
      const dataset = await overHttp();
      const [{ path: at, array }] = await levelsOf(dataset);
      expect(await dataset.chunk(at, array, absent.coords)).toBeUndefined();
      expect(new Set((await readChunk(dataset, at, array, absent.coords)).data)).toEqual(new Set([absent.fill]));
    });
  }

  test("has its labels, and its stage positions with their unit", async () => {
    const dataset = await overHttp();
    expect((await dataset.labels(image)).map(({ name }) => name)).toEqual(expected.labels ?? []);
    expect(Object.fromEntries(await dataset.stagePositions())).toEqual(expected.stagePositions ?? {});
  });

  test("names an array that is not there", async () => {
    await expect((await overHttp()).array("none")).rejects.toMatchObject({ code: "dataset_path_not_found" });
  });
});
