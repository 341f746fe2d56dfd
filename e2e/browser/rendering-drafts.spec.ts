import { cornered, expect, expectPixels, grey, magnified, SMALL, test, windowed } from "../support/drawing";
import { channel } from "../support/synthetic";

test.use({ viewport: SMALL });
const RAMPS = { axes: "cyx", shape: [2, 4, 256], value: ({ c, x }) => (c === 1 ? x : 9) };
const view = (value, start, end, more = {}) => ({
  channel: 1,
  color: { format: "hex", type: "rgb", value },
  window: { start, end },
  ...more,
});
const defining = (definition) => ({ ...RAMPS, attributes: { renderingSettings: [definition] } });

test("two views of one channel add up, each with its own window and inversion", async ({ app, show, stores }) => {
  const inverted = { deviceSpaceMapping: [{ reverseIntensity: { value: true } }] };
  const views = [view("FF0000", 0, 100), view("0000FF", 100, 200, inverted)];
  await show(stores.image("twice", defining({ views })), { camera: cornered(1) });
  const both = magnified(1, 256, 4, (x) => [windowed(x, 0, 100), 0, 255 - windowed(x, 100, 200)]);
  expectPixels(await app.screen(), both);
  expect(await app.problems()).toEqual([]);

  const state = await app.state();
  await app.set({ layers: [{ channels: { 1: { visible: false } } }] });
  expectPixels(
    await app.screen(),
    magnified(1, 256, 4, (x) => [0, 0, 255 - windowed(x, 100, 200)]),
  );
  expect((await app.pick(150, 2))[0].values).toEqual({ 1: 150 });

  // The state alone carries the second view to an image that does not define it.
  await show(stores.image("plain", RAMPS), {
    camera: cornered(1),
    layers: [{ channels: state.layers[0].channels }],
  });
  expectPixels(await app.screen(), both);
});

test("a range on x opens on that part", async ({ app, show, stores }) => {
  const definition = { views: [view("FFFFFF", 0, 255)], defaultIndices: [null, null, "100:163"] };
  await show(stores.image("part", defining(definition)));
  expectPixels(await app.screen(), (x, y) => (y === 96 ? grey(100 + Math.floor(x / 4)) : undefined));
});

test("settings that are not applied are named", async ({ app, show, stores }) => {
  const named = async () => (await app.problems()).filter(({ code }) => code === "settings_not_applied");
  const binned = view("FFFFFF", 0, 255, { label: "GFP", deviceSpaceMapping: [{ binning: { "0-100": 100 } }] });
  await show(stores.image("binned", defining({ views: [binned, { channel: 7, label: "Cy5" }] })));
  expect(await named()).toMatchObject([{ severity: "warning", message: expect.stringMatching(/binning.*GFP.*Cy5/) }]);
  await show(stores.image("curved", { ...RAMPS, channels: [channel("FF0000", 0, 255, { family: "sigmoid" })] }));
  expect(await named()).toMatchObject([{ message: expect.stringContaining("sigmoid") }]);
});
