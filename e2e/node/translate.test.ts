import { describe, expect, test } from "vitest";
import { TRANSLATION_PRESETS } from "../../src/data/translate/presets";
import { translateTree } from "../../src/data/translate/translate";
import { openDataset } from "../../src/entries/data-node";
import { arrayNode, image04, memory, zarray } from "./reading/builders";
import { fixture, geometry, inMemory, n5, n5Array } from "./reading/containers";

const preset = (start: string) => TRANSLATION_PRESETS.find(({ name }) => name.startsWith(start)).program;
const imageOf = async (files, translation) => (await openDataset(memory(files), { translation })).image();
const EMPTY = { attributes: {}, children: {} };
const MICRONS = ["z:micrometer y:micrometer x:micrometer", "2,0.5,0.5 + 0,0,0"];

describe("recipes", () => {
  const cosem = (step, at) => ({
    transform: { axes: ["y", "x"], scale: [step, 2 * step], translate: [at, 0], units: ["nm", "nm"] },
  });
  const viewer = (factor) => ({
    pixelResolution: { dimensions: [2, 3], unit: "nm" },
    downsamplingFactors: [factor, factor],
  });
  const imagej = (step) => ({ pixelWidth: step, pixelHeight: 3, pixelUnit: "nm", xOrigin: 10 });
  test.each([
    ["COSEM", cosem(4, 0), cosem(8, 2), ["4,8 + 0,0", "8,16 + 2,0"]],
    ["n5-viewer", viewer(1), viewer(2), ["3,2 + 0,0", "6,4 + 1.5,1"]],
    ["ImageJ", imagej(1), imagej(2), ["3,1 + 0,-10", "3,2 + 0,-20"]],
  ])("%s to canonical makes a pyramid of levels with any names", async (name, fine, coarse, expected) => {
    const files = n5({ "": { n5: "4.0.0" }, raw: n5Array([8, 8], fine), data: n5Array([4, 4], coarse) });
    expect(geometry(await imageOf(files, preset(name)))).toEqual(["y:nanometer x:nanometer", ...expected]);
  });

  test("clear, then set", async () => {
    const files = n5({ "": { n5: "4.0.0" }, raw: n5Array([8, 8], cosem(4, 0)) });
    expect(geometry(await imageOf(files, preset("Clear")))).toEqual(["y x", "1,1 + 0,0"]);
    const program = `include "n5"; getSubTree("/raw").attributes |= clearDatasetMetadata
      + ([(id2d | setScale2d([2, 3]) | setTranslation2d([4, 5])), "px"] | arrayAndUnitToTransform) + intensityRange(1; 9) + rgbaColor(255; 0; 0; 255)`;
    const { image } = (await inMemory(files, { translation: program })).root;
    expect([geometry(image)[1], image.renderings[0].channels[0]]).toEqual([
      "3,2 + 5,4",
      { window: [1, 9], color: "#ff0000" },
    ]);
  });

  test("NGFF scales go onto the levels", async () => {
    const multiscales = [{ datasets: [{ path: "s0", coordinateTransformations: [{ type: "scale", scale: [3, 2] }] }] }];
    const tree = { attributes: { multiscales }, children: { s0: EMPTY } };
    const result = await translateTree(
      tree,
      'include "n5"; if isNgffMultiscale then ngffAddTransformsToChildren("nm"; 0; true) else . end',
    );
    expect(result.tree.children.s0.attributes.spatialTransform).toEqual({
      transform: { type: "scale", scale: [2, 3] },
      unit: "nm",
    });
  });

  test("the same program serves HDF5 and Zarr", async () => {
    const translation = preset("Set the pixel size");
    expect(geometry(await (await openDataset(fixture("hdf5/conventions.h5/fiji"), { translation })).image())).toEqual(
      MICRONS,
    );
    expect(geometry(await imageOf({ ".zarray": zarray([8, 8, 8]) }, translation))).toEqual(MICRONS);
    expect(geometry(await imageOf({ "zarr.json": arrayNode([8, 8, 8]) }, translation))).toEqual(MICRONS);
  });

  test("lists that a program writes run x first, and those that it leaves as before", async () => {
    const files = { ".zarray": zarray([8, 64, 64]), ".zattrs": { resolution: [30, 5, 5] } };
    expect((await imageOf(files, "addPaths")).levels[0].scale).toEqual([30, 5, 5]);
    expect((await imageOf(files, ".attributes.resolution = [9, 5, 5]")).levels[0].scale).toEqual([5, 5, 9]);
  });

  test("OME-Zarr stays OME-Zarr", async () => {
    const image = await imageOf(
      image04(),
      '.attributes.multiscales[0].datasets[0].coordinateTransformations = [{type: "scale", scale: [5, 7]}]',
    );
    expect(image.levels[0].scale).toEqual([5, 7]);
  });
});

