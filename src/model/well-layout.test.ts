import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, pairsOf, point, size, whole } from "../../e2e/support/property";
import { box, rounded } from "../../e2e/support/small-images";
import { containsRect, overlaps, rectAt } from "./geometry";
import { DEFAULT_PLATE_OPTIONS as OPTIONS } from "./plate";
import { anyOverlap, fillsBounds, layoutWell } from "./well-layout";

const fields = (corner) => fc.array(fc.record({ name: fc.string(), size, corner }), { minLength: 1, maxLength: 20 });

test("fields with positions sit at them", () =>
  forAll(fields(point), (all) => {
    expect(layoutWell(all, OPTIONS).rects).toEqual(all.map(({ corner, size }) => rectAt(corner, size)));
  }));

test("on a grid no fields overlap, and the columns are those asked for or near-square", () =>
  forAll(fields(fc.option(point)), fc.option(whole(1, 8)), (all, columns) => {
    const { rects, bounds } = layoutWell(all, { ...OPTIONS, layout: "grid", columns });
    expect(pairsOf(rects).some(([a, b]) => overlaps(a, b))).toBe(false);
    expect(rects.every((rect) => containsRect(bounds, rect))).toBe(true);
    expect(new Set(rects.map(({ x0 }) => x0)).size).toBe(Math.min(all.length, columns ?? Math.ceil(all.length ** 0.5)));
  }));

test("cycles of a field coincide, even if only one has positions, and field n keeps one of each", () =>
  forAll(fields(fc.option(point)), whole(0, 5), (all, field) => {
    const cycles = [
      ...all.map((own) => ({ ...own, acquisition: 0 })),
      ...all.map((own) => ({ ...own, acquisition: 1, corner: null })),
    ];
    const { rects } = layoutWell(cycles, OPTIONS);
    expect(rects.slice(all.length)).toEqual(rects.slice(0, all.length));
    const shown = layoutWell(cycles, { ...OPTIONS, field }).rects.flatMap((rect, i) => (rect ? i : []));
    expect(shown).toEqual(field < all.length ? [field, all.length + field] : []);
  }));

// Links and overviews hold coordinates that follow from the numbers below. They must never be changed to suit the code.

const loose = (size, acquisition) => ({ name: "", size, corner: null, acquisition });

test("a grid fills row by row, in slots of the largest field, 2% of their shorter side apart", () => {
  const layout = layoutWell([loose([200, 50]), loose([80, 100]), loose([200, 100])], OPTIONS);
  expect(rounded(layout)).toEqual({
    rects: [box(0, 0, 200, 50), box(202, 0, 282, 100), box(0, 102, 200, 202)],
    bounds: box(0, 0, 282, 202),
    staged: false,
  });
});

test("a cycle with other fields than the one that has positions starts its grid at that one's corner", () => {
  const all = [{ ...loose([100, 100], 0), corner: [500, 700] }, loose([100, 100], 1), loose([100, 100], 1)];
  const { rects, staged } = layoutWell(all, OPTIONS);
  expect([rects.slice(1), staged]).toEqual([[box(500, 700, 600, 800), box(602, 700, 702, 800)], true]);
  expect(layoutWell(all, { ...OPTIONS, field: 0 }).staged).toBe(false);
});

test("fields that touch, within rounding, fill their bounds; a gap or an overlap does not", () => {
  const beside = (x) => [box(0, 0, 10, 10), box(x, 0, x + 10, 10)];
  const traits = (x) => [anyOverlap(beside(x)), fillsBounds(beside(x))].join();
  expect([10, 10 - 1e-9, 10.1, 9.9].map(traits)).toEqual(["false,true", "false,true", "false,false", "true,false"]);
});
