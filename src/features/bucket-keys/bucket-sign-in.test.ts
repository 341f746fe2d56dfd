import { expect, test } from "vitest";
import { storeOf } from "../../data/stores/source";
import { destinationOf } from "./bucket-sign-in";

const destination = (name: string, endpoint = "") => destinationOf({ name, store: storeOf(name) }, endpoint);

test("keys for an s3:// source go to Amazon, or to the endpoint at which it is then opened", () => {
  expect(destination("s3://lab/a+b c.zarr")).toEqual({ root: "https://lab.s3.amazonaws.com/", key: "a+b c.zarr" });
  expect(destination("s3://my.lab/a+b c.zarr", "s3.test:9000/")).toEqual({
    root: "https://s3.test:9000/my.lab/",
    key: "a+b c.zarr",
    source: "https://s3.test:9000/my.lab/a%2Bb%20c.zarr",
  });
  expect(destination("s3://lab/a.zarr", "https://user:password@s3.test")).toBeUndefined();
});

test("a pasted endpoint does not move a source that has its own", () => {
  expect(destination("https://s3.test/lab/a.zarr", "https://other.test")).toEqual({
    root: "https://s3.test/lab/",
    key: "a.zarr",
  });
});
