// The scenes of a lone image, a well and a coordinate system.
import { describe, expect, test } from "vitest";
import { imageDataset, memoryDataset, wellDataset } from "../../../e2e/support/memory-dataset";
import { arrayOf, box, planeAt, rounded, storedImage } from "../../../e2e/support/small-images";
import { opened, openedImage, requestFor } from "../../../e2e/support/small-scenes";
import { invertAffine, scaleThenShift } from "../../model/mapping";
import { affordableArea } from "./opening-view";
import { sideViewOf } from "./side-view";

const rectsOf = (images) => rounded(images.map(({ rect }) => rect));
const fromTheSide = requestFor({ plane: planeAt({}, { vertical: "z" }) });

describe("an image", () => {
  const stack = { axes: "zyx", shape: [5, 10, 20], scale: { z: 4, x: 2 }, translation: { z: 2, y: 0.5, x: 101 } };

  test("lies where its transforms put it, from above and from the side", async () => {
    const { scene, images } = await openedImage(stack);
    expect(rectsOf(images())).toEqual([box(100, 0, 140, 10)]);
    expect(scene.bounds(fromTheSide)).toEqual(box(100, 0, 140, 20));
    expect(await scene.locate(requestFor(), "")).toEqual(box(100, 0, 140, 10));
    expect(scene.select(requestFor(), box(140, 0, 150, 10), 1)).toEqual([]);
  });

  test("is lined up from the side with its top view, on the axis that they share", async () => {
    const { placed } = await openedImage(stack);
    const side = sideViewOf({ ...placed, transform: { sx: 0.5, sy: 0.5, tx: 7, ty: 9 } });
    const rectFor = (request) => side.select(request, box(0, 0, 999, 999))[0].rect;
    expect(rectFor(fromTheSide)).toEqual(box(57, 0, 77, 10));
    expect(rectFor(requestFor({ plane: planeAt({}, { horizontal: "z" }) }))).toEqual(box(0, 9, 10, 14));
  });

  test("that cannot be read is refused with the first cause", async () => {
    const dataset = imageDataset({ ...storedImage({ levels: 2 }), arrays: [] });
    await expect(opened(dataset)).rejects.toMatchObject({ code: "array_not_found", path: "0" });
  });

  test("is placed by a layer's transform from the corners of its pixels", async () => {
    const { images } = await openedImage(stack, { transform: [3, 0, 0, 2, 1000, 500] });
    expect(rectsOf(images())).toEqual([box(1000, 500, 1060, 520)]);
  });

  test("has its axes swapped without reslicing, and is resliced within its own bounds when sheared", async () => {
    const swapped = await openedImage(stack, { transform: [0, 1, 1, 0, 0, 0] });
    expect([rectsOf(swapped.images()), swapped.pyramid.reslicing]).toEqual([[box(0, 0, 10, 20)], undefined]);
    const { images, pyramid, scene } = await openedImage(stack, { transform: [1, 0, 1, 1, 0, 0] });
    expect(rectsOf(images())[0]).toMatchObject({ x0: 0, y0: 0, x1: 30 });
    expect([pyramid.array(0).dtype, pyramid.dtype]).toEqual(["float32", "uint16"]);
    expect(scene.dimensions[0]).toMatchObject({ size: 5, scale: 4, translation: 2 });
    expect((await scene.samples())[0].shape).toEqual([5, 10, 20]);
  });

  test("is resliced in pixels of about its own size, wherever it lies, and in no finer steps of time", async () => {
    const { pyramid } = await openedImage(
      { axes: "tyx", shape: [3, 10, 20] },
      { transform: [1, 0, 0.75, 1, 500, 300] },
    );
    const { nativeLevel } = pyramid.reslicing;
    // A step down also goes 0.75 across, so it passes 1.25 pixels.
    expect(rounded(pyramid.image.levels[nativeLevel])).toMatchObject({
      scale: [1, 0.8, 1],
      translation: [0, 300.4, 500.5],
    });
    expect([pyramid.array(nativeLevel).shape, pyramid.shape]).toEqual([
      [3, 13, 28],
      [3, 400, 880],
    ]);
  });

  test("opens on 1,500 chunks or 256 MiB of its coarsest level, where that is over twice as large", async () => {
    const areaOf = async (side, chunk, channels, levels = 1) => {
      const { pyramid } = await openedImage({ shape: [side, side], levels, scale: { x: 3 } });
      return affordableArea(pyramid, arrayOf([side, side], [chunk, chunk]), channels);
    };
    expect(await areaOf(5400, 100, 1)).toBeUndefined();
    expect(await areaOf(5500, 100, 1)).toEqual({ area: 3 * 1500 * 100 ** 2, width: 5500, height: 5500 });
    expect(await areaOf(11_000, 100, 2, 2)).toEqual({ area: 12 * 750 * 100 ** 2, width: 5500, height: 5500 });
    expect((await areaOf(40_000, 1024, 1)).area).toBe(3 * 128 * 1024 ** 2);
  });
});

