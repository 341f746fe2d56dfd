import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { storedImage } from "../../../e2e/support/small-images";
import { smallPlate, smallViewer } from "../../../e2e/support/small-viewer";
import { scaleBar } from "../../model/units";
import { lengthUnit, scaleBarOf } from "./scale-bar";

test("over a well that is drawn at a quarter of its size, a screen pixel is four times as long", async () => {
  const { session } = await smallViewer(smallPlate());
  const camera = { center: [10, 10], scale: 0.5 };
  expect(scaleBarOf(session, camera, 1000)).toEqual(scaleBar(0.5, "micrometer", 140));
  session.regionsAt = () => [{ magnification: 1 }, { magnification: 0.25 }];
  expect(scaleBarOf(session, camera, 300)).toEqual(scaleBar(2, "micrometer", 100));
});

test.each([
  [{}, undefined],
  [{ scale: { x: 0.5, y: 0.5 } }, "units"],
  [{ unit: "unit" }, "units"],
  [{ unit: "nanometer" }, "nanometer"],
])("lengths of an image with %j are in %s", async (description, unit) => {
  expect(lengthUnit((await smallViewer(imageDataset(storedImage(description)))).session)).toBe(unit);
});
