import { expect, test } from "vitest";
import { imageDataset } from "../../../e2e/support/memory-dataset";
import { storedImage } from "../../../e2e/support/small-images";
import { smallViewer } from "../../../e2e/support/small-viewer";
import { applyDefinition, currentDefinition, resetLayer } from "./settings";

const rendering = { channels: { 0: { color: "#00ff00", window: [1, 9] }, 1: { color: "#0000ff", window: [2, 8] } } };
const open = () => smallViewer(imageDataset(storedImage({ axes: "czyx", shape: [2, 5, 8, 8], rendering })));

test("one viewer's settings give another the same channels and plane, until it is reset", async () => {
  const [from, to] = [await open(), await open()];
  const stored = to.state().layers[0].channels;
  from.session.update({ position: { z: 4 }, layers: [{ channels: { 1: { window: [3, 4], visible: false } } }] });
  applyDefinition(to.session, 0, currentDefinition(from.session, 0));
  expect(to.state()).toMatchObject({ position: { z: 4 }, layers: [{ channels: from.state().layers[0].channels }] });
  resetLayer(to.session, 0);
  expect(to.state().layers[0].channels).toEqual(stored);
});

test("a colour takes the place of a lookup table; a window alone leaves it", async () => {
  const { session, state } = await open();
  session.update({ layers: [{ channels: { 0: { lut: "fire" }, 1: { lut: "fire" } } }] });
  applyDefinition(session, 0, { channels: { 0: { color: "#ff0000" }, 1: { window: [0, 1] } } });
  expect(Object.values(state().layers[0].channels).map(({ lut }) => lut ?? null)).toEqual([null, "fire"]);
});
