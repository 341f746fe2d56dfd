import { describe, expect, test } from "vitest";
import { openNgff } from "../../src/data/formats/ngff/dataset";
import { storeOf } from "../../src/data/stores/source";
import { openDataset } from "../../src/entries/data-node";
import { directoryHandle } from "./reading/browser-files";
import {
  arrayNode,
  axesOf,
  type Files,
  floats,
  group,
  image04,
  image06,
  memory,
  multiscale,
  open,
  plate04,
  scale,
  translation,
  under,
  zarray,
} from "./reading/builders";
import { serve } from "./reading/faulty-server";

const imageOf = async (files: Files, options = {}) => (await open(files, options)).dataset.image("");
const names = (axes: { name: string }[]) => axes.map(({ name }) => name).join("");

describe("images", () => {
  test.each([
    ["0.4", []],
    [undefined, ["version_inferred"]],
    ["0.12", ["version_inferred"]],
  ])("version %s", async (version, codes) => expect((await open(image04({ version }))).codes()).toEqual(codes));

  test("abbreviated units are mapped, with a warning", async () => {
    const { dataset, codes } = await open(
      image04({
        axes: [
          { name: "y", unit: "um" },
          { name: "x", unit: null },
        ],
      }),
    );
    expect(codes()).toEqual(["unit_abbreviated"]);
    expect((await dataset.image("")).axes.map(({ unit }) => unit)).toEqual(["micrometer", undefined]);
  });

  test("seven axes, some of them custom", async () => {
    const axes = [{ name: "angle", type: "view" }, { name: "phase" }, ..."tczyx"];
    const image = await imageOf(image04({ axes, datasets: [{ path: "0", coordinateTransformations: [] }] }));
    expect(image.roles).toEqual({ channel: 3, z: 4, y: 5, x: 6 });
  });

  test("one of several multiscales is chosen by name or position", async () => {
    const second = multiscale({ name: "mean", datasets: [{ path: "m" }] });
    const files = { ".zattrs": { multiscales: [multiscale({ name: "max" }), second] } };
    expect((await imageOf(files)).multiscales).toEqual({ names: ["max", "mean"], chosen: 0 });
    for (const choice of ["mean", 1]) expect((await imageOf(files, { multiscale: choice })).levels[0]!.path).toBe("m");
    expect((await open(files, { multiscale: "sum" })).codes()).toEqual(["multiscale_not_found"]);
  });

  test("the multiscale's transformations follow the level's, and negative scales cancel", async () => {
    const datasets = [{ path: "0", coordinateTransformations: [scale(-2, 3), translation(1, 1)] }];
    const { levels } = await imageOf(
      image04({ datasets, coordinateTransformations: [scale(-1, 2), translation(10, 0)] }),
    );
    expect(levels[0]).toMatchObject({ scale: [2, 6], translation: [9, 2] });
  });

  test("a scale kept in an array", async () => {
    const datasets = [{ path: "0", coordinateTransformations: [{ type: "scale", path: "s" }] }];
    const files = {
      "zarr.json": group({ multiscales: [multiscale({ datasets })] }),
      ...under("s", floats([2], [0.5, 4])),
    };
    expect((await imageOf(files)).levels[0]!.scale).toEqual([0.5, 4]);
  });

  test("a simple 0.6 image is placed by its levels alone", async () => {
    const image = await imageOf(image06([], { type: "sequence", transformations: [scale(2, 3), translation(5, 6)] }));
    expect(image.levels[0]).toMatchObject({ scale: [2, 3], translation: [5, 6] });
    expect(image.systems).toEqual({ names: ["physical", "world"], intrinsic: "physical", initial: "physical" });
  });

  test("a bare array's axes are its own, guessed, or the user's", async () => {
    const named = { "zarr.json": arrayNode([5, 6, 7], [5, 6, 7], { dimension_names: [..."cyx"] }) };
    const found = [
      await imageOf(named),
      await imageOf({ ".zarray": zarray([9, 9, 3]) }),
      await imageOf(named, { axes: [..."xyt"] }),
    ];
    expect(found.map(({ axes, axesFrom }) => `${names(axes)} ${axesFrom}`)).toEqual([
      "cyx array",
      "yxc guess",
      "xyt user",
    ]);
  });

  test("opening asks for nothing but the root's documents", async () => {
    for (const [files, asked] of [
      [plate04(2), [".zmetadata"]],
      [image04(), [".zmetadata"]],
      [image06(), []],
    ] as const) {
      const log: string[] = [];
      await openNgff(storeOf(memory(files, log)), { locate: true });
      expect(log).toEqual(["zarr.json", ".zattrs", ...asked]);
    }
  });
});

