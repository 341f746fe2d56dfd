import { expect, levelsOf, middleOf, patchesOf, test } from "../support/drawing";

test("an overview of format version 1 stands in for its plate, where the fields are", async ({ app, host }) => {
  const { url, log } = await host("e2e/fixtures/released");
  await app.open(`${url}/plate.zarr`, { view: { camera: { center: [25, 16], scale: 1 } } });
  for (const z of [1, 2, 0]) {
    await app.set({ position: { z } });
    expect(levelsOf(await app.screen())).toEqual(
      expect.arrayContaining([10, 30, 50, 70].map((level) => level + 3 * z)),
    );
  }
  // Only those that the overview is compared with on opening.
  expect(log.filter(({ path }) => /^\/plate\.zarr\/.*\/[\d.]+$/.test(path))).toHaveLength(2);
  const [found] = await app.pick(...middleOf(patchesOf(await app.screen())[70]));
  expect(found).toMatchObject({ image: "B/3/1", values: { 0: 70, 1: 170 } });
  expect(await app.problems()).toEqual([]);
});
