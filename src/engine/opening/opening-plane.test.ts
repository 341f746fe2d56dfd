import { expect, test } from "vitest";
import { imageOf } from "../../../e2e/support/small-images";
import { OpeningPlane, otherPositions, sampledPlanes } from "./opening-plane";

const stack = (depth, position) => ({
  image: imageOf({ axes: "tzyx", scale: { z: 2 }, translation: { z: 10 }, rendering: { position } }),
  shape: [4, depth, 8, 8],
});
const planeOf = (samples, asStored = {}, dimensions = undefined) =>
  new OpeningPlane({ context: { asStored }, dimensions }, samples, []);
const axes = [
  { name: "t", size: 4 },
  { name: "z", size: 20 },
];

test("an image opens on its stated plane, or else on the middle of z and the start of time", () => {
  expect(planeOf([stack(9)]).inImages).toEqual({ t: 0, z: 4 });
  expect(planeOf([stack(9, { t: 2, z: 0 })]).inImages).toEqual({ t: 2, z: 0 });
  const pastTheEnd = planeOf([stack(9, { z: 9 })]);
  expect([pastTheEnd.inImages.z, pastTheEnd.problem({})]).toEqual([8, undefined]);
});

test("images of several depths open in the middle of the typical one, and flat ones do not count", () => {
  expect(planeOf([100, 1, 1, 10, 6, 8].map((depth) => stack(depth))).position).toEqual({ t: 0, z: 4 });
});

test("a stated plane that most images lack is overruled, unless it is wanted as stored or a link sets it", () => {
  const samples = [stack(30, { z: 6 }), stack(6), stack(6)];
  const plane = planeOf(samples);
  expect(plane.position.z).toBe(3);
  expect(plane.problem({}).message).toBe("Most images have nothing at z = 6, so z = 3 is shown.");
  expect(plane.problem({ z: 1 })).toBeUndefined();
  expect(planeOf(samples, { plane: true }).position.z).toBe(6);
});

test("a move to another plane is counted in the grid that the images of a space share", () => {
  const plane = planeOf([stack(9)], {}, [{ name: "depth", role: "z", scale: 0.5, translation: 4 }]);
  expect([plane.moveTo({ t: 0, z: 4 }), plane.position]).toEqual([false, {}]);
  expect([plane.moveTo({ t: 0, z: 7 }), plane.position]).toEqual([true, { depth: 40 }]);
});

test("a lone image is also sampled at the quarters of its longest axis", () => {
  const sampled = (z, spread) => sampledPlanes(axes, { t: 1, z }, spread).map(({ position }) => position);
  expect(sampled(10, true)).toEqual([10, 5, 15].map((z) => ({ t: 1, z })));
  expect([sampled(5, true).length, sampled(10, false).length]).toEqual([2, 1]);
});

test("a search tries the next planes first, then every plane of a short axis, and none twice", () => {
  const others = otherPositions(axes, { t: 0, z: 10 }).map(({ t, z }) => `${t},${z}`);
  expect(others.slice(0, 3)).toEqual(["1,10", "0,11", "2,10"]);
  expect(others.filter((one) => one.startsWith("0,"))).toHaveLength(19);
  expect([others.includes("0,10"), others.includes("3,19"), new Set(others).size]).toEqual([
    false,
    true,
    others.length,
  ]);
});
