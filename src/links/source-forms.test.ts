import { expect, test } from "vitest";
import { parseSourceUrl } from "../stores/source";
import { isForeignLink, isForeignSource } from "./detect";
import { plainSource } from "./source-forms";

test.each([
  ["zarr://s3://bucket/a.zarr", "https://bucket.s3.amazonaws.com/a.zarr"],
  ["n5://gs://bucket/a.n5/raw", "https://storage.googleapis.com/bucket/a.n5/raw"],
  ["s3+https://host/bucket/a.zarr", "https://host/bucket/a.zarr"],
  ["s3://bucket/a.zarr/|zarr3:labels/cells/", "https://bucket.s3.amazonaws.com/a.zarr/labels/cells/"],
  ["https://host/a.zarr/%7Czarr2:#dimension_separator=/", "https://host/a.zarr/"],
  ["https://host/a.zip?sig=1|zip:inner/|zarr3:0", "https://host/a.zip/inner/0?sig=1"],
])("%s is %s", (source, url) => {
  expect(isForeignSource(source)).toBe(true);
  expect(parseSourceUrl(plainSource(source)).href).toBe(url);
});

test.each([
  ["gs+ngauth+https://server/bucket/a", /login server/],
  ["https://host/repo|icechunk:a|zarr3:", /icechunk/],
  ["https://host/a.zip|zip:b.zip|zip:", /zip inside a zip/],
  ["precomputed://gs://bucket/a", /uses precomputed:/],
  ["ome-tiff://https://host/a", /OME-TIFF/],
])("%s is refused", (source, why) => expect(() => plainSource(source)).toThrow(why));

test("our own links and plain sources need no translation", () => {
  for (const source of ["https://host/a.tif.zarr", "s3://bucket/a", "sample.zarr", "local:1/a", "ref://https://host/a"])
    expect(isForeignSource(source)).toBe(false);
  expect(isForeignLink(new URL("https://host/?source=https://host/a%3Fsig%3D1&controls=false#view=%7B%7D"))).toBe(
    false,
  );
});
