import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, pairsOf, point, size, whole } from "../../e2e/support/property";
import { containsRect, overlaps, rectAt } from "./geometry";
import { DEFAULT_PLATE_OPTIONS as OPTIONS } from "./plate";
import { layoutWell } from "./well-layout";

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