describe("roots with many images", () => {
  const series = (count: number): Files =>
    Object.assign(
      { ".zattrs": { "bioformats2raw.layout": 3 } },
      ...Array.from({ length: count }, (_, i) => under(String(i), image04({}, i))),
    );

  test("series are counted, and named from the OME-XML", async () => {
    const xml = '<OME><Image ID="a" Name="Slide &amp; label"/><Image ID="b"/><Image ID="c" Name="Macro"/></OME>';
    const { root } = (await open({ ...series(5), "OME/METADATA.ome.xml": xml })).dataset;
    expect(root).toEqual({
      kind: "collection",
      well: { fields: [..."01234"].map((name) => ({ name })) },
      names: { 0: "Slide & label", 2: "Macro" },
    });
  });

  test("a lone series opens as that image", async () => {
    expect((await open(series(1))).dataset.moved).toMatchObject({ direction: "down", path: "0" });
    const dataset = await openDataset(memory(series(1)));
    expect(dataset.kind).toBe("image");
    for (const path of ["", "0"]) expect(names((await dataset.image(path)).axes)).toBe("yx");
  });

  test("a listing shows a group's images", async () => {
    const files = { ".zgroup": {}, ...under("b10", image04()), ...under("b9", image04()), "notes/.zgroup": {} };
    expect((await openDataset(directoryHandle(files))).images).toEqual(["b9", "b10"]);
    await expect(openDataset(memory(files))).rejects.toMatchObject({ code: "not_ome_zarr" });
  });

  test("a SpatialData root lists its images and labels", async () => {
    const toGlobal = {
      ...scale(2, 2),
      input: { name: "yx", axes: axesOf("yx") },
      output: { name: "global", axes: axesOf("yx") },
    };
    const element = image04({ coordinateTransformations: [toGlobal] });
    const files = {
      ".zattrs": { spatialdata_attrs: {} },
      ...under("images/he", element),
      ...under("labels/cells", element),
    };
    const dataset = await openNgff(storeOf(directoryHandle(files)));
    expect(dataset.root).toMatchObject({
      well: { fields: [{ name: "images/he" }] },
      labels: ["labels/cells"],
      space: { defaultSystem: "global" },
    });
    expect((await dataset.image("images/he")).levels[0]!.scale).toEqual([1, 1]);
  });
});

describe("a pasted address", () => {
  test.each([
    ["/.zattrs", "plate", undefined],
    ["/A", "plate", "A"],
    ["/0", "plate", "0"],
    ["/A/1/0/0/.zarray", "image", "0"],
  ])("ending in %s finds its %s", async (ending, kind, path) => {
    for (const absent of [undefined, 403] as const) {
      const { url } = await serve(under("p.zarr", plate04(1)), absent && { absent });
      const { dataset } = await open(`${url}/p.zarr${ending}`, { locate: true });
      expect([dataset.root.kind, dataset.moved?.path]).toEqual([kind, path]);
    }
  });

  test("a misspelt one is not passed off as its plate, and openDataset keeps to an array", async () => {
    const { url } = await serve(under("p.zarr", plate04(1)));
    await expect(open(`${url}/p.zarr/Z`, { locate: true })).rejects.toMatchObject({ code: "not_found" });
    expect((await open(`${url}/p.zarr/A/1/0/0`)).dataset.root).toMatchObject({ image: { axesFrom: "guess" } });
  });
});
