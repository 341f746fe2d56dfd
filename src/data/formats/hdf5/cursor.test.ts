import { expect, test } from "vitest";
import { bytesFor, Cursor, Malformed, NONE } from "./cursor";

test.each([2, 4, 8])("in %i bytes, all ones are no address, and the lowest byte comes first", (width) => {
  const bytes = new Uint8Array(2 * width).fill(255, 0, width);
  bytes.set([2, 1], width);
  const cursor = new Cursor(bytes, { address: width, length: width });
  expect([cursor.address(), cursor.length(), cursor.left]).toEqual([NONE, 258, 0]);
  expect(() => cursor.uint(1)).toThrow(Malformed);
});

test("a number takes another byte at each power of 256", () => {
  expect([0, 255, 256, 65_535, 65_536].map(bytesFor)).toEqual([1, 1, 2, 2, 3]);
});
