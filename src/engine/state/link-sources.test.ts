import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { readLink, writeLink } from "./link";

const SITE = "https://site/";

test.each([
  "s3+https://host/bucket/a.zarr",
  "zarr://s3+https://host/a%20b.zarr",
  "https://host/a+b%2Bc.zarr",
  "https://host/files/a%2Fb.zip/raw?ref=main",
  "https://host/a.zarr?sig=a+b%2Bc%2F%25%3D",
])("%s is taken as it is written in a link", (source) => {
  expect(readLink(`${SITE}?source=${source}`).sources).toEqual([source]);
});

test("a source comes back from our own link, and from any encoder's", () => {
  const parts = fc.constantFrom("a", " ", "+", "%2B", "%20", "%2F", "%25", "%", "/", "?", "&", "=", "#", "|", "é");
  forAll(fc.constantFrom("https://host/", "s3+https://host/", "data/"), fc.array(parts), (start, rest) => {
    const source = start + rest.join("");
    const links = [
      writeLink(SITE, [source]),
      `${SITE}?source=${encodeURIComponent(source)}`,
      `${SITE}?${new URLSearchParams({ source })}`,
    ];
    for (const link of links) expect(readLink(link).sources).toEqual([source]);
  });
});
