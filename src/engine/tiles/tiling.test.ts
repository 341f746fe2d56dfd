import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../../e2e/support/property";
import { AxisTiling, TILE_SIDE } from "./tiling";

const tilings = fc
  .tuple(whole(1, 5000), whole(8, 6000), fc.constantFrom(1, 2, 3, 4, 16))
  .map((args) => new AxisTiling(...args));

test("tiles cover an axis once, fit a slot, and stay inside a chunk", () =>
  forAll(tilings, (tiling) => {
    let covered = 0;
    for (let tile = 0; tile < tiling.count; tile++) {
      const [start, end] = [tiling.start(tile), tiling.end(tile)];
      expect([start, tiling.tileAt(start), tiling.tileAt(end - 1)]).toEqual([covered, tile, tile]);
      expect(Math.ceil((end - start) / tiling.step)).toBeLessThanOrEqual(TILE_SIDE);
      expect(Math.floor((end - 1) / tiling.chunk)).toBe(Math.floor(start / tiling.chunk));
      covered = end;
    }
    expect(covered).toBe(tiling.size);
  }));

test("the tiles between two positions are those that reach in between", () =>
  forAll(tilings, whole(-2000, 12_000), whole(1, 8000), (tiling, start, length) => {
    const [from, to] = [start / 4, (start + length) / 4];
    const [first, end] = tiling.between(from, to);
    const all = [...Array(tiling.count).keys()];
    expect(all.slice(first, end)).toEqual(all.filter((tile) => tiling.start(tile) < to && tiling.end(tile) > from));
  }));
