import { expect, test } from "vitest";
import { drawnChannels, lutKey, neededChannels } from "./rendering";

const on = { visible: true };
const channels = { 0: { visible: false }, 1: on, 2: on, 10: on, 4096: { ...on, shows: 0 }, 4097: { ...on, shows: 2 } };
const mixing = { channels, groups: [], colorModel: "color" };

test("the ticked channels are drawn, and in greyscale only the first of them", () => {
  expect(drawnChannels(mixing)).toEqual([1, 2, 10, 4096, 4097]);
  expect(drawnChannels({ ...mixing, colorModel: "greyscale" })).toEqual([1]);
});

test("a channel in groups is drawn if it is ticked and any of its groups is", () => {
  const groups = [
    { visible: false, channels: [1, 2, 4096, 4097] },
    { visible: true, channels: [0, 2] },
  ];
  expect(drawnChannels({ ...mixing, groups })).toEqual([2, 10]);
});

test("a further view needs the values of the channel that it shows, once and in order", () => {
  expect(neededChannels(mixing)).toEqual([0, 1, 2, 10]);
});

test("a lookup table is found under the names that other programs give it", () => {
  const names = [" Fire.lut", "mpl-viridis", "Greys", "white", "Green Fire-Blue"];
  expect(names.map(lutKey)).toEqual(["fire", "viridis", "grays", "grays", "green_fire_blue"]);
});
