import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "smol-toml";
import { describe, expect, test } from "vitest";
import { mapPoint, openDataset, routeBetween } from "../../src/entries/data-node";
import { boundsInSystem, viewInSystem } from "../../src/model/space";
import {
  arrayNode,
  axesOf,
  CORPUS,
  type Files,
  floats,
  group,
  image06,
  NO_CORPUS,
  open,
  scale,
  systems,
  translation,
  under,
} from "./reading/builders";

const near = (point: number[]) => point.map((value) => expect.closeTo(value, 9));

async function between(transform: object, files: Files = {}, outputAxes = "yx") {
  const coordinateSystems = [...systems("a"), { name: "b", axes: axesOf(outputAxes) }];
  const scene = { coordinateSystems, coordinateTransformations: [{ ...transform, input: "a", output: { name: "b" } }] };
  const space = structuredClone(await (await open({ "zarr.json": group({ scene }), ...files })).dataset.space());
  return { there: routeBetween(space, "a", "b"), back: routeBetween(space, "b", "a") };
}

describe("linear transformations", () => {
  const parts = [
    { ...scale(2), input: ["x"], output: ["y"] },
    { transformation: translation(1), inputAxes: [0], outputAxes: [1] },
  ];
  test.each([
    ["a flat affine", { type: "affine", affine: [0, 2, 1, 3, 0, 1] }, [5, 4]],
    [
      "a homogeneous affine",
      {
        type: "affine",
        affine: [
          [0, 2, 1],
          [3, 0, 1],
          [0, 0, 1],
        ],
      },
      [5, 4],
    ],
    ["an affine in an array", { type: "affine", path: "m" }, [5, 4]],
    ["mapAxis by name", { type: "mapAxis", mapAxis: { y: "x", x: "y" } }, [2, 1]],
    ["inverseOf", { type: "inverseOf", transformation: scale(2, 4) }, [0.5, 0.5]],
    ["byDimension in both spellings", { type: "byDimension", transformations: parts }, [4, 2]],
    ["a sequence", { type: "sequence", transformations: [translation(1, 1), scale(2, 3)] }, [4, 9]],
    ["projectAxis", { type: "projectAxis", createdOutputs: [0] }, [0, 1, 2]],
  ])("%s is one matrix each way", async (_, transform, mapped) => {
    const { there, back } = await between(
      transform,
      under("m", floats([2, 3], [0, 2, 1, 3, 0, 1])),
      "zyx".slice(-mapped.length),
    );
    expect([there.mapping?.kind, back.mapping?.kind]).toEqual(["affine", "affine"]);
    expect(mapPoint(there.mapping!, [1, 2])).toEqual(near(mapped));
    expect(mapPoint(back.mapping!, mapped)).toEqual(near([1, 2]));
  });

  test.each([
    [
      {
        type: "affine",
        affine: [
          [1, 2, 0],
          [2, 4, 0],
        ],
      },
      /flattens space/,
    ],
    [{ type: "projectAxis", droppedInputs: [0], createdOutputs: [0] }, /drops an axis/],
    [{ type: "thinPlate" }, /"thinPlate" is not supported/],
    [scale(1, 2, 3), /3 numbers for 2 axes/],
    [{ type: "affine", path: "../m" }, /leaves the group/],
    [{ type: "displacements", path: "huge" }, /fields may take/],
  ])("%j says why there is no way back", async (transform, reason) => {
    expect(
      (await between(transform, { "huge/zarr.json": arrayNode([1e5, 1e5, 2], [1e3, 1e3, 2]) })).back.reason,
    ).toMatch(reason);
  });
});

describe("fields", () => {
  // Samples are 2 apart along x. The y component is 1, and the x component the square of the index.
  const squares = [0, 1, 4, 9];
  const placed = { ome: { coordinateTransformations: [scale(1, 2, 1)] } };
  const vectorLast = under(
    "f",
    floats(
      [1, 4, 2],
      squares.flatMap((square) => [1, square]),
      placed,
    ),
  );

  test.each([
    ["nearest", 1],
    ["linear", 1.75],
    ["bspline-cubic", 1.25 ** 2],
  ])("%s displacements", async (interpolation, shift) => {
    const { there, back } = await between({ type: "displacements", path: "f", interpolation }, vectorLast);
    expect(mapPoint(there.mapping!, [0, 2.5])).toEqual(near([1, 2.5 + shift]));
    expect(mapPoint(there.mapping!, [5, 100])).toEqual(near([6, 109]));
    expect(back.reason).toMatch(/cannot be inverted/);
  });

  test("coordinates in a multiscale whose vector axis is first", async () => {
    const coordinateSystems = [{ name: "grid", axes: [{ name: "v", type: "coordinate" }, ...axesOf("yx")] }];
    const datasets = [{ path: "0", coordinateTransformations: [{ ...scale(1, 1, 2), output: "grid" }] }];
    const files = {
      "f/zarr.json": group({ multiscales: [{ coordinateSystems, datasets }] }),
      ...under("f/0", floats([2, 1, 4], [1, 1, 1, 1, ...squares])),
    };
    const { there } = await between({ type: "coordinates", path: "f" }, files);
    expect(mapPoint(there.mapping!, [0, 3])).toEqual(near([1, 2.5]));
    expect(mapPoint(there.mapping!, [0, 30])).toEqual([Number.NaN, Number.NaN]);
  });

  test("an image can be shown, and bounded, where only the way back to it exists", async () => {
    const warp = { type: "displacements", path: "f" };
    const edges = [
      { ...warp, input: "world", output: "physical" },
      { ...warp, input: "physical", output: "pushed" },
    ];
    const { dataset } = await open({ ...image06(edges, scale(1, 1), ["world", "pushed"]), ...vectorLast });
    const space = await dataset.space();
    expect(space.choices).toEqual(["physical", "world"]);
    const bounds = boundsInSystem(viewInSystem(space, "world")!.images[0]!, await dataset.image(""), [2, 4]);
    expect(bounds).toEqual({ min: [-1.5, -9.5], max: [0.5, 3.5] });
  });
});

