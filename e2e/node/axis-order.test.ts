import { describe, expect, test } from "vitest";
import { nodeStoreOf } from "../../src/data/stores/node-source";
import { assumptionsAbout } from "../../src/data/validate/outline/assumptions";
import { openOutline } from "../../src/data/validate/outline/outline";
import { openDataset, validate } from "../../src/entries/data-node";
import { arrayNode, image04, memory, scale, translation, under, zarray } from "./reading/builders";
import { fixture, geometry, inMemory, n5, n5Array, source } from "./reading/containers";
import { serve } from "./reading/faulty-server";

const STACKS = fixture("conventions/stacks.h5");
const FLAT = [5, 90, 120];
const CUBE = [64, 64, 64];

const inZarr = (shape, attributes = {}) => memory({ ".zarray": zarray(shape), ".zattrs": attributes });
const inN5 = (shape, attributes = {}) => memory(n5({ "": n5Array(shape.toReversed(), attributes) }));

/** The axes, the scale, and the codes of what was said. */
async function reading(from, options = {}) {
  const dataset = await openDataset(from, options);
  const { axes, levels } = await dataset.image();
  return [
    axes.map(({ name }) => name).join(""),
    String(levels[0].scale),
    ...dataset.problems().map(({ code }) => code),
  ];
}

describe("axes without names", () => {
  test.each([
    [[1, 7, 300, 400], "czyx", undefined],
    [[3, 7, 300, 400], "czyx", "tzyx"],
    [[7, 300, 400, 3], "zyxc", undefined],
    [[7, 300, 400, 6], "zyxc", "czyx"],
    [[40, 20, 300, 400], "tzyx", "czyx"],
    [[200, 100, 100, 120], "tzyx", undefined],
    [[200, 2, 300, 400], "zcyx", "tzyx"],
    [[300, 400, 30, 2], "yxzc", "zyxc"],
    [[3, 300, 400], "zyx", "cyx"],
    [[30, 300, 400], "zyx", undefined],
    [[300, 400, 3], "yxc", undefined],
    [[400, 500, 40], "yxz", "zyx"],
    [[9, 2, 30, 300, 400], "tczyx", undefined],
    [[9, 30, 2, 300, 400], "tzcyx", "tczyx"],
    [[9, 200, 1, 300, 400], "tzcyx", "tczyx"],
    [[2, 200, 30, 100, 120], "ctzyx", "tczyx"],
    [[9, 30, 300, 400, 1], "tzyxc", undefined],
  ])("%j is %s in Zarr and in N5", async (shape, names, other) => {
    for (const from of [inZarr(shape), memory({ "zarr.json": arrayNode(shape) }), inN5(shape)]) {
      const dataset = await openDataset(from);
      expect((await dataset.image()).axes.map(({ name }) => name).join("")).toBe(names);
      const offered = dataset.problems().map(({ code, alternative }) => [code, alternative.layer]);
      expect(offered).toEqual(other ? [["axes_assumed", { axes: [...other] }]] : []);
      if (other) expect((await reading(from, { axes: [...other] })).toSpliced(1, 1)).toEqual([other]);
    }
  });

  test.each([
    ["czyx", ["czyx", "1,2,0.5,0.25", "axes_assumed"]],
    ["zyxc", ["zyxc", "2,0.5,0.25,1"]],
    ["unnamed", ["czyx", "1,1,1,1", "axes_assumed"]],
  ])("HDF5: %s", async (dataset, expected) => {
    expect(await reading(STACKS, { dataset })).toEqual(expected);
  });

  test("the names that are offered apply to a pyramid too", async () => {
    const files = memory(n5({ "": {}, s0: n5Array([80, 80, 7, 3]), s1: n5Array([40, 40, 7, 3]) }));
    expect(await reading(files)).toEqual(["czyx", "1,1,1,1", "axes_assumed"]);
    expect(await reading(files, { axes: [..."tzyx"] })).toEqual(["tzyx", "1,1,1,1"]);
  });

  test("nothing is assumed of a level whose image opens in its place", async () => {
    const { url } = await serve(under("a.zarr", { ...image04(), "0/.zarray": zarray([3, 300, 400]) }));
    const codes = [];
    await source(`${url}/a.zarr/0`, { locate: true, report: ({ code }) => codes.push(code) });
    expect(codes).toEqual(["opened_parent"]);
  });
});

