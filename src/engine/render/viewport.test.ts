import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { PaneViewport } from "./viewport";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const panes = fc.record({
  x0: between(0, 900),
  y0: between(0, 900),
  width: between(20, 2000),
  height: between(20, 2000),
  center: fc.tuple(between(-2e5, 2e5), between(-2e5, 2e5)),
  scale: between(1e-3, 500),
  ratio: fc.constantFrom(1, 1.1, 1.25, 4 / 3, 1.5, 2, 3),
});

function make({ x0, y0, width, height, center, scale, ratio }) {
  const rect = { x0, y0, x1: x0 + width, y1: y0 + height };
  return { rect, viewport: new PaneViewport({ rect, camera: { center, scale } }, 0, ratio) };
}

/** As deck.gl works it out, and WebGL then cuts it. */
const glViewport = ({ x, y, width, height }, ratio, targetHeight) =>
  [x * ratio, targetHeight - (y + height) * ratio, width * ratio, height * ratio].map((at) => Math.trunc(at) || 0);

test("a pane's viewport covers exactly its device pixels", () =>
  forAll(panes, (pane) => {
    const { rect, viewport } = make(pane);
    const [x0, y0, x1, y1] = [rect.x0, rect.y0, rect.x1, rect.y1].map((edge) => Math.round(edge * pane.ratio));
    expect(glViewport(viewport, pane.ratio, 10_000)).toEqual([x0, 10_000 - y1, x1 - x0, y1 - y0]);
    const [x, y] = [x0 + 7, y0 + 5];
    const moved = viewport.startingAt([(x + 0.5) / pane.ratio, (y + 0.5) / pane.ratio]);
    expect(glViewport(moved, pane.ratio, 1)).toEqual([-7, 1 - (y1 - y), x1 - x0, y1 - y0]);
  }));

test("deck.gl puts a point of the world where the pane's camera has it, y downwards", () =>
  forAll(panes, (pane) => {
    const { viewport } = make(pane);
    const [x, y] = viewport.project([pane.center[0] + 3 * pane.scale, pane.center[1] + 8 * pane.scale]);
    expect(viewport.x + x).toBeCloseTo(pane.x0 + pane.width / 2 + 3, 4);
    expect(viewport.y + y).toBeCloseTo(pane.y0 + pane.height / 2 + 8, 4);
  }));
