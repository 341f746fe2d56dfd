import { afterEach, expect, test, vi } from "vitest";
import { box, planeAt } from "../../../e2e/support/small-images";
import { openedImage, requestFor } from "../../../e2e/support/small-scenes";
import { tileRig, viewOf } from "../../../e2e/support/tile-rig";
import { FULL_DETAIL } from "../tiles/target";
import { DrawListCache } from "./draw-list-cache";

afterEach(() => vi.restoreAllMocks());

async function drawn() {
  const { scene } = await openedImage({ axes: "zyx", shape: [2, 512, 512], chunks: [1, 64, 64], value: () => 1 });
  const { store, load } = tileRig();
  const cache = new DrawListCache({ store, plan: { detail: FULL_DETAIL } });
  const view = viewOf(scene, box(0, 0, 32, 32));
  await load(view);
  const update = ({ content = "", version = 0, refresh = false, ...more } = {}) =>
    cache.update({ ...view, ...more }, content, false, version, refresh);
  return { store, load, view, update, first: update() };
}

test.each([
  ["the view has moved a little", { camera: { center: [17, 16], scale: 0.9 } }, true],
  ["tiles have come, but there is no time", { version: 1 }, true],
  ["there is time, but nothing new", { refresh: true }, true],
  ["tiles have come, and there is time", { version: 1, refresh: true }, false],
  ["the content is another", { content: "other" }, false],
  ["the view has left it", { camera: { center: [400, 400], scale: 1 } }, false],
  ["the zoom is far from its own", { camera: { center: [16, 16], scale: 0.25 } }, false],
])("when %s (%j), the list is kept: %s", async (_, change, kept) => {
  const { update, first } = await drawn();
  expect(update(change) === first).toBe(kept);
});

test("a list is never drawn after a slot was released, which may now hold other pixels", async () => {
  const { store, update, first } = await drawn();
  store.releases++;
  expect(update()).not.toBe(first);
});

test("the old plane stays until the new one is whole, but only for a while", async () => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const { update } = await drawn();
  const next = { request: requestFor({ plane: planeAt({ z: 1 }) }), content: "z", refresh: true };
  expect(update(next).counts.missing).toBe(0);
  now.mockReturnValue(1500);
  expect(update(next).counts.missing).toBeGreaterThan(0);
});
