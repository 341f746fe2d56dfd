import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, point, rect } from "../../e2e/support/property";
import {
  carry,
  compose,
  containsPoint,
  containsRect,
  distanceTo,
  intersect,
  invert,
  mapPoint,
  mapRect,
  union,
} from "./geometry";

const factor = fc.constantFrom(-4, -1, -0.5, 0.25, 1, 3);
const transform = fc.tuple(factor, factor, point).map(([sx, sy, [tx, ty]]) => ({ sx, sy, tx, ty }));
const near = (values) => values.map((value) => expect.closeTo(value, 9));

test("an intersection holds exactly the points of both rectangles", () =>
  forAll(rect, rect, point, (a, b, p) => {
    const both = intersect(a, b);
    expect(both !== undefined && containsPoint(both, p)).toBe(containsPoint(a, p) && containsPoint(b, p));
  }));

test("a union is the smallest rectangle around its parts", () =>
  forAll(fc.array(rect, { minLength: 1 }), (rects) => {
    const all = union(rects);
    expect(rects.every((part) => containsRect(all, part))).toBe(true);
    for (const side in all) expect(rects.map((part) => part[side])).toContain(all[side]);
  }));

test("transforms compose and invert", () =>
  forAll(transform, transform, point, point, (a, b, p, q) => {
    expect(mapPoint(compose(a, b), p)).toEqual(near(mapPoint(a, mapPoint(b, p))));
    expect(mapPoint(invert(a), mapPoint(a, p))).toEqual(near(p));
    expect(mapPoint(carry(p, q, a.sx), p)).toEqual(near(q));
  }));

test("a mapped rectangle, mirrored or not, touches just the mapped points that it did", () =>
  forAll(transform, rect, point, (t, r, p) => {
    expect(distanceTo(mapRect(t, r), mapPoint(t, p)) === 0).toBe(distanceTo(r, p) === 0);
  }));
