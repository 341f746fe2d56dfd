import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { viewPatch } from "../../../e2e/support/view-arbitraries";
import { FEATURES } from "../../features";
import { cleanPatch as cleanBy } from "./clean-patch";
import { StateSchema } from "./state-schema";

const schema = new StateSchema(FEATURES);
const cleanPatch = (input) => cleanBy(schema, input);

test("a valid patch passes whole, and a fault costs only itself and is named", () =>
  forAll(viewPatch, (patch) => {
    expect(cleanPatch(patch)).toEqual({ patch });
    expect(cleanPatch({ ...patch, interpolation: "blurry" })).toEqual({
      patch,
      problem: expect.objectContaining({ code: "view_invalid", message: expect.stringContaining("interpolation") }),
    });
  }));

test("whatever is put in a patch, what comes out is valid", () => {
  const places = [
    (junk) => junk,
    (junk) => ({ camera: junk, position: junk, projection: junk }),
    (junk) => ({ layers: junk }),
    (junk) => ({
      layers: [junk, { channels: junk, groups: [junk] }, { channels: { 0: { window: junk, color: junk } } }],
    }),
  ];
  forAll(fc.anything({ withBigInt: true }), (junk) => {
    for (const place of places) {
      const { patch } = cleanPatch(place(junk));
      expect(cleanPatch(patch)).toEqual({ patch });
    }
  });
});
