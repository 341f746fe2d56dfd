import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { poolWindows } from "./pooled-windows";

test("one odd well, however many fields it has, leaves the window among the others'", () => {
  const usual = fc.tuple(fc.integer({ min: 90, max: 110 }), fc.integer({ min: 3000, max: 5000 }));
  const odd = fc.constantFrom([100, 130], [0, 65535], [0, 0]);
  forAll(fc.array(usual, { minLength: 2 }), odd, fc.integer({ min: 1, max: 99 }), (wells, window, fields) => {
    const [start, end] = poolWindows([Array(fields).fill(window), ...wells.map((own) => [own])]).window;
    return start >= 90 && start <= 110 && end >= 3000 && end <= 5000;
  });
});

test("equal windows stay as they are, without a word", () => {
  expect(poolWindows([[[0, 255]], [[0, 255]]])).toEqual({ window: [0, 255], differ: false });
});
