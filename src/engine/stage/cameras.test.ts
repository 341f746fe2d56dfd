import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { rounded, storedImage } from "../../../e2e/support/small-images";
import { smallViewer } from "../../../e2e/support/small-viewer";
import { pointInWorld, toPick } from "./pick";

const opensAt = async (rendering) => {
  const image = { shape: [100, 200], levels: 3, scale: { x: 2, y: 2 }, translation: { x: 1, y: 1 }, rendering };
  return rounded((await smallViewer(imageDataset(storedImage(image)))).state().camera);
};

test.each([
  [{}, { center: [200, 100], scale: 1 }],
  [{ level: 2 }, { center: [200, 100], scale: 8 }],
  [{ region: { x: [10, 49], y: [0, 9] } }, { center: [60, 10], scale: 0.2 }],
  [{ region: { x: [500, 600], y: [50, 900] } }, { center: [200, 150], scale: 1 }],
])("an image whose settings say %j opens at %j", async (rendering, camera) => {
  expect(await opensAt(rendering)).toEqual(camera);
});

test("a point of the canvas is counted from its own pane", () => {
  const pane = { camera: { center: [10, 20], scale: 2 }, rect: { x0: 100, y0: 50, x1: 200, y1: 90 } };
  expect(pointInWorld(pane, [160, 60])).toEqual([30, 0]);
});

test("a pick gives 64-bit values as text", () => {
  const probe = {
    layer: 0,
    placed: { pyramid: { path: "" } },
    level: 0,
    index: {},
    values: { 0: 2n ** 60n + 1n, 1: 5 },
  };
  expect(toPick(probe).values).toEqual({ 0: "1152921504606846977", 1: 5 });
});
