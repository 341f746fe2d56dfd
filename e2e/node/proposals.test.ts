// What proposals and drafts for Zarr and OME-Zarr describe, beyond the published versions.
import { describe, expect, test } from "vitest";
import { openSource } from "../../src/data/formats/open";
import { FileStore } from "../../src/data/stores/file-store";
import { storeOf } from "../../src/data/stores/source";
import { labelRecords } from "../../src/data/tables/label-records";
import { TableService } from "../../src/data/tables/worker/service";
import { validate, validateAttributes } from "../../src/entries/validation-node";
import { arrayNode, axesOf, group, memory, open, scale, translation, under, zarray } from "./reading/builders";

describe("consolidated metadata names the arrays of a store that cannot be listed", () => {
  const [GROUP, ARRAY] = [{ zarr_format: 2 }, zarray([8, 8])];
  const flat = { ".zgroup": GROUP, "one/.zarray": ARRAY, "inner/.zgroup": GROUP, "inner/two/.zarray": ARRAY };
  const nested = {
    ".zgroup": GROUP,
    one: { ".zarray": ARRAY },
    inner: { ".zgroup": GROUP, two: { ".zarray": ARRAY } },
  };
  const nodes = { one: arrayNode([8, 8]), inner: { node_type: "group" }, "inner/two": arrayNode([8, 8]) };
  test.each([
    ["flat", { ...flat, ".zmetadata": { zarr_consolidated_format: 1, metadata: flat } }],
    ["with leading slashes", { ...flat, ".zmetadata": under("", flat) }],
    ["nested", { ...flat, ".zmetadata": nested }],
    ["without the documents themselves", { ".zgroup": GROUP, ".zmetadata": nested }],
    ["in Zarr v3", { "zarr.json": { zarr_format: 3, node_type: "group", consolidated_metadata: { metadata: nodes } } }],
  ])("%s", async (_, files) => {
    const { root } = await openSource(storeOf(memory(files)));
    expect(root.well.fields.map(({ name }) => name).sort()).toEqual(["inner/two", "one"]);
  });
});

describe("tables and properties", () => {
  const folder = "e2e/fixtures/stores/proposals/image.zarr";
  const store = new FileStore(folder);

  test.each([
    ["listed", "labels/cells", "1", { a: 11 }],
    ["listed", "labels/lists", "2", { a: 12 }],
    ["table", "labels/cells", "2", { b: 22, "obsm/X_pca/0": 2.5 }],
    ["labels/cells/tables/inner", "labels/cells", "3", { c: 33 }],
    ["labels/cells/table", "labels/cells", "1", { d: 41 }],
  ])("%s joins %s", async (path, labels, id, values) => {
    const service = new TableService();
    const { id: table } = await service.open({ store, path });
    expect(await service.lookUp({ table, labels, id })).toMatchObject({ values, problems: [] });
    expect((await service.regions({ table })).problems).toEqual([]);
  });

  test("the validator follows a list in the image", async () => {
    const { problems } = await validate(folder);
    expect(problems.filter(({ code }) => code.startsWith("table"))).toMatchObject([
      { code: "table_not_found", location: "tables.1" },
    ]);
  });

  test("numbers in quotes are numbers, unless they are codes or stand among words", async () => {
    const service = new TableService();
    const { id: table } = await service.openProperties({ store, path: "labels/cells" });
    const column = (name) => service.column({ table, column: name });
    expect(await column("area")).toMatchObject({ kind: "numeric", values: Float64Array.of(400, 1532.5, Number.NaN) });
    expect([(await column("code")).kind, (await column("mixed")).kind]).toEqual(["categorical", "categorical"]);
  });

  test("properties in lists go by the coloured ids, or else from 1 with a warning", () => {
    const idsOf = (colored, report?) =>
      labelRecords(
        { properties: [{ area: [5, 6, 7] }], colors: colored.map((id) => ({ "label-value": id })) },
        "",
        report,
      ).map((record) => record["label-value"]);
    expect([idsOf([1, 3]), idsOf([1, 2]), idsOf([30, 10, 20])].map(String)).toEqual(["1,2,3", "0,1,2", "10,20,30"]);
    const problems = [];
    expect(idsOf([], (problem) => problems.push(problem))).toEqual([1, 2, 3]);
    expect(problems).toMatchObject([{ code: "label_properties_unnumbered" }]);
  });
});

