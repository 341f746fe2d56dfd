import fc from "fast-check";
import { expect, test } from "vitest";
import { asJson, forAll, whole } from "../../../../e2e/support/property";
import { CHANNEL, groups, mode } from "../../../../e2e/support/view-arbitraries";
import { readSettings, writeSettings } from "../../settings/settings-file";

const AXES = [..."tczyx"].map((name) => ({ name, type: { t: "time", c: "channel" }[name] ?? "space" }));
const read = (text) => readSettings("settings.json", new TextEncoder().encode(text), AXES);
const channel = fc.record(CHANNEL).filter(({ window }) => window[0] !== window[1]);
const definition = fc
  .record({
    channels: fc.record({ 0: channel, 1: channel, 2: channel }),
    groups,
    colorModel: fc.constantFrom("color", "greyscale"),
    plane: fc.constantFrom("xy", "xz", "yz"),
    projection: fc.option(fc.record({ axis: fc.constant("t"), from: whole(0, 3), to: whole(3, 6), mode })),
    markSaturated: fc.boolean(),
    luts: fc.constant({ "Mine.lut": "0a141e".repeat(256) }),
  })
  .map((own) => asJson({ ...own, position: { t: 2, [{ xy: "z", xz: "y", yz: "x" }[own.plane]]: 5 } }));

test("a definition that is written and read loses nothing", () =>
  forAll(definition, (own) => {
    expect(read(writeSettings(own, AXES, "definition"))).toMatchObject(own);
  }));

test("an omero block keeps the channels and the colour model", () =>
  forAll(definition, ({ channels, colorModel }) => {
    const back = read(writeSettings({ channels, colorModel }, AXES, "omero"));
    const whole = Object.values(back.channels).map((own) => ({ lut: null, noiseReduction: false, ...own }));
    expect([whole, back.colorModel]).toEqual([Object.values(channels), colorModel]);
  }));

test("the draft's bare ranges are read, and other files refused by name", () => {
  const draft =
    '{"renderingDefinition": {"views": [{"channel": "1"}], "defaultIndices": ["2", null, 3:7, null, null]}}';
  expect(read(draft)).toMatchObject({ position: { t: 2 }, projection: { axis: "z", from: 3, to: 7 } });
  for (const text of ["", "{}", "[1]", "<xml/>"]) expect(() => read(text)).toThrow(/settings\.json/);
});

const readJson = (document) => read(JSON.stringify(document));
const RED = { format: "hex", type: "rgb", value: "FF0000" };

test("a second view of a channel is kept, joins groups, and is written back", () => {
  const views = [
    { "@id": "dim", channel: 1, color: RED },
    { "@id": "bright", channel: "1", window: { start: 5, end: 9 } },
  ];
  const own = readJson({ views, groups: [{ name: "Peaks", views: ["bright"] }] });
  const expected = {
    channels: { 1: { color: "#ff0000" }, 4096: { shows: 1, window: [5, 9] } },
    groups: [{ name: "Peaks", channels: [4096] }],
  };
  expect(own).toMatchObject(expected);
  expect(read(writeSettings(own, AXES, "definition"))).toMatchObject(expected);
  expect(JSON.parse(writeSettings(own, AXES, "omero")).omero.channels).toHaveLength(1);
});

test.each([
  { deviceSpaceMapping: { reverseIntensity: "True" } },
  { deviceSpaceMapping: [{ reverseIntensity: true }] },
  { deviceSpaceMapping: [{ reverseIntensity: { value: true } }] },
  { deviceSpaceMapping: ["reverseIntensity"] },
  { mapping: { reverse: "True" } },
  { reverse: "True" },
])("inversion is read from %j", (view) => {
  const { channels, unapplied } = readJson({ views: [view] });
  expect([channels[0].inverted, unapplied]).toEqual([true, undefined]);
});

test("a range on a shown axis is a region, and on another a projection", () => {
  const defaultIndices = [5, null, "10:20", null, "0:200"];
  expect(readJson({ views: [{}], defaultIndices })).toMatchObject({
    region: { x: [0, 200] },
    projection: { axis: "z", from: 10, to: 20 },
  });
  expect(readJson({ views: [{}], defaultIndices, defaultPlane: [2, 3] })).toMatchObject({
    region: { z: [10, 20] },
    projection: { axis: "x", from: 0, to: 200 },
  });
});

const fire = { format: "name", type: "lut", value: "fire" };
const planes = { z: { from: 3, to: 3 }, t: { from: 2, to: 2 } };
const curve = { family: "exponential", coefficient: "1.8" };
test.each([
  {
    channels: { 1: { color: "fire", "color-format": "name", "color-type": "lut", active: true, ...curve } },
    "color-model": "color",
    "default-dimension-0": 3,
    "default-dimension-1": 2,
    dimensions: "zt",
    group: { 0: { indexes: "1", type: "channel", visible: "False" } },
  },
  {
    channels: { 1: { color: fire, noise_reduction: "False", mapping: { family: "exponential", coefficients: [1.8] } } },
    axes: "tz",
    group: { 0: { default_axis: { 0: 2, 1: 3 }, indexes: ["1"], visible: "False" } },
  },
  {
    views: { type: "channel", 1: { color: fire, ...curve } },
    group: { 0: { defaultIndices: planes, indicesChannel: ["1"], visible: "False" } },
  },
  {
    views: [{ channel: "1", angle: "", color: fire, ...curve }],
    group: [{ indices: { angle: [], channel: ["1"], ...planes }, visible: "False" }],
  },
  { views: [{ channel: "1", color: fire, ...curve, inGroup: " A", groupVisible: "False", ...planes }] },
  { group: [{ indices: { views: [{ channel: "1", color: fire, ...curve }], ...planes }, visible: "False" }] },
  {
    version: 2,
    channels: { 2: { color: fire, ...curve } },
    z: 4,
    t: 3,
    groups: [{ views: [0], visible: false }],
  },
])("the earlier form %# means the same", (form) => {
  const own = readJson({ plane: "xy", ...form });
  expect(own).toMatchObject({
    channels: { 1: { lut: "fire", family: "exponential", coefficient: 1.8, visible: true } },
    groups: [{ channels: [1], visible: false }],
    position: { z: 3, t: 2 },
    plane: "xy",
  });
  expect(own.unapplied).toBeUndefined();
});

test.each([
  [{ views: [{ label: "GFP", deviceSpaceMapping: [{ binning: { "0-100": 100 } }] }] }, /^binning .*of GFP/],
  [{ views: [{ family: "sigmoid" }] }, /family "sigmoid" of channel 1/],
  [{ views: [{ angle: "1" }] }, /angle/],
  [{ views: [{ z: 1 }, { z: 2 }] }, /z 2 of view 2/],
  [{ views: [{}, { channel: "green" }] }, /green/],
  [{ views: [{}], groups: [{ views: ["lost"] }] }, /lost/],
  [{ views: [{}], defaultPlane: [0, 4] }, /defaultPlane/],
  [{ views: [{}], defaultIndices: ["0:3", null, "1:2", null, null] }, /0:3 on t/],
  [{ views: [{}], viewport: [1, 2] }, /viewport/],
  [{ omero: { channels: [{ color: "mauve" }] } }, /color "mauve"/],
  [{ omero: { channels: [{ window: { start: "low", end: 4 } }] } }, /window/],
  [{ omero: { channels: [{}], rdefs: { projection: "intmax" } } }, /projection "intmax"/],
])("what is not applied of %j is named", (document, name) => {
  expect(readJson(document).unapplied).toEqual([expect.stringMatching(name)]);
});
