// Containers as MATLAB, Imaris, BigDataViewer and BigStitcher write them.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { zipSync } from "fflate";
import { afterAll, describe, expect, test } from "vitest";
import { targetOf } from "../../src/cli/view/target";
import { openDataset } from "../../src/entries/data-node";
import { directoryHandle } from "./reading/browser-files";
import { memory, scale, under } from "./reading/builders";
import { filesIn, fixture, geometry, n5, n5Array, n5Block, pixels, source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const FILES = filesIn(fixture("conventions"));
const counting = (length: number, start = 0) => Array.from({ length }, (_, i) => start + i);
const imageOf = async (from, options = {}) => (await openDataset(from, options)).image();
const shapesOf = ({ levels }) => levels.map(({ shape }) => String(shape));

const folder = mkdtempSync(join(tmpdir(), "zarrscope-conventions-"));
afterAll(() => rmSync(folder, { recursive: true }));
function onDisk(name: string, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

describe.each([
  ["figure.mat", "picture"],
  ["long-header", "scans/first"],
])("HDF5 known by its contents: %s", (name, inside) => {
  const zip = (level) => zipSync({ [name]: FILES[name], "read me.txt": new Uint8Array(9) }, { level });
  const served = async () => (await serve({ [name]: FILES[name], "a.zip": zip(0) })).url;
  test.each([
    ["on disk", () => fixture(`conventions/${name}`)],
    ["on disk, with a path", () => fixture(`conventions/${name}/${inside}`)],
    ["on a server", async () => `${await served()}/${name}`],
    ["on a server, with a path", async () => `${await served()}/${name}/${inside}`],
    ["dropped", () => new File([FILES[name]], name)],
    ["in a dropped folder", () => directoryHandle({ [name]: FILES[name], "read me.txt": "hello" })],
    ["in a dropped zip", () => new File([zip(6)], "a.zip")],
    ["in a zip on disk, with a path", () => `${onDisk("a.zip", zip(6))}/${name}/${inside}`],
    ["in a zip on a server", async () => `${await served()}/a.zip`],
    ["in a zip on a server, with a path", async () => `${await served()}/a.zip/${name}/${inside}`],
  ])("%s", async (_, from) => {
    const dataset = await openDataset(await from());
    expect([dataset.kind, await pixels(await dataset.image())]).toEqual(["image", counting(54)]);
  });

  test("the view command serves it", async () => {
    expect((await targetOf(fixture(`conventions/${name}/${inside}`))).source).toBe(`data/${name}/${inside}`);
  });

  test("a wrong path inside it is named", async () => {
    await expect(openDataset(`${await served()}/${name}/other`)).rejects.toMatchObject({
      code: "dataset_path_not_found",
    });
  });
});

test("MATLAB's own way round is offered", async () => {
  expect((await openDataset(fixture("conventions/figure.mat"))).problems()).toMatchObject([
    { code: "axes_assumed", alternative: { layer: { axes: ["x", "y"] } } },
  ]);
});

describe("Imaris", () => {
  const file = fixture("conventions/several.ims");

  test("several images are a collection, without the thumbnail", async () => {
    const { root } = await source(file);
    expect(root.names).toEqual({ DataSet: "Position 0", DataSet1: "Position 1" });
    const dataset = await openDataset(file);
    expect(dataset.images).toEqual(["DataSet", "DataSet1"]);
    expect(await pixels(await dataset.image("DataSet1"), 0, [2, 0, 0, 0])).toEqual([80]);
  });

  test("each image has its own colours, ranges, gamma and tables", async () => {
    const problems = [];
    const dataset = await source(file, { report: (problem) => problems.push(problem) });
    expect((await dataset.image("DataSet")).renderings).toEqual([
      { channels: { 0: { color: "#ff0000", window: [0, 60], family: "polynomial", coefficient: 0.5 } } },
    ]);
    const [{ channels, luts }] = (await dataset.image("DataSet1")).renderings;
    expect(Object.values(channels).map(({ lut }) => luts[lut])).toEqual([
      "0000ff".repeat(128) + "ff3300".repeat(128),
      "000000".repeat(128) + "00ff00".repeat(128),
      undefined,
    ]);
    expect(problems).toMatchObject([{ code: "color_table_invalid", path: "DataSetInfo1/Channel 2" }]);
  });
});

describe("levels are ordered by size", () => {
  const [fine, coarse] = [n5Array([8, 8]), n5Array([4, 4])];
  const sized = (step, path) => ({ path, coordinateTransformations: [scale(step, step)] });
  test.each([
    ["by name", { "": { pixelResolution: [3, 3] }, s0: coarse, s1: fine }],
    ["with the sizes on the finest", { "": {}, s0: coarse, s1: { ...fine, resolution: [3, 3] } }],
    [
      "by a table of factors",
      {
        "": {
          resolution: [3, 3],
          scales: [
            [2, 2],
            [1, 1],
          ],
        },
        s0: coarse,
        s1: fine,
      },
    ],
    [
      "in a list",
      { "": { res: [3, 3], multiscales: [{ datasets: [{ path: "a" }, { path: "b" }] }] }, a: coarse, b: fine },
    ],
    [
      "in NGFF",
      { "": { multiscales: [{ axes: [..."yx"], datasets: [sized(6, "a"), sized(3, "b")] }] }, a: coarse, b: fine },
    ],
  ])("%s", async (_, nodes) => {
    const { levels } = await imageOf(memory(n5(nodes)));
    expect(levels.map(({ shape, scale }) => `${shape} at ${scale}`)).toEqual(["8,8 at 3,3", "4,4 at 6,6"]);
  });

  test("in Imaris", async () => {
    const image = await imageOf(fixture("conventions/several.ims"));
    expect([shapesOf(image), image.levels[0].scale]).toEqual([
      ["1,8,8", "1,4,4"],
      [1, 0.5, 0.5],
    ]);
  });
});

describe.each([
  ["BigDataViewer", { dataType: "uint8" }],
  ["BigStitcher", n5Array([2, 1, 1])],
])("%s's N5 without its XML", (_, ofSetup) => {
  function project(widths: number[], times = [0, 1]) {
    const files = n5({ "": { n5: "4.0.0" } });
    for (const [setup, width] of widths.entries()) {
      Object.assign(files, n5({ [`setup${setup}`]: { ...ofSetup, downsamplingFactors: [[1, 1, 1]] } }));
      for (const time of times) {
        const level = `setup${setup}/timepoint${time}/s0`;
        Object.assign(files, n5({ [level]: n5Array([width, 1, 1]) }));
        files[`${level}/0/0/0`] = n5Block([width, 1, 1], counting(width, 100 * setup + 10 * time));
      }
    }
    return files;
  }

  test("opens by setup and by time point, and unlike setups are a collection", async () => {
    const { url } = await serve({ ...under("a.n5", project([2, 3])), ...under("plain", project([2, 3])) });
    for (const root of [`${url}/a.n5`, `${url}/plain`]) {
      expect(await pixels(await imageOf(`${root}/setup1`))).toEqual([100, 101, 102, 110, 111, 112]);
      expect(await pixels(await imageOf(`${root}/setup1/timepoint1`))).toEqual([110, 111, 112]);
    }
    for (const from of [`${url}/a.n5`, directoryHandle(project([2, 3]))]) {
      const dataset = await openDataset(from);
      expect([dataset.images, await pixels(await dataset.image())]).toEqual([
        ["setup0", "setup1"],
        [0, 1, 10, 11],
      ]);
    }
  });

  test("like setups are channels, which is said, and time may count from 1", async () => {
    const dataset = await openDataset(memory(project([2, 2], [1, 2])));
    expect(await pixels(await dataset.image())).toEqual([10, 11, 110, 111, 20, 21, 120, 121]);
    expect(dataset.problems()).toMatchObject([{ code: "setups_as_channels" }]);
  });
});

test("HDF5 setups of unlike size are a collection, each over time and with its finest level first", async () => {
  const dataset = await openDataset(fixture("conventions/setups.h5"));
  expect(dataset.images).toEqual(["s00", "s01"]);
  const image = await dataset.image("s01");
  expect([shapesOf(image), await pixels(image, 0, [null, 0, 0, 0])]).toEqual([
    ["2,3,4,6", "2,3,2,3"],
    [100, 1100],
  ]);
});

describe("BigStitcher's XML over OME-Zarr", () => {
  function project(groups: string[], setups = 1, last = 0) {
    const list = counting(setups).map(
      (id) => `<ViewSetup><id>${id}</id><voxelSize><unit>um</unit><size>0.5 0.5 2</size></voxelSize></ViewSetup>`,
    );
    return `<SpimData><SequenceDescription>
      <ImageLoader format="bdv.multimg.zarr"><zarr type="relative">views.ome.zarr</zarr><zgroups>${groups.join("")}</zgroups></ImageLoader>
      <ViewSetups>${list.join("")}</ViewSetups><Timepoints type="range"><first>0</first><last>${last}</last></Timepoints>
      </SequenceDescription></SpimData>`;
  }
  const open = async (xml) => imageOf(`${(await serve({ ...FILES, "project.xml": xml })).url}/project.xml`);

  test.each(["apart", "together"])("takes each view's channel and time point, with chunks %s", async (path) => {
    // Setup 0 is the image's second channel.
    const groups = [0, 1].flatMap((setup) =>
      [0, 1].map((time) => `<zgroup setup="${setup}" tp="${time}" path="${path}" indicies="${1 - setup} ${time}"/>`),
    );
    const image = await open(project(groups, 2, 1));
    expect(geometry(image).slice(1)).toEqual(["1,1,2,0.5,0.5 + 0,0,0,0,0", "1,1,2,1,1 + 0,0,0,0.25,0.25"]);
    expect(await pixels(image)).toEqual([48, 0, 144, 96].flatMap((start) => counting(48, start)));
    expect(await pixels(image, 1, [1, 1, null, null, null])).toEqual(counting(12, 1024));
  });

  test("in the loader's first form, over an image with no z", async () => {
    const image = await open(project(['<zgroup setup="0" timepoint="0"><path>flat</path></zgroup>']));
    expect([shapesOf(image), await pixels(image)]).toEqual([["1,4,6", "1,2,3"], counting(24)]);
  });

  test.each([
    ["bdv_invalid", 'path="apart" indicies="2 0"'],
    ["bdv_invalid", 'path="apart" indicies="a b"'],
    ["linked_file_not_found", 'path="gone"'],
    ["path_outside_store", 'path="../other"'],
  ])("refuses with %s for %s", async (code, attributes) => {
    await expect(open(project([`<zgroup setup="0" tp="0" ${attributes}/>`]))).rejects.toMatchObject({ code });
  });

  test("the view command serves the container that it names, and no other kind of file", async () => {
    const served = async (xml) => [...(await targetOf(onDisk("project.xml", xml))).roots.keys()];
    expect(await served(project([]))).toContain("views.ome.zarr");
    expect(await served(project([]).replace("views.ome.zarr", "notes"))).not.toContain("notes");
  });
});
