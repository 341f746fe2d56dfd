import { expect, test } from "vitest";
import { rounded } from "../../../e2e/support/small-images";
import { smallPlate, smallViewer } from "../../../e2e/support/small-viewer";

test("the view drills from the plate through a well into a field, and backs out the same way", async () => {
  const { navigation, state } = await smallViewer(smallPlate(), {}, [100, 400]);
  const steps = [];
  const note = async () => {
    await navigation.pending;
    steps.push([navigation.entered().map(({ path }) => path), rounded(state().camera.scale)]);
  };
  for (let i = 0; i < 3; i++) await note(navigation.drillIn([280, 120], undefined));
  for (let i = 0; i < 2; i++) await note(navigation.back());
  const field = ["B/3", "B/3/1"];
  expect(steps).toEqual([
    [["B/3"], 1],
    [field, 0.5],
    [field, 0.25],
    [field, 0.5],
    [["B/3"], 1],
  ]);
  navigation.back();
  expect([navigation.entered(), rounded(state().camera)]).toEqual([[], { center: [156, 103], scale: 3.12 }]);
});

test("focus turns off what hides its target, and names a path that is not there", async () => {
  const { navigation, state } = await smallViewer(smallPlate(), { plate: { wells: ["A/1"], field: 0 } });
  await navigation.focus("/B/2/1/");
  expect(state().plate).toMatchObject({ wells: [], field: null });
  expect(rounded(state().camera)).toEqual({ center: [181, 156], scale: 0.5 });
  await expect(navigation.focus("C/1")).rejects.toMatchObject({ code: "path_not_found" });
});

test("zooming keeps the point under the pointer, and ends at 256 screen pixels to a stored one", async () => {
  const { navigation, state } = await smallViewer(smallPlate(), { camera: { center: [100, 100], scale: 1 } });
  navigation.zoom(2, [300, 50]);
  expect(state().camera).toEqual({ center: [150, 75], scale: 0.5 });
  navigation.pan([10, -20]);
  expect(state().camera.center).toEqual([145, 85]);
  navigation.zoom(1e9);
  expect(state().camera.scale).toBe(1 / 256);
});
