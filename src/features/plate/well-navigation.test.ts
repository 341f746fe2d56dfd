import { expect, test } from "vitest";
import { rounded } from "../../../e2e/support/small-images";
import { press, smallPlate, smallViewer } from "../../../e2e/support/small-viewer";
import { wellKeys } from "./well-navigation";

const IN_FIRST_WELL = { camera: { center: [20, 30], scale: 0.1 } };

test("arrows go to the same place in the next well, and stop at the plate's edge", async () => {
  const core = await smallViewer(smallPlate(), IN_FIRST_WELL);
  const onKey = wellKeys(core);
  const centers = ["ArrowRight", "ArrowDown", "ArrowDown", "ArrowLeft"].map(
    (key) => onKey(press(key)) && rounded(core.state().camera.center),
  );
  expect(centers).toEqual([
    [126, 30],
    [126, 136],
    [126, 136],
    [20, 136],
  ]);
  expect(onKey(press("ArrowUp", { shiftKey: true }))).toBe(false);
});

test("a typed name leads to its well, and a letter after a number begins the next", async () => {
  const core = await smallViewer(smallPlate(), IN_FIRST_WELL);
  const onKey = wellKeys(core);
  expect(onKey(press("0"))).toBe(false);
  for (const key of "b03") onKey(press(key));
  expect([core.input.getState().hint, rounded(core.state().camera.center)]).toEqual(["Well B03", [232, 136]]);
  for (const key of "a2") onKey(press(key));
  expect(rounded(core.state().camera.center)).toEqual([126, 30]);
});