describe("the drafts of 0.9", () => {
  const SHAPE = [2, 4, 3, 6, 2, 2];
  const axes = axesOf("xcyzuv").map((axis) => ({ ...axis, ...("uv".includes(axis.name) && { type: "angle" }) }));
  const errorsOf = ({ problems }) => problems.filter(({ severity }) => severity === "error").map(({ code }) => code);
  const image = (version, own = axes) => ({
    version,
    omero: { channels: [{ label: "DAPI" }] },
    multiscales: [
      {
        coordinateSystems: [{ name: "own", axes: own }],
        datasets: [
          {
            path: "0",
            coordinateTransformations: [{ ...scale(1, 1, 2, 3, 1, 1), input: { path: "0" }, output: { name: "own" } }],
          },
        ],
      },
    ],
  });

  test("any number and order of axes open, and are valid there alone", async () => {
    const { dataset, codes } = await open({ "zarr.json": group(image("0.9.dev1")), "0/zarr.json": arrayNode(SHAPE) });
    expect([dataset.root.image.roles, codes()]).toEqual([{ x: 0, channel: 1, y: 2, z: 3 }, []]);
    const draft = await validateAttributes({ ome: image("0.9.dev1") });
    expect([errorsOf(draft), draft.problems.some(({ code }) => code === "version_draft")]).toEqual([[], true]);
    expect(errorsOf(await validateAttributes({ ome: image("0.6") }))).toContain("axes_count");
  });

  test("an axis's orientation is one of the listed ones", async () => {
    const oriented = (value) =>
      validateAttributes({
        ome: image("0.9.dev1", axes.with(0, { ...axes[0], orientation: { type: "anatomical", value } })),
      });
    expect(errorsOf(await oriented("base-to-apex"))).toEqual([]);
    expect(errorsOf(await oriented("left-to-base"))).toEqual(["value_invalid"]);
  });

  const placed = (id, ...steps) => ({
    coordinateTransformations: [{ type: "sequence", transformations: steps, input: { id }, output: { id: "world" } }],
  });
  const level = (id, attributes?) => ({ type: "singlescale", id, path: { type: "zarr", path: `./${id}` }, attributes });
  const node = {
    "zarr.json": group({
      version: "0.9.dev3",
      type: "multiscale",
      name: "cells",
      nodes: [level("s0", placed("s0", scale(2, 3), translation(10, 20))), level("s1")],
      attributes: { coordinateSystems: [{ id: "world", axes: axesOf("yx") }], omero: { channels: [{ label: "GFP" }] } },
    }),
    "s0/zarr.json": arrayNode([8, 8]),
    "s1/zarr.json": arrayNode([4, 4], [4, 4], {
      attributes: { ome: { type: "singlescale", attributes: placed("s1", scale(4, 6), translation(11, 21.5)) } },
    }),
  };

  test("a multiscale node is an image, wherever its levels keep their transformations", async () => {
    const { dataset, codes } = await open(node);
    expect(codes()).toEqual([]);
    expect(dataset.root.image).toMatchObject({
      renderings: [{ channels: { 0: { label: "GFP" } } }],
      levels: [
        { path: "s0", scale: [2, 3], translation: [10, 20] },
        { path: "s1", scale: [4, 6], translation: [11, 21.5] },
      ],
    });
    expect(errorsOf(await validate(memory(node)))).toEqual([]);
    const { "s1/zarr.json": _, ...cut } = node;
    expect(errorsOf(await validate(memory(cut)))).toEqual(["dataset_path_not_found"]);
  });

  test("a collection node shows the images in its store, and names the rest", async () => {
    const member = (name, path) => ({ type: "multiscale", name, path: { type: "zarr", path } });
    const nodes = [member("Left", "./a"), member("Right", "b"), member("Far", "https://example.org/c")];
    const root = group({ version: "0.9.dev3", type: "collection", name: "all", nodes });
    const { dataset, codes } = await open({ "zarr.json": root, ...under("a", node), ...under("b", node) });
    expect([dataset.root.names, codes()]).toEqual([{ a: "Left", b: "Right" }, ["collection_partly_read"]]);
  });
});
