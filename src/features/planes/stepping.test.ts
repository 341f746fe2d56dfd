import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { storedImage } from "../../../e2e/support/small-images";
import { press, smallViewer } from "../../../e2e/support/small-viewer";
import { moveCrosshair } from "./planes";
import { stepByKey, stepByWheel } from "./stepping";

const stack = () => imageDataset(storedImage({ axes: "tzyx", shape: [3, 5, 8, 8], scale: { z: 4 } }));

test("brackets and the wheel step through depth, and commas through time, as far as they go", async () => {
  const { session, state } = await smallViewer(stack());
  for (const key of "]]]...,") stepByKey(session, press(key));
  expect(state().position).toEqual({ t: 1, z: 4 });
  const onWheel = stepByWheel(session);
  for (const pixels of [-30, -30, -30]) onWheel(pixels);
  expect(state().position.z).toBe(3);
});

test("under a projection, a step moves the whole range", async () => {
  const { session, state } = await smallViewer(stack(), { projection: { axis: "z", from: 1, to: 3 } });
  for (const key of "]]") stepByKey(session, press(key));
  expect(state().projection).toMatchObject({ from: 2, to: 4 });
});

test("a point in a side pane moves the crosshair to the voxel that holds it", async () => {
  const { session, state, layout } = await smallViewer(stack(), { threePlanes: true });
  moveCrosshair(session, layout().panes[1], [5.6, 13.9]);
  expect(state().position).toEqual({ t: 0, x: 6, y: 4, z: 3 });
});
