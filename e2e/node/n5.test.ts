import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ProblemError } from "../../src/base/problem";
import { openDataset } from "../../src/entries/data-node";
import { CORPUS, memory, NO_CORPUS, under, zarray } from "./reading/builders";
import { filesIn, fixture, geometry, inMemory, n5, n5Array, n5Block, pixels, ramp, source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const PYTHON = filesIn(fixture("n5/python.n5"));
const NAMES = Object.keys(PYTHON).flatMap((key) => /^(\w+)\/attributes.json$/.exec(key)?.[1] ?? []);
const imageOf = async (files, options = {}) => (await openDataset(memory(files), options)).image();
const nm = (names: string) => [...names].map((name) => `${name}:nanometer`).join(" ");
const mm = (names: string) => nm(names).replaceAll("nano", "milli");

describe("blocks", () => {
  test.each(NAMES)("zarr-python's %s", async (name) => {
    expect(await pixels(await (await openDataset(fixture(`n5/python.n5/${name}`))).image())).toEqual(ramp(35));
  });

  test("truncated, varlength, full-sized at the edge, and absent", async () => {
    const image = await imageOf({
      ...n5({ "": n5Array([3, 3], { blockSize: [2, 2] }) }),
      "0/0": n5Block([2, 2], [1, 2, 4, 5], 4),
      "1/0": n5Block([1, 2], [3, 6]),
      "0/1": n5Block([2, 2], [7, 8, 99, 99]),
    });
    expect(await pixels(image)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 0]);
  });

  test("a damaged block fails alone, by name", async () => {
    const image = await imageOf({ ...PYTHON, "gzip/1/0": PYTHON["gzip/1/0"].subarray(0, 30) }, { dataset: "gzip" });
    await expect(pixels(image)).rejects.toMatchObject({ code: "chunk_corrupt", path: "gzip/1/0" });
    expect(await pixels(image, 0, [0, [0, 4]])).toEqual(ramp(4));
  });

  test("changed bytes give data or a worded error", async () => {
    const keys = Object.keys(PYTHON).filter((key) => key.includes("/"));
    const property = fc.asyncProperty(fc.constantFrom(...keys), fc.nat(), fc.nat(255), async (key, at, value) => {
      const changed = Uint8Array.from(PYTHON[key]);
      changed[at % changed.length] = value;
      const reading = imageOf({ ...PYTHON, [key]: changed }, { dataset: key.split("/")[0] }).then((image) =>
        pixels(image),
      );
      await reading.catch((error) => expect(error).toBeInstanceOf(ProblemError));
    });
    await fc.assert(property, { seed: 7, numRuns: Number(process.env.ZARRSCOPE_RUNS ?? 200), endOnFailure: true });
  });
});

const level = (factor: number, more = {}) => n5Array([8 / factor, 8 / factor], more);
const cosem = (step: number, at: number) => ({
  transform: { axes: ["y", "x"], scale: [step, 2 * step], translate: [at, 0], units: ["nm", "nm"] },
});
const DIALECTS = {
  "n5-viewer without factors": [
    { "": {}, s0: level(1, { pixelResolution: { dimensions: [2, 3], unit: "nm" } }), s1: level(2) },
    [nm("yx"), "3,2 + 0,0", "6,4 + 1.5,1"],
  ],
  "n5-viewer channels": [
    { "": {}, "c0/s0": level(1, { pixelResolution: [2, 3] }), "c1/s0": level(1, { pixelResolution: [2, 3] }) },
    ["c y x", "1,3,2 + 0,0,0"],
  ],
  "n5-viewer with an affine": [
    {
      "": level(1, {
        pixelResolution: [2, 3],
        affineTransform: [
          [2, 0, 5],
          [0, 1, 7],
        ],
      }),
    },
    ["y x", "3,4 + 7,5"],
  ],
  "COSEM with early multiscales": [
    {
      "": {
        multiscales: [
          {
            datasets: [
              { path: "a", ...cosem(4, 0) },
              { path: "b", ...cosem(8, 2) },
            ],
          },
        ],
      },
      a: level(1),
      b: level(2),
    },
    [nm("yx"), "4,8 + 0,0", "8,16 + 2,0"],
  ],
  ImageJ: [
    {
      "": n5Array([8, 8, 2, 3], {
        pixelWidth: 2,
        pixelHeight: 3,
        pixelDepth: 5,
        pixelUnit: "nm",
        xOrigin: 10,
        numChannels: 2,
        numSlices: 3,
      }),
    },
    [`${nm("z")} c ${nm("yx")}`, "5,1,3,2 + 0,0,0,-20"],
  ],
  Neuroglancer: [
    {
      "": {
        axes: ["x", "y"],
        resolution: [4, 5],
        downsamplingFactors: [
          [1, 1],
          [4, 2],
        ],
      },
      s0: level(1),
      s1: level(2),
    },
    [nm("yx"), "5,4 + 0,0", "10,16 + 2.5,6"],
  ],
  canonical: [
    {
      "": { multiscales: { datasets: [{ path: "a" }] } },
      a: level(1, {
        spatialTransform: {
          unit: "nm",
          transform: {
            type: "sequence",
            transformations: [
              { type: "translation", translation: [1, 2] },
              { type: "scale", scale: [3, 4] },
            ],
          },
        },
      }),
    },
    [nm("yx"), "4,3 + 8,3"],
  ],
};

