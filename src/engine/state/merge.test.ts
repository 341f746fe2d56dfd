import { expect, test } from "vitest";
import { asJson, forAll } from "../../../e2e/support/property";
import { viewPatch } from "../../../e2e/support/view-arbitraries";
import { merge } from "./merge";

/** By path. Of arrays, only `layers` has parts. */
function leavesOf(value, path = "") {
  const whole = typeof value !== "object" || value === null || (Array.isArray(value) && path !== "/layers");
  return whole ? [[path, value]] : Object.entries(value).flatMap(([key, part]) => leavesOf(part, `${path}/${key}`));
}

test("a patch sets what it names, leaves the rest, and changes neither input", () =>
  forAll(viewPatch, viewPatch, (base, patch) => {
    const before = asJson([base, patch]);
    const set = leavesOf(patch);
    const kept = leavesOf(base).filter(
      ([path]) => !set.some(([other]) => `${path}/`.startsWith(`${other}/`) || other.startsWith(`${path}/`)),
    );
    expect(Object.fromEntries(leavesOf(merge(base, patch)))).toEqual(Object.fromEntries([...kept, ...set]));
    expect([base, patch]).toEqual(before);
  }));

test("patches applied in turn equal their merge applied once", () =>
  forAll(viewPatch, viewPatch, viewPatch, (a, b, c) => {
    expect(merge(merge(a, b), c)).toEqual(merge(a, merge(b, c)));
  }));
