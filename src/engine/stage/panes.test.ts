import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { box, rounded, storedImage } from "../../../e2e/support/small-images";
import { smallViewer } from "../../../e2e/support/small-viewer";
import { frameOf } from "./frame-of";
import { Palette } from "./palette";
import { crosshairIn, worldBounds } from "./panes";
import { pointInWorld } from "./pick";
import { scaleBarOf } from "./scale-bar";

const image = (more) => imageDataset(storedImage({ shape: [10, 20], translation: { x: 0.5, y: 0.5 }, ...more }));
const CAMERA = { center: [8, 4], scale: 0.5 };

test("a second layer is brought into the first one's unit", async () => {
  const sources = [image({ unit: "micrometer" }), image({ unit: "millimeter" })];
  const { session, state, layout } = await smallViewer(sources, { camera: CAMERA });
  expect(rounded(worldBounds(state(), session.layers))).toEqual(box(0, 0, 20_000, 10_000));
  const { unitFactor, view } = layout().views[1];
  expect(rounded({ unitFactor, ...view.camera })).toEqual({ unitFactor: 1000, center: [0.008, 0.004], scale: 0.0005 });
  expect(scaleBarOf(session, CAMERA, 400)).toEqual({ label: "50 µm", pixels: 100 });
});

test("side by side, each layer has a pane with the one camera, and a hidden layer has no view", async () => {
  const view = { camera: CAMERA, sideBySide: true, layers: [{ visible: false }] };
  const { panes, views } = (await smallViewer([image(), image()], view)).layout();
  expect(panes.map(({ rect }) => rect)).toEqual([box(0, 0, 198, 200), box(202, 0, 400, 200)]);
  expect(views.map(({ layer, pane }) => [layer, panes.indexOf(pane)])).toEqual([[1, 1]]);
  expect(pointInWorld(panes[1], [311, 80])).toEqual([13, -6]);
});

test("three planes meet at the middle of the position's voxel", async () => {
  const stack = image({ axes: "zyx", shape: [6, 10, 20], scale: { z: 3 }, translation: { z: 1.5, x: 0.5, y: 0.5 } });
  const view = { camera: CAMERA, threePlanes: true, position: { x: 7, y: 2, z: 4 } };
  const { panes } = (await smallViewer(stack, view)).layout();
  expect(panes.map(({ anchor, plane }) => crosshairIn(anchor, plane))).toEqual([
    [7.5, 2.5],
    [7.5, 13.5],
    [13.5, 2.5],
  ]);
  expect(panes.map(({ camera }) => camera.center)).toEqual([
    [8, 4],
    [8, 9],
    [9, 4],
  ]);
});

test("a frame has the settings of the state that it is made for, which need not be the one on screen", async () => {
  const channels = { 0: { color: "#ff0000", window: [0, 9] }, 1: { color: "#00ff00", window: [1, 8], visible: false } };
  const { session, layout } = await smallViewer(image({ axes: "cyx", shape: [2, 10, 20] }), { layers: [{ channels }] });
  const shown = layout();
  const other = { ...shown.state.layers[0], opacity: 0.25, blending: "cover", colorModel: "greyscale" };
  const views = shown.views.map((view) => ({ ...view, list: { marks: { count: 0 } } }));
  const imageIn = (state) => frameOf({ ...shown, state, views, pixelRatio: 1.5 }, session, new Palette(() => {}), []);
  expect(imageIn(shown.state)).toMatchObject({ width: 600, height: 300, images: [{ opacity: 1, covers: false }] });
  expect([...imageIn(shown.state).images[0].styles]).toMatchObject([[0, channels[0]]]);
  const [drawn] = imageIn({ ...shown.state, layers: [other] }).images;
  expect([drawn.opacity, drawn.covers, drawn.styles.get(0).color]).toEqual([0.25, true, "#ffffff"]);
});