describe("a well", () => {
  const field = (more) => storedImage({ shape: [50, 100], ...more });

  test("has its fields at their translations, or on a grid on request", async () => {
    const fields = [0.5, 300.5].map((x) => field({ translation: { x, y: 20.5 } }));
    const { scene, images } = await opened(wellDataset(fields));
    expect(rectsOf(images())).toEqual([box(0, 20, 100, 70), box(300, 20, 400, 70)]);
    expect(scene.bounds(requestFor())).toEqual(box(0, 20, 400, 70));
    expect(await scene.locate(requestFor(), "1")).toEqual(box(300, 20, 400, 70));
    expect(rectsOf(scene.select(requestFor(), box(150, 0, 310, 30), 1)[0].images)).toEqual([box(300, 20, 400, 70)]);
    expect(rectsOf(images(requestFor({ layout: "grid", columns: 1 })))).toEqual([
      box(0, 0, 100, 50),
      box(0, 51, 100, 101),
    ]);
  });

  test("asks the stage where fields without translations lie", async () => {
    const dataset = wellDataset([field({ unit: "micrometer" }), field({ unit: "micrometer" })]);
    dataset.stagePositions = async () => new Map([0, 1].map((i) => [`${i}`, { x: 2, y: i, unit: "millimeter" }]));
    expect(rectsOf((await opened(dataset)).images())).toEqual([box(2000, 0, 2100, 50), box(2000, 1000, 2100, 1050)]);
  });

  test("draws a field in another unit at its true size", async () => {
    const fields = [field({ unit: "micrometer" }), field({ unit: "nanometer", scale: { x: 500, y: 500 } })];
    const { images } = await opened(wellDataset(fields));
    expect(rectsOf(images())).toEqual([box(0, 0, 100, 50), box(101, 0, 151, 25)]);
    const inMillimetres = [fields[0], field({ unit: "millimeter", scale: { x: 0.001, y: 0.001 } })];
    expect(rectsOf((await opened(wellDataset(inMillimetres))).images())[1]).toEqual(box(101, 0, 201, 50));
  });

  test("shrinks a deep section to the field's place", async () => {
    const { images } = await opened(wellDataset([field({ axes: "zyx", shape: [200, 50, 100] })]));
    expect(rectsOf(images(fromTheSide))).toEqual([box(37.5, 0, 62.5, 50)]);
  });

  test("marks a missing field, keeps the others' places, and finds it on a retry", async () => {
    const { scene, dataset, images, codes } = await opened(wellDataset([undefined, field()]));
    const [group] = scene.select(requestFor(), box(0, 0, 999, 999), 1);
    expect([group.failed, rectsOf(group.images)]).toEqual([[box(0, 0, 100, 50)], [box(101, 0, 201, 50)]]);
    expect(codes()).toEqual(["image_not_found"]);
    dataset.answers.set("image 0", field().image);
    scene.forgetFailures();
    await group.well.resolve((task) => task());
    expect(images().map(({ pyramid }) => pyramid.path)).toEqual(["0", "1"]);
  });

  test("shows one acquisition at a time, and finds a field in any", async () => {
    const { scene, images } = await opened(wellDataset([4, 2, 2].map((acquisition) => ({ ...field(), acquisition }))));
    const request = requestFor({ acquisition: 2 });
    expect(images(request).map(({ pyramid }) => [pyramid.path, pyramid.acquisition].join())).toEqual(["1,2", "2,2"]);
    expect([scene.acquisitions(), scene.fullestWell(4).length]).toEqual([[4, 2], 1]);
    expect((await scene.samples(2)).map(({ path }) => path)).toEqual(["1", "2"]);
    expect(await scene.locate(request, "0")).toEqual(box(0, 0, 100, 50));
  });
});

