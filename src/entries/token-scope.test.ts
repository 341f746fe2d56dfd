import { expect, test } from "vitest";
import { TokenScope } from "./token-scope";

const headers = (url) => ({ authorization: `for ${url.pathname}` });
const sentTo = (scope, address) => scope.limit(headers)(new URL(address));

test("headers go to the origin of a source that the host passed, and to no other", () => {
  const scope = new TokenScope(undefined);
  expect(sentTo(scope, "https://data.example/a")).toEqual({});
  scope.vouchFor(["https://data.example/plate.zarr", new URL("https://second.example/image.zarr")]);
  expect(sentTo(scope, "https://data.example/a")).toEqual({ authorization: "for /a" });
  expect(sentTo(scope, "https://second.example/b")).toEqual({ authorization: "for /b" });
  for (const other of ["https://other.example", "http://data.example", "https://data.example:8443"])
    expect(sentTo(scope, other)).toEqual({});
});

test("a list of trusted origins takes the place of the sources, even when it is empty", () => {
  const listed = new TokenScope(["https://*.lab.example"]);
  const empty = new TokenScope([]);
  for (const scope of [listed, empty]) {
    scope.vouchFor(["https://data.example/plate.zarr"]);
    expect(sentTo(scope, "https://data.example/a")).toEqual({});
  }
  expect(sentTo(listed, "https://s3.lab.example/a")).toEqual({ authorization: "for /a" });
});

test("what is no address vouches for nothing", () => {
  const scope = new TokenScope(undefined);
  scope.vouchFor(["http://", { toString: () => "https://data.example" }]);
  expect(sentTo(scope, "https://data.example/a")).toEqual({});
  expect(scope.limit(undefined)).toBeUndefined();
});

test("a trusted origin with a path is refused", () => {
  expect(() => new TokenScope(["https://data.example/plates"])).toThrow(/not an origin/);
});
