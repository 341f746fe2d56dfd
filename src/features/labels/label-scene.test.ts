import { expect, test } from "vitest";
import { box, imageOf, planeAt, rounded, storedImage } from "../../../e2e/support/small-images";
import { EVERYWHERE, opened, requestFor, rowOfWells } from "../../../e2e/support/small-scenes";
import { axisLink, LabelScene, labelPlane, placeLabels } from "./label-scene";

/** The image's first pixel is centred on (100, 50) µm, and the scene shows it twice as large and 1000 to the right. */
function placeOf(labels, shape) {
  const image = imageOf({ unit: "micrometer", translation: { x: 100, y: 50 } });
  const placed = { pyramid: { image }, transform: { sx: 2, sy: 2, tx: 1000, ty: 0 } };
  return rounded(placeLabels(placed, { image: imageOf({ unit: "micrometer", ...labels }), shape }, planeAt()).rect);
}

test("labels on the image's own grid cover just what it does, in whatever unit they are", () => {
  expect(placeOf({ translation: { x: 100, y: 50 } }, [8, 8])).toEqual(box(1199, 99, 1215, 115));
  const inNanometres = { unit: "nanometer", scale: { x: 1000, y: 1000 }, translation: { x: 1e5, y: 5e4 } };
  expect(placeOf(inNanometres, [8, 8])).toEqual(box(1199, 99, 1215, 115));
});

test("coarser labels share the image's corner if they have its translation, and else keep their own", () => {
  expect(placeOf({ scale: { x: 4, y: 2 }, translation: { x: 100, y: 50 } }, [4, 2])).toEqual(box(1199, 99, 1215, 115));
  expect(placeOf({ scale: { x: 4, y: 2 }, translation: { x: 103, y: 50.5 } }, [4, 2])).toEqual(
    box(1202, 99, 1218, 115),
  );
});

const image = imageOf({ axes: "tczyx", unit: "micrometer", units: { t: "second" }, scale: { t: 30 } });
const labels = imageOf({ axes: "tzyx", unit: "nanometer", units: { t: "minute" }, scale: { z: 3000 } });

test("an index is linked to the one that covers it, across units of length and of time", () => {
  const depth = axisLink(image, labels, 1);
  expect([depth.axis, [0, 2, 3, 5, 6].map(depth.toLabels), [0, 1].map(depth.toImage)]).toEqual([
    2,
    [0, 0, 1, 1, 2],
    [1, 4],
  ]);
  expect([0, 1, 2, 3].map(axisLink(image, labels, 0).toLabels)).toEqual([0, 0, 1, 1]);
  expect(axisLink(imageOf(), labels, 1)).toBeUndefined();
});

test("the labels' plane lies where the image's does, also where that is counted on a shared grid", () => {
  expect(labelPlane(image, labels, planeAt({ t: 2, z: 7 })).position).toMatchObject({ t: 1, z: 2 });
  const grid = { z: { name: "depth", role: "z", unit: "micrometer", scale: 2, translation: 4 } };
  const plane = labelPlane(image, labels, planeAt({ depth: 3 }, { grid }));
  expect([plane.position.z, plane.grid]).toEqual([3, undefined]);
});

test("labels are projected by their maximum, over the planes that they share with the range", () => {
  const projected = (own, from, to) =>
    labelPlane(image, own, planeAt({}, { projection: { axis: "z", from, to, mode: "mean" } })).projection;
  expect(projected(labels, 3, 9)).toEqual({ axis: "z", from: 1, to: 3, mode: "max" });
  const deeper = imageOf({ axes: "zyx", unit: "micrometer", translation: { z: 5 } });
  expect(projected(deeper, 2, 7)).toMatchObject({ from: 0, to: 2 });
  expect(projected(deeper, 0, 3)).toMatchObject({ from: -2, to: -2 });
});

test("labels are sought only for fields that are confirmed, and large enough on a crowded plate", async () => {
  const { scene } = await opened(rowOfWells(() => [storedImage()]));
  const known = { "A/1/0": { image: imageOf(), shape: [8, 8] }, "A/2/0": null };
  const source = { labelsOf: ({ path }) => known[path], job: ({ path }) => ({ key: `labels of ${path}` }) };
  const groups = new LabelScene(scene, source).select(requestFor(), EVERYWHERE, 100);
  const states = groups.map(({ images, jobs }) =>
    [images.length, ...jobs.map(({ key }) => key.split(":").at(-1))].join(),
  );
  expect([0, 1, 2, 6].map((i) => states[i])).toEqual(["1", "0", "0,labels of A/3/0", "0,listing"]);
  const crowded = await opened(rowOfWells(() => Array(9).fill(storedImage({ shape: [32, 32] }))));
  const wellsAt = (pixel) => new LabelScene(crowded.scene, source).select(requestFor(), EVERYWHERE, pixel).length;
  expect([wellsAt(1), wellsAt(1.05)]).toEqual([13, 0]);
});
