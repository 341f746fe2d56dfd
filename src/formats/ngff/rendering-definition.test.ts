import fc from "fast-check";
import { expect, test } from "vitest";
import { asJson, forAll, whole } from "../../../e2e/support/property";
import { CHANNEL, groups, mode } from "../../../e2e/support/view-arbitraries";
import { readSettings, writeSettings } from "./settings-file";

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
