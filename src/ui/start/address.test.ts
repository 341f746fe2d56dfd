import { expect, test } from "vitest";
import { completeAddress } from "./address";

test.each([
  ["‘example.org/a.zarr’", "https://example.org/a.zarr"],
  ["localhost:8000/a.zarr.", "http://localhost:8000/a.zarr"],
  ["https://host/a.zarr/),", "https://host/a.zarr/"],
  ["https://host/a.zarr?", "https://host/a.zarr"],
  ['https://host/a.ozx/content".', "https://host/a.ozx/content"],
  ["(`https://host/a`).", "https://host/a"],
  ["[the plate](https://host/a (1).zarr)", "https://host/a (1).zarr"],
])("%s is %s", (pasted, address) => expect(completeAddress(pasted)).toBe(address));

test.each(["https://host/scan (2)", "https://host/a.zarr?sig=a/.", "scan.ims/DataSet", "a.ome.zarr/0", "/data/a.zarr"])(
  "%s is left as it is",
  (address) => expect(completeAddress(address)).toBe(address),
);
