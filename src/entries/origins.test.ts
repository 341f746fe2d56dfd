import { expect, test } from "vitest";
import { matchesOrigin } from "./origins";

test.each([
  ["https://example.org/", "https://example.org", true],
  ["https://Example.org:443", "https://example.org", true],
  ["https://example.org", "https://example.org.other.test", false],
  ["https://example.org", "http://example.org", false],
  ["https://*.example.org", "https://a.b.example.org", true],
  ["https://*.example.org", "https://notexample.org", false],
  ["https://*.example.org", "https://a.example.org:8443", false],
  ["https://*.example.org", "http://a.example.org", false],
])("%s against %s", (pattern, origin, matches) => expect(matchesOrigin([pattern], origin)).toBe(matches));
