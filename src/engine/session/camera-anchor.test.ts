import { expect, test, vi } from "vitest";
import { plateDataset } from "../../../e2e/support/memory-dataset";
import { asJson } from "../../../e2e/support/property";
import { storedImage } from "../../../e2e/support/small-images";
import { manyPlates, screenDataset, stainedPlate } from "../../../e2e/support/small-screens";
import { smallViewer } from "../../../e2e/support/small-viewer";

const placeOf = ({ session, state }) => session.regionsAt(state().camera.center).at(-1)?.path;

async function linkTo(plates, path, patch = {}) {
  const viewer = await smallViewer(screenDataset(plates));
  await viewer.navigation.focus(path);
  viewer.session.update(patch);
  const { layers, ...view } = asJson(viewer.state());
  return { ...view, layers: layers.map(({ source: _, ...layer }) => layer) };
}

/** Opens the link, and then the plate under its camera. */
async function follow(plates, link) {
  const viewer = await smallViewer(screenDataset(plates), link);
  const { scene } = viewer.session.layers[0].content;
  const name = viewer.session.regionsAt(viewer.state().camera.center)[0]?.path;
  await scene.locate({ plane: { horizontal: "x", vertical: "y" }, options: viewer.state().plate }, name ?? "");
  return viewer;
}

test("a link shows the same field after the list has grown, or with another first plate", async () => {
  const link = await linkTo(manyPlates(6), "P5/B/2/0");
  expect((await follow(manyPlates(6), link)).state().camera).toEqual(link.camera);
  expect(placeOf(await follow(manyPlates(12), link))).toBe("P5/B/2/0");
  const other = await follow({ tall: stainedPlate({ rows: 8, columns: 2, scale: 7 }), ...manyPlates(6) }, link);
  expect(placeOf(other)).toBe("P5/B/2/0");
  expect(other.navigation.entered().map(({ path }) => path)).toEqual(["P5", "P5/B/2"]);
});

test("a link to a plate that has left the list says so, and shows everything", async () => {
  const viewer = await follow(manyPlates(4), await linkTo(manyPlates(6), "P5/B/2/0"));
  expect(viewer.session.problems.list().map(({ code, path }) => [code, path])).toEqual([["path_not_found", "P5"]]);
  expect(viewer.session.fitting).toBe(true);
});

test("sorting keeps the well in view, and a camera without an anchor is taken as it is", async () => {
  const viewer = await smallViewer(screenDataset(manyPlates(6)));
  await viewer.navigation.focus("P2/B/1");
  const { camera } = viewer.state();
  viewer.session.update({ plate: { descending: true } });
  expect([placeOf(viewer), viewer.state().camera]).toEqual(["P2/B/1/0", expect.not.objectContaining(camera)]);
  viewer.session.update({ camera });
  expect([viewer.state().camera, viewer.state().cameraAnchor.entry]).toEqual([camera, "P5"]);
});

test("a link's channel settings stay with their stains, renamed or not, whichever plate is first", async () => {
  const plates = () => ({
    P1: stainedPlate({ stains: ["DNA", "Actin"] }),
    P2: stainedPlate({ stains: ["RFP", "Actin", "DNA"] }),
  });
  const link = await linkTo(plates(), "P2", {
    layers: [{ channels: { 0: { label: "Nuclei" }, 2: { label: "Actin" } } }],
  });
  for (const opened of [plates(), { ...plates(), P1: undefined }]) {
    const { session, state } = await follow(opened, link);
    const images = [...session.layers[0].content.scene.context.images];
    expect(images.find(({ path }) => path === "P2/A/1/0").channels).toEqual([2, 1, 0]);
    expect(state().layers[0].channels).toEqual(link.layers[0].channels);
  }
});

test("an axis has no length once plates disagree about its step", async () => {
  const stack = (z, unit) =>
    plateDataset(1, 1, () => [storedImage({ axes: "zyx", shape: [5, 8, 8], scale: { z }, unit })]);
  const plates = { P1: stack(1, "micrometer"), P2: stack(1000, "nanometer"), P3: stack(0.5, "micrometer") };
  const { session, navigation } = await smallViewer(screenDataset(plates));
  const unitAfter = (path) => navigation.focus(path).then(() => session.dimensions[0].unit);
  expect([await unitAfter("P2"), await unitAfter("P3")]).toEqual(["micrometer", undefined]);
});

test("a first plate that does not answer is passed over", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  try {
    const screen = screenDataset(manyPlates(2));
    const { open } = screen.root.screen;
    screen.root.screen.open = (name) => (name === "P1" ? new Promise(() => {}) : open(name));
    const opening = smallViewer(screen);
    const opened = vi.fn();
    opening.then(opened);
    await vi.waitFor(() => vi.advanceTimersByTimeAsync(1000).then(() => expect(opened).toHaveBeenCalled()), 20_000);
    expect((await opening).session.layers[0].content.samples[0].path).toBe("P2/A/1/0");
  } finally {
    vi.useRealTimers();
  }
});
