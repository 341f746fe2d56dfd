import { expect, test } from "vitest";
import { History } from "./history";

test("quick changes to one thing are one step; a pause or another subject starts the next", () => {
  const history = new History();
  history.record("a", "window", 0);
  history.record("b", "window", 400);
  history.record("c", "window", 800);
  history.record("d", "window", 1400);
  history.record("e", "colour", 1401);
  expect([history.undo("f"), history.undo("e"), history.undo("d"), history.undo("a")]).toEqual([
    "e",
    "d",
    "a",
    undefined,
  ]);
  expect([history.redo("a"), history.redo("d")]).toEqual(["d", "e"]);
});

test("a change after an undo is a step of its own, and ends what could be redone", () => {
  const history = new History();
  history.record("a", "window", 0);
  history.undo("b");
  history.record("a", "window", 1);
  expect([history.canUndo, history.canRedo]).toEqual([true, false]);
});

test("the last hundred steps are kept", () => {
  const history = new History();
  for (let i = 0; i < 150; i++) history.record(i, "window", 1000 * i);
  expect(Array.from({ length: 101 }, () => history.undo(0)).slice(-2)).toEqual([50, undefined]);
});