describe("programs as N5's users write them", () => {
  const pixelResolution = { dimensions: [2, 3, 5], unit: "um" };
  const fine = n5Array([16, 16, 16]);
  const coarse = n5Array([8, 8, 8], { downsamplingFactors: [2, 2, 2] });
  const CONVERT = "walk(if isN5V then n5vToTransform else . end)";
  const PROGRAMS = [
    `include "n5"; ${CONVERT}`,
    `addPaths | ${CONVERT} | addAllMultiscales`,
    `addPaths | ${CONVERT} | addAlMultiscales`,
    `def isN5v: type == "object" and has("pixelResolution");
     def own: .pixelResolution | .dimensions as $size | [(id3d | setScale3d($size)), .unit] | arrayAndUnitToTransform;
     walk(if isN5v then . + own else . end)`,
  ];
  const channel = (name) => ({ [name]: { pixelResolution }, [`${name}/s0`]: fine, [`${name}/s1`]: coarse });
  test.each([
    ["the groups of two channels", { "": {}, ...channel("c0"), ...channel("c1") }, ["1,5,3,2", "1,10,6,4"]],
    ["the first level", { "": {}, s0: { ...fine, pixelResolution }, s1: coarse }, ["5,3,2", "10,6,4"]],
    [
      "every level",
      { "": {}, s0: { ...fine, pixelResolution }, s1: { ...coarse, pixelResolution } },
      ["5,3,2", "10,6,4"],
    ],
  ])("levels keep their scale with the resolution on %s", { timeout: 30_000 }, async (_, nodes, expected) => {
    for (const program of PROGRAMS)
      expect((await imageOf(n5(nodes), program)).levels.map(({ scale }) => String(scale))).toEqual(expected);
  });

  test("channels of one size are not made into levels", async () => {
    const files = n5({ "": {}, data: { ...fine, pixelResolution }, raw: { ...fine, pixelResolution } });
    expect((await openDataset(memory(files), { translation: PROGRAMS[1] })).images).toEqual(["data", "raw"]);
  });

  test("a colour may be given as the value of `color`", async () => {
    const translation = 'getSubTree("raw") |= (.attributes |= . + {"color": rgbaColor(0; 51; 255; 255)})';
    const { image } = (await inMemory(n5({ "": {}, raw: fine }), { translation })).root;
    expect(image.renderings[0].channels[0]).toEqual({ color: "#0033ff" });
  });

  test.each([
    ["{resolution: [1, 1], downsamplingFactors: [2, 2]} | isN5v", false],
    [
      '{datasets: [{path: "a"}, {path: "b"}], metadata: {scale: [0.1, 0.5]}} | omeNgffTransformsFromMultiscale | .b.transform.scale[0]',
      0.25,
    ],
  ])("%s", async (expression, value) => {
    expect((await translateTree(EMPTY, `.attributes.value = (${expression})`)).tree.attributes).toEqual({ value });
  });
});

describe("guards", () => {
  test.each([
    ['# mine\ninclude "n5";\n.\n| nothing', { line: 4, column: 3, message: "nothing/0 is not defined" }],
    [".\n| ]", { line: 2 }],
    ['error("no")', { message: "no" }],
    ["., .", { message: expect.stringContaining("2 results") }],
    [".children.a = 1", { message: expect.stringContaining('"a" must be') }],
  ])("%j", async (program, error) => {
    expect(await translateTree(EMPTY, program)).toMatchObject({ error });
  });

  test("an endless program is stopped", async () => {
    expect((await translateTree(EMPTY, "until(false; .)", { limitMs: 50 })).error.message).toContain("stopped");
  });

  test.each([
    ["N5", n5({ "": { n5: "4.0.0" }, raw: n5Array([8, 8]), hidden: n5Array([8, 8]) })],
    ["Zarr", { ...image04(), "hidden/.zarray": zarray([8, 8]) }],
  ])("a program cannot cause a request in %s", async (_, files) => {
    const log = [];
    const translation = `.children.hidden = {attributes: {dimensions: [8, 8], dataType: "uint8"}}
      | .attributes.multiscales = [{axes: ["y", "x"], datasets: [{path: "hidden"}]}]`;
    const reading = openDataset(memory(files, log), { translation }).then((dataset) => dataset.image());
    await expect(reading).rejects.toMatchObject({ code: "dataset_path_not_found" });
    expect(log.filter((key) => key.includes("hidden"))).toEqual([]);
  });
});
