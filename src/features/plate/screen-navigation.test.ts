import { expect, test } from "vitest";
import { plateDataset } from "../../../e2e/support/memory-dataset";
import { storedImage } from "../../../e2e/support/small-images";
import { manyPlates, screenDataset, stainedPlate } from "../../../e2e/support/small-screens";
import { press, smallViewer } from "../../../e2e/support/small-viewer";
import { scaleBarOf } from "../../engine/stage/scale-bar";
import { placesNamed } from "./place-names";
import { wellKeys } from "./well-navigation";

async function viewerOf(plates) {
  const viewer = await smallViewer(screenDataset(plates));
  for (const name of Object.keys(plates)) await viewer.navigation.focus(name);
  viewer.session.fit();
  const onKey = wellKeys(viewer);
  async function after(...keys) {
    for (const key of keys) onKey(press(key));
    await viewer.navigation.pending;
    return viewer.navigation.entered().at(-1)?.path;
  }
  return { ...viewer, after };
}

test("keys lead from plate to plate, and over a plate's edge to the next one's wells", async () => {
  const { navigation, after } = await viewerOf(manyPlates(4));
  await navigation.focus("P1");
  expect(await after("ArrowDown")).toBe("P3");
  expect(await after("PageUp")).toBe("P2");
  expect(await after("b", "1")).toBe("P2/B/1");
  expect(await after("ArrowLeft")).toBe("P1/B/3");
  expect(await after("PageDown", "PageDown", "PageDown", "PageDown")).toBe("P4/B/3");
  navigation.back();
  expect(await after()).toBe("P4");
  navigation.back();
  expect(await after()).toBeUndefined();
});

test("channels go by name across plates, and a later plate's planes can be reached", async () => {
  const deep = plateDataset(1, 1, () => [storedImage({ axes: "zyx", shape: [5, 8, 8] })]);
  const plates = {
    P1: stainedPlate({ stains: ["DNA", "Actin"] }),
    P2: stainedPlate({ stains: ["Mito", "dna"] }),
    deep,
  };
  const { session, state } = await viewerOf(plates);
  expect(Object.values(state().layers[0].channels).map(({ label }) => label)).toEqual(["DNA", "Actin", "Mito"]);
  const images = [...session.layers[0].content.scene.context.images];
  expect(images.find(({ path }) => path === "P2/B/3/0").channels).toEqual([2, 0]);
  expect(state().position).toEqual({ z: 2 });
});

test("the scale bar is each plate's own, and is left out where the plates in view disagree", async () => {
  const plates = { P1: stainedPlate(), P2: stainedPlate({ scale: 10 }), P3: stainedPlate({ unit: null }) };
  const { session, navigation, state } = await viewerOf(plates);
  const barIn = async (path) => {
    await navigation.focus(path);
    return scaleBarOf(session, state().camera, 400);
  };
  expect(await barIn("P1/A/1")).toEqual({ label: "50 µm", pixels: 100 });
  expect((await barIn("P2/A/1")).label).toBe("500 µm");
  expect((await barIn("P3/A/1")).label).toBe("50 px");
  expect(scaleBarOf(session, { center: [300, 100], scale: 2 }, 400)).toBeUndefined();
  const alike = await viewerOf(manyPlates(3));
  expect(scaleBarOf(alike.session, { center: [300, 100], scale: 2 }, 400).label).toBe("200 µm");
});

test.each([
  ["b2", { paths: ["P1/B/2"] }],
  ["p10", { paths: ["P10"] }],
  ["A1", { paths: ["A1"] }],
  ["P1 A1", { paths: ["P1/A/1"] }],
  ["P10/B/3", { paths: ["P10/B/3"] }],
  ["Plate 2 a1 a2, B1; P1 B03", { paths: ["Plate 2/A/1", "Plate 2/A/2", "Plate 2/B/1", "P1/B/3"] }],
  ["P1 H12", { fault: "P1 has no well H12." }],
  ["lost B2", { fault: "lost has no wells that can be read." }],
  ["P100", { fault: 'There is no "P100" in the list, and no such well in P1.' }],
])("%s names %j", async (text, places) => {
  const plates = Object.fromEntries(["P1", "P10", "A1", "Plate 2"].map((name) => [name, stainedPlate()]));
  expect(await placesNamed(screenDataset({ ...plates, lost: undefined }).root.screen, text, "P1")).toEqual(places);
});