describe("lists that could run either way", () => {
  const SAID = "axis_order_assumed";
  const ZYX = { _ARRAY_DIMENSIONS: [..."zyx"] };
  test.each([
    ["Python's Zarr", inZarr(FLAT, { resolution: [30, 5, 5] }), ["zyx", "30,5,5"]],
    ["dimension names", inZarr(CUBE, { ...ZYX, voxel_size: [3, 4, 5] }), ["zyx", "3,4,5"]],
    ["no evidence in Zarr", inZarr(CUBE, { voxel_size: [3, 4, 5] }), ["zyx", "3,4,5", SAID]],
    ["N5's marks in Zarr", inZarr(CUBE, { resolution: [3, 4, 5], downsamplingFactors: [1, 1, 1] }), ["zyx", "5,4,3"]],
    ["equal sizes first, in Zarr", inZarr(FLAT, { resolution: [5, 5, 30] }), ["zyx", "30,5,5", SAID]],
    ["x stored slowest", inZarr([120, 90, 5], { axes: [..."xyz"], resolution: [5, 6, 30] }), ["xyz", "5,6,30"]],
    ["x listed first", inZarr(FLAT, { axes: [..."xyz"], resolution: [5, 6, 30] }), ["zyx", "30,6,5", SAID]],
    ["names against names", inZarr(CUBE, { ...ZYX, axes: [..."xyz"], resolution: [9, 4, 4] }), ["zyx", "4,4,9"]],
    ["names as one word", inZarr([9, 2, 90, 120], { axes: "ZCYX" }), ["zcyx", "1,1,1,1"]],
    ["sizes by name", inZarr(CUBE, { voxel_size: { z: 1, y: 4, x: 4 } }), ["zyx", "1,4,4"]],
    ["one size throughout", inZarr(CUBE, { resolution: [4, 4, 4] }), ["zyx", "4,4,4"]],
    ["channels last", inZarr([...FLAT, 3], { resolution: [30, 5, 5] }), ["zyxc", "30,5,5,1"]],
    [
      "funlib's channels",
      inZarr([20, ...FLAT], { axis_names: ["c^", ..."zyx"], voxel_size: [30, 5, 5] }),
      ["c^zyx", "1,30,5,5"],
    ],
    ["Java's N5", inN5(FLAT, { resolution: [5, 5, 30] }), ["zyx", "30,5,5"]],
    ["no evidence in N5", inN5(CUBE, { resolution: [3, 4, 5] }), ["zyx", "5,4,3"]],
    ["Python's N5", inN5(FLAT, { resolution: [30, 5, 5] }), ["zyx", "30,5,5", SAID]],
    ["Python's names in N5", inN5([2, ...FLAT], { axes: [..."czyx"] }), ["czyx", "1,1,1,1", SAID]],
    ["N5 cut along x", inN5([120, 90, 5], { axes: [..."xyz"], resolution: [5, 5, 5] }), ["zyx", "5,5,5"]],
    ["a spectrum at each pixel", inN5([200, 50, 50], { axes: [..."xyc"] }), ["cyx", "1,1,1"]],
    ["channels first, x listed before y", inN5([2, 300, 300], { axes: [..."cxy"] }), ["cxy", "1,1,1", SAID]],
    ["n5-viewer", inZarr(FLAT, { pixelResolution: [30, 5, 5] }), ["zyx", "5,5,30"]],
  ])("%s", async (_, from, expected) => {
    expect(await reading(from)).toEqual(expected);
  });

  test("offsets and units run as the sizes do", async () => {
    const image = await (await openDataset(STACKS, { dataset: "sections" })).image();
    expect(geometry(image)).toEqual(["z:nanometer y:nanometer x:nanometer", "30,5,5 + 60,10,20"]);
    const mixed = inZarr(FLAT, { voxel_size: [2, 5, 5], units: ["um", "nm", "nm"] });
    expect(geometry(await (await openDataset(mixed)).image())[0]).toBe("z:micrometer y:nanometer x:nanometer");
  });

  test("the notice offers the other order, which then stands without a notice", async () => {
    const [{ message, alternative }] = (await openDataset(STACKS, { dataset: "cube" })).problems();
    expect(message).toContain("z 3, y 4, x 5");
    expect(await reading(STACKS, { dataset: "cube", ...alternative.layer })).toEqual(["zyx", "5,4,3"]);
    expect(await reading(inN5(CUBE, { resolution: [3, 4, 5] }), { axisOrder: "stored" })).toEqual(["zyx", "3,4,5"]);
    await expect(openDataset(STACKS, { axisOrder: "xyz" })).rejects.toThrow(RangeError);
  });

  test.each([
    ["sizes of their own", { voxel_size: [8, 8, 8] }, { voxel_size: [8, 16, 16] }],
    ["factors in stored order", { resolution: [8, 8, 8] }, { downsamplingFactors: [1, 2, 2] }],
    ["factors x first", { resolution: [8, 8, 8] }, { downsamplingFactors: [2, 2, 1] }],
  ])("levels with %s", async (_, fine, coarse) => {
    const files = {
      ".zgroup": { zarr_format: 2 },
      ...under("s0", { ".zarray": zarray(CUBE), ".zattrs": fine }),
      ...under("s1", { ".zarray": zarray([64, 32, 32]), ".zattrs": coarse }),
    };
    expect(geometry((await inMemory(files)).root.image).slice(1)).toEqual(["8,8,8 + 0,0,0", "8,16,16 + 0,4,4"]);
  });
});

