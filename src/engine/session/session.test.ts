import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { box, rounded, storedImage } from "../../../e2e/support/small-images";
import { addressOf, smallPlate, smallViewer } from "../../../e2e/support/small-viewer";

const stack = (more) =>
  imageDataset(storedImage({ axes: "tczyx", shape: [3, 2, 5, 10, 40], translation: { x: 0.5, y: 0.5 }, ...more }));
const RULER = { from: [1, 2], to: [3, 4] };
const CAMERA = { center: [7, 3], scale: 0.5 };

test("an image opens fitted, on its middle plane and first time point, and stays fitted until it is moved", async () => {
  const { session, state } = await smallViewer(stack());
  expect(state()).toMatchObject({ camera: { center: [20, 5], scale: 0.1 }, position: { t: 0, z: 2 }, ruler: null });
  session.resize([200, 200]);
  expect(state().camera.scale).toBe(0.2);
  session.update({ camera: CAMERA });
  session.resize([400, 200]);
  expect(state().camera).toEqual(CAMERA);
});

test("a view is held to what the data allows", async () => {
  const { session, state } = await smallViewer(stack(), { position: { z: 99, t: -4, q: 1 }, sideBySide: true });
  expect([state().position, state().sideBySide]).toEqual([{ t: 0, z: 4 }, false]);
  session.setState({ projection: { axis: "z", from: 9, to: 1 }, playback: { axis: "z" }, ruler: { from: [0, 0] } });
  expect(state()).toMatchObject({ projection: { from: 1, to: 4, mode: "max" }, playback: null, ruler: null });
  session.setState({
    projection: { axis: "x" },
    playback: { axis: "t" },
    layers: [{ channels: { 2: { visible: true } } }],
  });
  expect(state()).toMatchObject({ projection: null, playback: { axis: "t", fps: 10 } });
  expect(Object.keys(state().layers[0].channels)).toEqual(["0", "1"]);
});

test("world coordinates go when the world becomes another, and only then", async () => {
  const { session, state } = await smallViewer(stack(), { camera: CAMERA, ruler: RULER });
  session.update({ position: { z: 1 }, layers: [{ opacity: 0.5 }] });
  expect(state()).toMatchObject({ camera: CAMERA, ruler: RULER });
  session.update({ plane: "xz" });
  expect(state()).toMatchObject({ camera: { center: [20, 2] }, ruler: null });
});

test("another source takes nothing over from the last", async () => {
  const { session, state } = await smallViewer(stack(), { position: { z: 1 }, layers: [{ opacity: 0.5 }] });
  session.update({ layers: [{ source: addressOf(stack()) }] });
  await session.whenOpen();
  expect([state().position.z, state().layers[0].opacity]).toEqual([2, 1]);
});

test("when cells change size, the same wells stay in view", async () => {
  const { session, state } = await smallViewer(smallPlate(), { camera: { center: [262, 156], scale: 1 } });
  session.update({ plate: { layout: "grid", columns: 1 } });
  const ratio = session.regionsIn("plate")[0].cellSide / 100;
  expect(ratio).toBeGreaterThanOrEqual(2);
  expect(rounded(state().camera)).toEqual(rounded({ center: [262 * ratio, 156 * ratio], scale: ratio }));
});

test("undo and redo go through the layers' settings, and leave the camera", async () => {
  const { session, state } = await smallViewer(stack());
  session.update({ layers: [{ opacity: 0.5 }] });
  session.editLayer(session.layers[0], "labels", () => ({ labels: { cells: { source: "a" } } }));
  session.update({ camera: CAMERA });
  expect(state().layers[0].labels.cells).toMatchObject({ visible: true, opacity: 0.5 });
  session.undo();
  expect([state().layers[0].labels, state().layers[0].opacity]).toEqual([{}, 0.5]);
  session.undo();
  expect([state().layers[0].opacity, state().camera]).toEqual([1, CAMERA]);
  session.redo();
  expect(state().layers[0].opacity).toBe(0.5);
});

test("regions nest from the plate to the field, and a gap belongs to the nearer well", async () => {
  const { session } = await smallViewer(smallPlate());
  const names = (point) => session.regionsAt(point).map(({ kind, path, name }) => `${kind} ${path} ${name}`);
  expect(names([280, 120])).toEqual(["plate  memory", "well B/3 B3", "field B/3/1 Field 1"]);
  expect([names([102, 50]).at(-1), names([104, 50]).at(-1)]).toEqual(["well A/1 A1", "well A/2 A2"]);
  expect(names([900, 50])).toEqual(["plate  memory"]);
  const fields = session.regionsIn("field", box(90, 0, 120, 10));
  expect(rounded(fields.map(({ path, rect }) => [path, rect]))).toEqual([
    ["A/1/1", box(50, 0, 100, 100)],
    ["A/2/0", box(106, 0, 156, 100)],
  ]);
});

test("a feature loads once for a layer, again only after a failure, and closes with the layer", async () => {
  const { session } = await smallViewer(stack());
  const [layer] = session.layers;
  const log = [];
  const feature = {
    name: "test",
    async load() {
      if (log.push("load") === 1) throw new Error("No script.");
      return { close: () => log.push("close") };
    },
  };
  expect([await layer.features.load(feature), await layer.features.load(feature)]).toEqual([undefined, undefined]);
  expect(session.problems.list()[0].message).toContain("No script");
  session.retry();
  expect(await layer.features.load(feature)).toBe(await layer.features.load(feature));
  await session.open([]);
  expect(log).toEqual(["load", "load", "close"]);
});
