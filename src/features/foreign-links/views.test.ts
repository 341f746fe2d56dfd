import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { rounded, storedImage } from "../../../e2e/support/small-images";
import { smallPlate, smallViewer } from "../../../e2e/support/small-viewer";
import { landNeuroglancerView } from "./neuroglancer-view";
import { landVizarrView } from "./vizarr-view";

const stack = () =>
  imageDataset(
    storedImage({
      axes: "zyx",
      shape: [10, 40, 40],
      unit: "micrometer",
      scale: { z: 2, y: 0.5, x: 0.5 },
      translation: { x: 100 },
    }),
  );
const dimensions = { x: [2.5e-7, "m"], y: [2.5e-7, "m"], z: [2e-6, "m"] };

test("Neuroglancer's position and zoom count steps of its own dimensions", async () => {
  const { session } = await smallViewer(stack());
  const view = landNeuroglancerView(session, { dimensions, position: [420, 30, 3.6], crossSectionScale: 4 });
  expect(rounded(view)).toEqual({ position: { z: 4 }, camera: { center: [105, 7.5], scale: 1 } });
  expect(() => landNeuroglancerView(session, { dimensions, position: [20, 30, 3] })).toThrow("outside the data");
});

test("vizarr's view of an image is in pixels, where its first level states no transformation", async () => {
  const { session } = await smallViewer(stack());
  const view = await landVizarrView(session, { target: [10, 30], scale: 2 });
  expect(rounded(view)).toEqual({ camera: { center: [104.75, 14.75], scale: 1 } });
  await expect(landVizarrView(session, { target: [41, 30], scale: 2 })).rejects.toThrow("outside the data");
});

test("a pixel of vizarr's plate, which has one field to a well and gaps of five, is that pixel of ours", async () => {
  const { session } = await smallViewer(smallPlate());
  const view = await landVizarrView(session, { target: [2 * 55 + 10, 105 + 30], scale: 0.1 });
  expect(rounded(view)).toEqual({ camera: { center: [2 * 106 + 10, 106 + 30], scale: 0.1 } });
});
