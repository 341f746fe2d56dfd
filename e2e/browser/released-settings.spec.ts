import { button, expect, expectNear, test } from "../support/drawing";

test("a settings file of format version 1 applies whole", async ({ app, page, host }) => {
  await page.setViewportSize({ width: 760, height: 600 });
  const { url } = await host("e2e/fixtures/released");
  await app.open(`${url}/plate.zarr/B/3/1`, { controls: true });
  await button(page, "Save or apply…").click();
  await page.getByRole("dialog").locator("input[type=file]").setInputFiles("e2e/fixtures/released/settings-1.json");
  await expect(page.getByRole("dialog")).toBeHidden();
  await app.idle();
  const channels = {
    0: { label: "DNA (µ)", color: "#ff8000", window: [0, 280], family: "polynomial", coefficient: 0.5 },
    1: { label: "Actin", color: "#00ff00", lut: "mine", window: [100, 300], inverted: true, noiseReduction: true },
  };
  expect(await app.state()).toMatchObject({
    position: { z: 2 },
    projection: { axis: "z", from: 0, to: 1, mode: "min" },
    layers: [{ channels, markSaturated: true, groups: [{ name: "Both", visible: true, channels: [0, 1] }] }],
  });
  expect(await app.problems()).toEqual([]);
  expectNear((await app.screen()).at(200, 250), [128, 64, 175], 2);
});
