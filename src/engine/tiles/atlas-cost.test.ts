import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../../e2e/support/property";
import { SlotAllocator } from "../render/slot-allocator";
import { AtlasCost } from "./atlas-cost";
import { AxisTiling } from "./tiling";

const tiling = fc.tuple(whole(1, 3000), whole(100, 1500), fc.constantFrom(1, 2, 4)).map((a) => new AxisTiling(...a));

test("is what the allocator takes for the same tiles", () => {
  forAll(fc.array(fc.tuple(tiling, tiling, whole(1, 3)), { maxLength: 3 }), (levelPlanes) => {
    const [cost, allocator] = [new AtlasCost(), new SlotAllocator()];
    const texels = (axis, tile) => Math.ceil((axis.end(tile) - axis.start(tile)) / axis.step);
    for (const [columns, rows, channels] of levelPlanes) {
      const range = { x0: 0, y0: 0, x1: columns.count, y1: rows.count };
      cost.add({ columns, rows, array: { dtype: "uint16" } }, range, channels);
      for (let i = 0; i < columns.count * rows.count * channels; i++) {
        const [x, y] = [i % columns.count, Math.floor(i / columns.count) % rows.count];
        allocator.allocate(texels(columns, x), texels(rows, y), Number.POSITIVE_INFINITY);
      }
    }
    expect(cost.bytes).toBe(allocator.pagesInUse * 2 * 1024 ** 2);
  });
});
