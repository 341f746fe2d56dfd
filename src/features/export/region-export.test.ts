import { expect, test } from "vitest";
import { memoryDataset, wellDataset } from "../../../e2e/support/memory-dataset";
import { box, storedImage } from "../../../e2e/support/small-images";
import { smallPlate, smallViewer } from "../../../e2e/support/small-viewer";
import { planRegion, regionSource, shownRanges } from "./region-export";

const STACK = { axes: "czyx", shape: [2, 6, 16, 16], levels: 2, translation: { x: 0.5, y: 0.5 } };

function labelledStack() {
  const image = storedImage(STACK);
  const cells = storedImage({ ...STACK, axes: "zyx", shape: [6, 16, 16] });
  const dataset = memoryDataset({ kind: "image", image: image.image }, { "": image, "labels/cells": cells });
  return { ...dataset, labels: async () => [{ name: "cells", path: "labels/cells" }] };
}

async function select(dataset, rect, view) {
  const viewer = await smallViewer(dataset, view);
  const core = { ...viewer, stage: { layout: viewer.layout() } };
  const source = await regionSource(core, rect);
  const plan = async (level = 0, ranges = shownRanges(source)) =>
    (await planRegion(core, source, level, ranges)).region;
  return { source, plan };
}

const cut = ({ from, to }) => [from.join(), to.join()];

test("a region has whole pixels, every channel and the plane on show, of image and labels alike", async () => {
  const { plan } = await select(labelledStack(), box(2.5, 4, 7.2, 9), { position: { z: 4 } });
  const { image, labels, rendering } = await plan();
  expect(cut(image)).toEqual(["0,4,4,2", "2,5,9,8"]);
  expect(cut(labels[0].crop)).toEqual(["4,4,2", "5,9,8"]);
  expect(rendering.position.z).toBe(0);
});

test("a range includes both its ends, at a coarser level too", async () => {
  const { plan } = await select(labelledStack(), box(2.5, 4, 7.2, 9), { position: { z: 2 } });
  const { image, labels, rendering } = await plan(1, { z: [1, 3] });
  expect(cut(image)).toEqual(["0,1,2,1", "2,4,5,4"]);
  expect([labels[0].crop.level, ...cut(labels[0].crop)]).toEqual([1, "1,2,1", "4,5,4"]);
  expect(rendering.position.z).toBe(1);
});

test("what is projected is offered as the range", async () => {
  const projection = { axis: "z", from: 1, to: 4, mode: "max" };
  expect(shownRanges((await select(labelledStack(), box(0, 0, 4, 4), { projection })).source)).toEqual({ z: [1, 4] });
});

test("of a turned layer, the stored pixels are cut, with their own scale and labels", async () => {
  const view = { position: { z: 0 }, layers: [{ transform: [0, 2, -2, 0, 0, 0] }] };
  const { image, labels } = await (await select(labelledStack(), box(-18, 4, -8, 16), view)).plan();
  expect(cut(image)).toEqual(["0,0,4,2", "2,1,9,8"]);
  expect(cut(labels[0].crop)).toEqual(["0,4,2", "1,9,8"]);
  expect(image.image.levels[0].scale).toEqual([1, 1, 1, 1]);
});

test("of two fields, the one with more of the rectangle is taken", async () => {
  const { source, plan } = await select(smallPlate(), box(40, 10, 80, 20));
  expect([source.placed.pyramid.path, source.others]).toEqual(["A/1/1", 1]);
  expect(cut((await plan()).image)).toEqual(["10,0", "20,30"]);
});

test("a field that ends before the plane on show is refused, and no other plane takes its place", async () => {
  const field = (depth, x) => storedImage({ axes: "zyx", shape: [depth, 8, 8], translation: { x: x + 0.5, y: 0.5 } });
  const viewer = await smallViewer(wellDataset([field(6, 0), field(2, 8)]), { position: { z: 4 } });
  const core = { ...viewer, stage: { layout: viewer.layout() } };
  const source = await regionSource(
    core,
    await viewer.session.layers[0].content.scene.locate(core.stage.layout.views[0].view.request, "1"),
  );
  expect([source.placed.pyramid.path, shownRanges(source)]).toEqual(["1", { z: [4, 4] }]);
  expect((await planRegion(core, source, 0, shownRanges(source))).refusal).toMatch(/holds no pixels/);
});
