import { expect, test } from "vitest";
import { isForeignLink } from "./detect";

test("our own links need no translation, and vizarr's do", () => {
  const own = "https://host/?source=https://host/a%3Fsig%3D1&controls=false#view=%7B%7D";
  expect(isForeignLink(new URL(own))).toBe(false);
  expect(isForeignLink(new URL("https://host/?source=https://host/a&viewState=%7B%7D"))).toBe(true);
});