describe("an array with OME metadata of its own", () => {
  const axes = [{ name: "c", type: "channel" }, ...[..."yx"].map((name) => ({ name, type: "space", unit: "um" }))];
  const steps = [scale(1, 0.25, 2), translation(0, 3, 9)];
  const PLACED = ["c y:micrometer x:micrometer", "1,0.25,2 + 0,3,9"];
  const transforms = { axes, scale: [1, 0.25, 2], translation: [0, 3, 9] };
  test.each([
    [{ axes, coordinateTransformations: steps }],
    [{ ome: { axes, coordinateTransformations: steps } }],
    [{ ome: { transforms } }],
    [
      {
        ome: {
          coordinateSystems: [{ name: "stage", axes }],
          coordinateTransformations: [{ type: "sequence", output: "stage", transformations: steps }],
        },
      },
    ],
  ])("%#", async (attributes) => {
    const v3 = memory({ "zarr.json": { ...arrayNode([2, 30, 100]), attributes } });
    for (const from of [inZarr([2, 30, 100], attributes), v3, inN5([2, 30, 100], attributes)]) {
      const dataset = await openDataset(from);
      expect([geometry(await dataset.image()), dataset.problems()]).toEqual([PLACED, []]);
    }
  });

  test("can be a level of a group that only names it", async () => {
    const files = {
      ".zattrs": { ome: { multiscales: { datasets: ["full"] } } },
      ...under("full", { ".zarray": zarray([2, 30, 100]), ".zattrs": { ome: { transforms } } }),
    };
    expect(geometry((await inMemory(files)).root.image)).toEqual(PLACED);
  });

  test("a transformation that does not fit is named", async () => {
    const from = inZarr([2, 30, 100], { axes, coordinateTransformations: [scale(2, 2)] });
    expect(await reading(from)).toEqual(["cyx", "1,1,1", "transform_unusable"]);
  });
});

test.each([
  ["a bare array", inZarr([3, 7, 90, 120])],
  ["a dialect", inZarr(CUBE, { resolution: [3, 4, 5] })],
])("the validator and the outline say of %s what the viewer says", async (_, from) => {
  const said = [];
  const dataset = await source(from, { report: (problem) => said.push(problem) });
  const [{ code, message }] = said;
  expect((await validate(from)).problems).toContainEqual({ severity: "warning", code, path: "", message });
  const outline = await openOutline(() => nodeStoreOf(from), dataset);
  expect((await outline.describe(outline.root)).facts).toContainEqual(["Assumed", message]);
});

test("each image of a collection has its own assumptions", async () => {
  expect((await assumptionsAbout(nodeStoreOf(STACKS))).map(({ path, code }) => `${path} ${code}`)).toEqual([
    "cube axis_order_assumed",
    "czyx axes_assumed",
    "unnamed axes_assumed",
  ]);
});