/** The same attributes on a Zarr v2 hierarchy. */
function asZarr(nodes) {
  const files = Object.entries(nodes).flatMap(([path, { dimensions, blockSize, dataType, compression, ...own }]) => [
    [`${path}/.zattrs`, own],
    dimensions ? [`${path}/.zarray`, zarray(dimensions.toReversed())] : [`${path}/.zgroup`, { zarr_format: 2 }],
  ]);
  return Object.fromEntries(files.map(([key, file]) => [key.replace(/^\//, ""), file]));
}

describe("dialects", () => {
  test.each(Object.entries(DIALECTS))("%s, in N5 and in Zarr", async (_, [nodes, expected]) => {
    expect(geometry(await imageOf(n5(nodes)))).toEqual(expected);
    expect(geometry(await imageOf(asZarr(nodes)))).toEqual(expected);
  });

  test.each(["yx", "xy"])("NGFF with its axes listed as %s", async (order) => {
    const scale = [...order].map((name) => ({ x: 2, y: 3 })[name]);
    const multiscales = [
      {
        version: "0.4",
        axes: [...order].map((name) => ({ name })),
        datasets: [{ path: "s0", coordinateTransformations: [{ type: "scale", scale }] }],
      },
    ];
    expect(geometry(await imageOf(n5({ "": { multiscales }, s0: level(1) })))).toEqual(["y x", "3,2 + 0,0"]);
  });

  test("coordinateArrays name channels, and a rotation becomes a coordinate system", async () => {
    const named = await inMemory(
      n5({ "": n5Array([8, 8, 2], { axes: ["x", "y", "stain"], coordinateArrays: { stain: ["DAPI", "GFP"] } }) }),
    );
    expect([named.root.image.roles.channel, named.root.image.renderings[0].channels[1]]).toEqual([0, { label: "GFP" }]);
    const turned = await inMemory(
      n5({ "": level(1, { spatialTransform: { transform: { type: "affine", affine: [0, -1, 5, 1, 0, 0] } } }) }),
    );
    expect(turned.root.image.systems.initial).toBe("world");
    expect((await turned.space("")).edges[0].forward.mapping.matrix).toEqual([
      [0, 1, 0],
      [-1, 0, 5],
    ]);
  });
});

if (!CORPUS) console.warn(NO_CORPUS);
describe.skipIf(!CORPUS)("the corpus's samples of metadata", () => {
  const cube = (step, at) => `${step},${step},${step} + ${at},${at},${at}`;
  const modern = ["y:second x:nanometer", "20,10 + 0,0", "40,20 + 10,5", "80,40 + 30,15"];
  test.each(
    Object.entries({
      "n5-dialects/test.n5/cosem": [nm("zyx"), cube(64, 28)],
      "n5-dialects/test.n5/cosem_ms": [nm("zyx"), cube(32, 21), cube(64, 28), cube(128, 35)],
      "n5-dialects/root_dataset.n5": [nm("zyx"), cube(32, 21), cube(64, 28), cube(128, 35)],
      "n5-dialects/test.n5/c0": [mm("xyz"), "7,11,13 + 2,3,5", "14,22,26 + 3,4.5,7.5"],
      "n5-dialects/test.n5/n5v_ds": ["z y x", cube(2, 0.5)],
      "n5-dialects/test.n5/n5v_pr": [mm("zyx"), cube(1.5, 0)],
      "n5-dialects/test.n5/n5v_pr-ds": [mm("zyx"), cube(3, 0.75)],
      "n5-dialects/test.n5/n5v_pra": ["z y x", cube(1.5, 0)],
      "n5-dialects/test.n5/n5v_pra-ds": ["z y x", cube(3, 0.75)],
      "n5-dialects/test.n5/others/res": ["z y x", cube(1.5, 0)],
      "n5-dialects/test.n5/others/resOff": ["z y x", cube(1.5, 12.3)],
      "n5-dialects/canonical.n5/affine": [nm("zyx").replaceAll("nano", "micro"), "4,3,2 + 0,0,0"],
      "n5-viewer-multiscale/n5_viewer_multiscale_modern": modern,
      "n5-viewer-multiscale/n5_viewer_multiscale_deprecated": modern,
    }),
  )("%s", async (path, expected) => {
    expect(geometry((await source(join(CORPUS, path))).root.image)).toEqual(expected);
  });

  // These describe levels that the sample does not have, so plain ones are put there.
  test.each([
    ["ngff.n5/ngff_grpAttributes", "5.24,4,4 + 0,0,0"],
    ["canonical.n5/multiscaleAffine", "4,3,2 + 0,0,0"],
  ])("%s", async (path, expected) => {
    const group = JSON.parse(readFileSync(join(CORPUS, "n5-dialects", path, "attributes.json"), "utf8"));
    const levels = [group.multiscales].flat()[0].datasets.map(({ path }) => [path, n5Array([8, 8, 8])]);
    expect(geometry(await imageOf(n5({ "": group, ...Object.fromEntries(levels) })))[1]).toBe(expected);
  });
});

describe("on a server that cannot list", () => {
  test("the usual names are tried, and any other path can be given", async () => {
    const usual = n5({
      "": { n5: "4.0.0" },
      "volumes/raw/s0": level(1),
      "volumes/raw/s1": level(2),
      "my/own": level(4),
    });
    const { url } = await serve(
      { ...under("a.n5", usual), ...under("b.n5", n5({ "": { n5: "4.0.0" } })) },
      { absent: 403 },
    );
    const dataset = await source(`${url}/a.n5`);
    expect([dataset.moved.location, dataset.root.image.levels.length]).toEqual([`${url}/a.n5/volumes/raw`, 2]);
    expect(await dataset.tree.list("")).toEqual({ entries: [{ name: "volumes", path: "volumes" }], complete: false });
    expect((await (await source(`${url}/a.n5/my/own`)).array("@0")).shape).toEqual([2, 2]);
    await expect(source(`${url}/b.n5`)).rejects.toMatchObject({ code: "dataset_path_needed" });
  });

  test("a long series of time points is counted, not walked", async () => {
    const times = Array.from({ length: 300 }, (_, t) => [`setup0/timepoint${t}/s0`, n5Array([2, 2, 2])]);
    const { url, seen } = await serve(
      under("a.n5", n5({ setup0: { downsamplingFactors: [[1, 1, 1]] }, ...Object.fromEntries(times) })),
    );
    expect((await (await openDataset(`${url}/a.n5`)).image()).levels[0].shape).toEqual([300, 2, 2, 2]);
    expect(seen.length).toBeLessThan(50);
  });

  test("a failure to fetch is not a format error", async () => {
    const { url } = await serve({}, { fault: ({ key }) => ({ d: 500, l: 403 })[key[0]] });
    for (const [name, code] of [
      ["down.n5", "http_error"],
      ["locked.n5", "access_denied"],
      ["absent.n5", "not_found"],
    ]) {
      await expect(openDataset(`${url}/${name}`, { retryMs: 1 })).rejects.toMatchObject({ code });
    }
  });
});