describe("graphs", () => {
  test("a draft's rotated level is shown in the system it leads to", async () => {
    const { dataset } = await open(
      image06(
        [],
        {
          type: "rotation",
          rotation: [
            [0, -1],
            [1, 0],
          ],
        },
        [],
      ),
    );
    const view = viewInSystem(await dataset.space())!;
    expect([view.name, (await dataset.image("")).systems?.intrinsic]).toEqual(["physical", "(pixels)"]);
    expect(mapPoint(view.images[0]!.toSystem.mapping!, [1, 2])).toEqual([-2, 1]);
  });

  test("a scene places its images over several hops, and spares them a missing one", async () => {
    const coordinateTransformations = [
      { ...translation(10, 0), input: { path: "a", name: "world" }, output: { name: "stage" } },
      { ...translation(0, 5), input: { path: "a", name: "physical" }, output: "b" },
      { type: "identity", input: { path: "gone", name: "physical" }, output: "stage" },
    ];
    const a = image06([{ ...scale(2, 2), input: "physical", output: "world" }]);
    const scene = group({ scene: { coordinateSystems: systems("stage"), coordinateTransformations } });
    const { dataset, codes } = await open({ "zarr.json": scene, ...under("a", a), ...under("b", image06()) });
    const { images } = viewInSystem(await dataset.space())!;
    expect(images.map(({ path, toSystem }) => [path, mapPoint(toSystem.mapping!, [1, 1])])).toEqual([
      ["a", [12, 2]],
      ["b", [12, -8]],
    ]);
    expect(codes()).toEqual(["field_path_not_found", "transform_unusable"]);
  });
});

if (!CORPUS) console.warn(NO_CORPUS);
const find = (folder: string, pattern: RegExp) =>
  CORPUS
    ? readdirSync(join(CORPUS, folder), { recursive: true, encoding: "utf8" })
        .filter((path) => pattern.test(path))
        .map((path) => join(folder, dirname(path)))
    : [];

describe.skipIf(!CORPUS)("RFC-5", () => {
  interface Case {
    should_error: boolean;
    absolute_tolerance: number;
    source: { name: string; coordinates: number[][] };
    target: { name: string; coordinates: number[][] };
  }

  test.each(find("rfc5-conformance", /conformance\.toml$/))("%s", async (folder) => {
    const { source, target, should_error, absolute_tolerance } = parse(
      readFileSync(join(CORPUS!, folder, "conformance.toml"), "utf8"),
    ) as unknown as Case;
    const { mapping } = routeBetween(
      await (await openDataset(join(CORPUS!, folder))).space(),
      source.name,
      target.name,
    );
    expect(mapping === undefined).toBe(should_error);
    if (!mapping) return;
    const mapped = source.coordinates.flatMap((point) => mapPoint(mapping, point));
    for (const [i, value] of target.coordinates.flat().entries())
      expect(Math.abs(mapped[i]! - value)).toBeLessThanOrEqual(absolute_tolerance);
  });

  test.each(find("rfc5-examples", /^(\dd\/[^/]+|user_stories)\/[^/]+\.zarr\/zarr\.json$/))("%s", async (folder) => {
    const dataset = await openDataset(join(CORPUS!, folder));
    const { images } = viewInSystem(await dataset.space())!;
    expect(images.map(({ fromSystem }) => fromSystem.reason)).toEqual(
      Array(dataset.images.length || 1).fill(undefined),
    );
    for (const { path } of images) expect((await dataset.image(path)).levels.length).toBeGreaterThan(0);
    // That scene moves a system of three axes by two numbers.
    expect(dataset.problems().map(({ message }) => message)).toEqual(
      folder.includes("SCAPE") ? [expect.stringMatching(/2 numbers for 3 axes/)] : [],
    );
  });
});
