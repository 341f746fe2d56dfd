import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { text, viewPatch } from "../../../e2e/support/view-arbitraries";
import { readLink, writeLink } from "./link";

const PAGE = "https://example.org/viewer/?controls=false&source=old&view=%7B%7D#view=old";
const sources = fc.array(
  text.map((name) => `https://example.org/${name}.zarr?key=a+b&x=%2F`),
  { minLength: 1, maxLength: 3 },
);

test("a link gives back its sources and view, and keeps the view from the server", () =>
  forAll(sources, viewPatch, (all, view) => {
    const link = writeLink(PAGE, all, view);
    expect(readLink(link)).toEqual({ sources: all, view, controls: false });
    expect(new URL(link).searchParams.has("view")).toBe(false);
  }));

test("a link cut short keeps its sources, and says what happened", () =>
  forAll(sources, viewPatch, (all, view) => {
    expect(readLink(writeLink(PAGE, all, view).slice(0, -2))).toMatchObject({
      sources: all,
      view: undefined,
      problem: { code: "view_invalid" },
    });
  }));
