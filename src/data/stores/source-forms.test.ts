import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../../e2e/support/property";
import { HttpStore } from "./http-store";
import { parseSourceUrl, storeOf } from "./source";
import { plainSource } from "./source-forms";

test.each([
  ["zarr://s3://bucket/a.zarr", "https://bucket.s3.amazonaws.com/a.zarr"],
  ["n5://gs://bucket/a.n5/raw", "https://storage.googleapis.com/bucket/a.n5/raw"],
  ["s3+https://host/bucket/a.zarr", "https://host/bucket/a.zarr"],
  ["ZARR3://S3+HTTPS://host/A.zarr|ZARR3:", "https://host/A.zarr"],
  ["s3://bucket/a.zarr/|zarr3:labels/cells/", "https://bucket.s3.amazonaws.com/a.zarr/labels/cells/"],
  ["s3://bucket/a+b#1.zarr", "https://bucket.s3.amazonaws.com/a%2Bb%231.zarr"],
  ["https://host/a.zarr/%7Czarr2:#dimension_separator=/", "https://host/a.zarr/"],
  ["https://host/a.zip?sig=1|zip:inner/|zarr3:0", "https://host/a.zip/inner/0?sig=1"],
  ["https://host/get?id=1|zip:inner|zarr", "https://host/get/inner?id=1"],
  ["ref://s3+https://host/a", "https://host/a"],
  ["https://host/a|b.zarr?acl=x%7Cy%3Az", "https://host/a|b.zarr?acl=x%7Cy%3Az"],
  ["https://host/scan.tif", "https://host/scan.tif"],
  ["“https://host/a.zarr”.", "https://host/a.zarr"],
  ["```https://host/a.zarr```", "https://host/a.zarr"],
  ["« s3://bucket/a.zarr »", "https://bucket.s3.amazonaws.com/a.zarr"],
  ["<https://host/long/\r\n> a.zarr>,", "https://host/long/a.zarr"],
  ["\ufeff\u200bhttps://host/\u200da\u00ad.zarr\u200e\u200d", "https://host/a.zarr"],
  ["https://host/می\u200cرود", new URL("https://host/می\u200cرود").href],
  ["https://host/5'", "https://host/5'"],
])("%j is %s", (source, url) => {
  expect(parseSourceUrl(source).href).toBe(new URL(url).href);
  expect(plainSource(plainSource(source))).toBe(plainSource(source));
});

test.each([
  ["gs+ngauth+https://server/bucket/a", /login server/],
  ["https://host/repo|icechunk:a|zarr3:", /icechunk/],
  ["https://host/a.zip|zip:b.zip|zip:", /zip inside a zip/],
  ["precomputed://gs://bucket/a", /uses precomputed:/],
  ["ome-tiff://https://host/a", /OME-TIFF/],
])("%s is refused", (source, why) => expect(() => storeOf(source)).toThrow(why));

test.each(["~/a.zarr", "C:/a.zarr", '"d:\\a.zarr"', "\\\\server\\share\\a.zarr", "FILE:///a.zarr", "smb://server/a"])(
  "%s gets advice",
  (path) => expect(() => storeOf(path)).toThrow(/path on a computer.*Drop.*zarrscope view/),
);

test("an address keeps its spelling on the way up and down again", () => {
  const spelled = fc.array(fc.constantFrom("a", "+", "%2B", "%20", "%2F", "%2f", "%25", "%41", "%E9", ":", "=", "@"), {
    minLength: 1,
    maxLength: 4,
  });
  const segments = fc.array(
    spelled.map((parts) => `x${parts.join("")}x`),
    { minLength: 1, maxLength: 4 },
  );
  forAll(segments, spelled, (path, query) => {
    const folder = `https://host/${path.join("/")}`;
    const search = `?q=${query.join("")}`;
    let store = new HttpStore(parseSourceUrl(folder + search));
    expect(store.beside(".overview")?.location).toBe(`${folder}.overview${search}`);
    const names: string[] = [];
    for (let up = store.parent(); up; up = store.parent()) {
      store = up.store;
      names.unshift(up.name);
      expect(store.urlOf(`${names.join("/")}/a+b`)).toBe(`${folder}/a%2Bb${search}`);
      expect(names.reduce((at, name) => at.child(name), store).location).toBe(folder + search);
    }
    expect(names).toHaveLength(path.length);
  });
});