describe("a space", () => {
  /** Each image is scaled by 2 in y and x, and then moved by its shift. */
  function spaceOf(images, shifts) {
    const [{ image }] = Object.values(images);
    const paths = Object.keys(images);
    const scale = image.axes.map(({ name }) => ("xy".includes(name) ? 2 : 1));
    const edges = paths.map((input, i) => {
      const mapping = scaleThenShift(scale, shifts[i]);
      return { input, output: "world", forward: { mapping }, backward: { mapping: invertAffine(mapping) } };
    });
    const systems = [...paths, "world"].map((name) => ({ name, axes: image.axes }));
    return {
      systems,
      edges,
      images: paths.map((path) => ({ path, system: path })),
      choices: [],
      defaultSystem: "world",
    };
  }
  function openSpace(images, shiftsAt, options) {
    const spaceAt = (time) => spaceOf(images, shiftsAt(time));
    const root = { kind: "collection", space: spaceAt(0), spaceAt: shiftsAt.length > 0 ? spaceAt : undefined };
    return opened({ ...memoryDataset(root, images), space: async () => root.space }, options);
  }
  const section = storedImage({ axes: "zyx", shape: [1, 10, 10], translation: { x: 0.5, y: 0.5 } });
  const threeSections = (options) =>
    openSpace(
      { a: section, b: section, c: section },
      () => [
        [10, 0, 0],
        [25, 5, 100],
        [15, 0, 0],
      ],
      options,
    );

  test("places each image by its transformation, the last on top", async () => {
    const { scene, images } = await threeSections();
    expect(images().map(({ pyramid }) => pyramid.path)).toEqual(["a", "b", "c"]);
    expect(await scene.locate(requestFor(), "b")).toEqual(box(100, 5, 120, 25));
    expect(scene.bounds(requestFor())).toEqual(box(0, 0, 120, 25));
    expect(rectsOf(scene.select(requestFor(), box(50, 0, 110, 10), 1)[0].images)).toEqual([box(100, 5, 120, 25)]);
  });

  test("counts a stack of sections in its smallest step, with each section at its own depth only", async () => {
    const { scene, images } = await threeSections();
    expect(scene.dimensions[0]).toMatchObject({ role: "z", size: 4, scale: 5, translation: 10 });
    expect(scene.dimensions[2]).toMatchObject({ role: "x", size: 60, scale: 2, translation: 1 });
    expect(images().map(({ pyramid }) => pyramid.bounded)).toEqual([true, true, true]);
  });

  test("counts z in the finest step of any image, and is sampled first in the image with the most channels", async () => {
    const stackOf = (channels, z) => storedImage({ axes: "czyx", shape: [channels, 3, 4, 4], scale: { z } });
    const { scene } = await openSpace({ a: stackOf(1, 6), b: stackOf(2, 2) }, () => Array(2).fill([0, 1, 0, 0]));
    expect(scene.dimensions[0]).toMatchObject({ name: "z", size: 7, scale: 2, translation: 1 });
    expect((await scene.samples()).map(({ path }) => path)).toEqual(["b", "a"]);
  });

  test("falls back on its default system, and says so", async () => {
    const { scene, codes } = await threeSections({ coordinateSystem: "atlas" });
    expect([scene.systems.chosen, codes()]).toEqual(["world", ["coordinate_system_not_found"]]);
  });

  test("follows an image that moves, within bounds that hold its whole way", async () => {
    const series = storedImage({ axes: "tyx", shape: [5, 10, 10], translation: { x: 0.5, y: 0.5 } });
    const { scene, images } = await openSpace({ a: series }, (time) => [[0, 0, 100 * time]]);
    expect(rectsOf(images(requestFor({ plane: planeAt({ t: 3 }) })))).toEqual([box(300, 0, 320, 20)]);
    expect(scene.bounds(requestFor())).toEqual(box(0, 0, 420, 20));
  });
});
