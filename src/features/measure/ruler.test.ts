import { expect, test } from "vitest";
import { smallPlate, smallViewer } from "../../../e2e/support/small-viewer";
import { rulerDrawing } from "./ruler";

test("the ruler gives a length inside one well, and none across the gap between two", async () => {
  const { session, layout } = await smallViewer(smallPlate());
  const textFor = (from, to) => {
    session.update({ ruler: { from, to } });
    const shown = layout();
    return rulerDrawing(session, { layout: shown, pane: shown.panes[0], size: shown.size }).shapes.at(-1).text;
  };
  expect(textFor([110, 10], [140, 50])).toBe("50 µm");
  expect(textFor([90, 10], [120, 50])).toBe("Measure within one well");
});
