import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { axisRoles } from "../../model/image";
import { ChannelMatcher } from "./channel-matcher";

function imageOf(labels, { dtype = "uint16", pixel = 1, colors = [] } = {}) {
  const axes = [
    { name: "c", type: "channel" },
    ...["y", "x"].map((name) => ({ name, type: "space", unit: "micrometer" })),
  ];
  const channels = { ...labels.map((label, i) => ({ label, color: colors[i] })) };
  const levels = [{ path: "0", scale: [1, pixel, pixel], translation: [0, 0, 0] }];
  const image = { axes, roles: axisRoles(axes), levels, renderings: [{ channels }], signature: "" };
  return { path: "", image, shape: [labels.length, 8, 8], dtype };
}

function matchAll(kind, images, reserved = []) {
  const matcher = new ChannelMatcher({ images: kind, reserved: () => new Map(reserved) });
  return images.map((image) => matcher.match(image));
}

test("two fields share a channel exactly where they share a stain", () => {
  const stains = fc.shuffledSubarray(["DAPI", "GFP", "Cy5", "488", "TL"], { minLength: 1 });
  forAll(fc.array(stains, { minLength: 1 }), (fields) => {
    const numbers = matchAll(
      "fields",
      fields.map((labels) => imageOf(labels)),
    ).flat();
    const pairs = new Set(fields.flat().map((label, i) => `${label} ${numbers[i]}`));
    expect([pairs.size, new Set(numbers).size]).toEqual(Array(2).fill(new Set(fields.flat()).size));
  });
});

test("labels that only count go by position, and a stain that is there twice stays two channels", () => {
  const fields = [
    ["DAPI", "DAPI"],
    ["Channel:7:0", "ch1", undefined],
    ["dapi", " DAPI"],
  ];
  expect(
    matchAll(
      "fields",
      fields.map((labels) => imageOf(labels)),
    ),
  ).toEqual([
    [0, 1],
    [0, 1, 2],
    [0, 1],
  ]);
});

test("a link's numbers are kept for its stains", () => {
  const fields = [["DAPI"], ["GFP"], ["Cy5"], ["TL"]].map((labels) => imageOf(labels));
  expect(
    matchAll("fields", fields, [
      [1, "Cy5"],
      [3, "GFP"],
    ]),
  ).toEqual([[0], [3], [1], [2]]);
});

test("names that differ in every well do not make endless channels", () => {
  const fields = Array.from({ length: 384 }, (_, well) => imageOf([`well ${well}.tif`]));
  expect(new Set(matchAll("fields", fields).flat()).size).toBe(65);
});

test.each([
  ["gallery", { dtype: "uint8" }, 1],
  ["gallery", { pixel: 20 }, 1],
  ["gallery", { colors: ["#ff0000"] }, 1],
  ["gallery", { pixel: 2 }, 0],
  ["space", { pixel: 20 }, 0],
  ["fields", { dtype: "uint8" }, 0],
])("in a %s, an image with %j gets channel %i", (kind, options, channel) => {
  const images = [imageOf(["Channel 0"], { colors: ["#00ff00"] }), imageOf(["Channel 0"], options)];
  expect(matchAll(kind, images)).toEqual([[0], [channel]]);
});
