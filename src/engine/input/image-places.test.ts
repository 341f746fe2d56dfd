import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { rounded, storedImage } from "../../../e2e/support/small-images";
import { smallPlate, smallViewer } from "../../../e2e/support/small-viewer";
import { imageToWorld } from "./image-places";

test("a field's pixels lead to its place on the plate, as long as it is shown", async () => {
  const core = await smallViewer(smallPlate());
  const [layer] = core.session.layers;
  expect(rounded(await imageToWorld(core, layer, "B/3/1"))).toEqual({ sx: 1, sy: 1, tx: 262, ty: 106 });
  core.session.update({ plate: { wells: ["B/3"] } });
  expect(rounded(await imageToWorld(core, layer, "B/3/1"))).toEqual({ sx: 1, sy: 1, tx: 50, ty: 0 });
  await expect(imageToWorld(core, layer, "A/1/0")).rejects.toMatchObject({ code: "path_not_found" });
});

test("a second layer's pixels lead into the first one's unit, from their corner", async () => {
  const images = ["micrometer", "millimeter"].map((unit) => imageDataset(storedImage({ unit, scale: { x: 2, y: 4 } })));
  const core = await smallViewer(images);
  expect(rounded(await imageToWorld(core, core.session.layers[1], ""))).toEqual({
    sx: 2000,
    sy: 4000,
    tx: -1000,
    ty: -2000,
  });
});

test("a layer's transform is part of the way, and one that exchanges the axes is refused", async () => {
  const wayUnder = async (transform) => {
    const core = await smallViewer(imageDataset(storedImage({ scale: { x: 0.5, y: 0.5 } })), {
      layers: [{ transform }],
    });
    return rounded(await imageToWorld(core, core.session.layers[0], ""));
  };
  expect(await wayUnder([-2, 0, 0, 3, 10, 20])).toEqual({ sx: -2, sy: 3, tx: 10, ty: 20 });
  await expect(wayUnder([0, 1, -1, 0, 0, 0])).rejects.toMatchObject({ code: "region_resliced" });
  await expect(wayUnder([0, 1, 1, 0, 0, 0])).rejects.toMatchObject({ code: "region_resliced" });
  await expect(wayUnder([1, 1, 0, 1, 0, 0])).rejects.toMatchObject({ code: "region_resliced" });
});
