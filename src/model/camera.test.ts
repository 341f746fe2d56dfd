import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, point, rect, whole } from "../../e2e/support/property";
import { fitCamera, panBy, toScreen, toWorld, visibleRect, zoomAround } from "./camera";

const scale = whole(-30, 30).map((power) => 1.3 ** power);
const camera = fc.record({ center: point, scale });
const screen = fc.tuple(whole(200, 4000), whole(200, 4000));
const near = (values) => values.map((value) => expect.closeTo(value, 4));

test("screen and world coordinates are each other's inverse", () =>
  forAll(camera, screen, point, (c, size, p) => {
    expect(toScreen(c, size, toWorld(c, size, p))).toEqual(near(p));
    expect(Object.values(visibleRect(c, size))).toEqual(near([...toWorld(c, size, [0, 0]), ...toWorld(c, size, size)]));
  }));

test("what is under the pointer stays there in a zoom, and follows it in a pan", () =>
  forAll(camera, screen, point, point, scale, (c, size, p, by, to) => {
    const world = toWorld(c, size, p);
    expect(toScreen(zoomAround(c, size, p, to), size, world)).toEqual(near(p));
    expect(toScreen(panBy(c, by), size, world)).toEqual(near([p[0] + by[0], p[1] + by[1]]));
  }));

test("a fitted rectangle is centred, with just the padding on its tighter sides", () =>
  forAll(rect, screen, whole(0, 40), (r, size, padding) => {
    const c = fitCamera(r, size, padding);
    const [left, top] = toScreen(c, size, [r.x0, r.y0]);
    expect(toScreen(c, size, [r.x1, r.y1])).toEqual(near([size[0] - left, size[1] - top]));
    expect(Math.min(left, top)).toBeCloseTo(padding);
  }));
