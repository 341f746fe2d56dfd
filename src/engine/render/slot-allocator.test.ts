import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../../e2e/support/property";
import { overlaps, rectAt } from "../../model/geometry";
import { PAGE_SIDE } from "../tiles/atlas-cost";
import { SlotAllocator } from "./slot-allocator";

const side = fc.oneof(whole(1, 512), fc.constantFrom(341, 512));
const steps = fc.array(fc.oneof(fc.tuple(side, side), fc.constant([512, 300]), fc.nat()), {
  maxLength: 120,
  size: "max",
});

test("slots in use never overlap or leave their page, and releasing them all frees every page", () =>
  forAll(steps, whole(1, 6), (all, pages) => {
    const [allocator, live] = [new SlotAllocator(), []];
    for (const step of all) {
      if (typeof step === "number") {
        for (const { place } of live.splice(step % (live.length + 1), 1)) allocator.release(place);
        continue;
      }
      const place = allocator.allocate(...step, pages);
      if (!place) {
        expect(new Set(live.map((slot) => slot.place.page)).size).toBe(pages);
        continue;
      }
      const rect = rectAt([place.x, place.y], step);
      expect(place.page < pages && rect.x1 <= PAGE_SIDE && rect.y1 <= PAGE_SIDE).toBe(true);
      expect(live.some((slot) => slot.place.page === place.page && overlaps(slot.rect, rect))).toBe(false);
      live.push({ place, rect });
    }
    for (const { place } of live) allocator.release(place);
    expect(allocator.empty).toBe(true);
    for (let i = 0; i < 4 * pages; i++) expect(allocator.allocate(512, 512, pages)).toBeDefined();
  }));
