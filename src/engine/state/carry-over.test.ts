import { expect, test } from "vitest";
import { SCHEMA } from "../../../e2e/support/small-viewer";
import { carryOver } from "./carry-over";
import { withoutPlaceholders } from "./placeholders";

const channels = { 0: { color: "#ff0000" } };
const camera = { center: [10, 20], scale: 2 };
const EDITS = {
  camera,
  position: { z: 3 },
  histogram: { percentile: 1 },
  layers: [{ source: "a", opacity: 0.5, channels }],
};
const STATE = { ...SCHEMA.blankState, camera, layers: [{ ...SCHEMA.blankLayer, source: "a" }] };
const after = (patch, open = true) => carryOver(SCHEMA, EDITS, STATE, patch, { layers: [open], cellSide() {} });

test.each([true, false])("another source keeps no edit, whether the first was open (%s) or not", (open) => {
  expect(after({ layers: [{ source: "b" }] }, open)).toEqual({ layers: [{}] });
});

test("a change of settings keeps every edit", () => {
  expect(after({ layers: [{ opacity: 1 }] })).toEqual(EDITS);
});

test("another pyramid has its own channels, place and planes", () => {
  const { histogram } = EDITS;
  expect(after({ layers: [{ multiscale: 1 }] })).toEqual({ histogram, layers: [{ source: "a", opacity: 0.5 }] });
});

test("another acquisition has its own channels, and another plane its own camera", () => {
  expect(after({ layers: [{ acquisition: 2 }] })).toEqual({ ...EDITS, layers: [{ source: "a", opacity: 0.5 }] });
  expect(after({ plane: "xz" })).toEqual({ ...EDITS, camera: undefined });
});

test("asking for what is stored drops the edits that would hide it", () => {
  expect(after({ layers: [{ asStored: { contrast: true } }] }).layers[0].channels).toBeUndefined();
  expect(after({ layers: [{ asStored: { plane: true } }] })).toEqual({ ...EDITS, position: undefined });
});

test("the blanks of a state that is passed back before it opened are no choices", () => {
  const never = { window: () => false, index: () => false };
  const patch = withoutPlaceholders(SCHEMA, { ...STATE, layers: [{ ...STATE.layers[0], opacity: 0.5 }] }, never);
  expect(patch).toEqual({ camera, layers: [{ source: "a", opacity: 0.5, channels: {} }] });
});
