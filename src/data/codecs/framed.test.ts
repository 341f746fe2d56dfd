import { expect, test } from "vitest";
import { padBlock } from "./framed";

test.each([
  [[2, 1, 2], "1,2,0,0,3,4,0,0"],
  [[2, 2, 1], "1,0,2,0,3,0,4,0"],
  [[1, 2, 2], "1,2,3,4,0,0,0,0"],
])("a block that is cut to %j keeps its samples' places in the chunk", (shape, expected) => {
  const whole = padBlock(new Uint8Array(Uint16Array.of(1, 2, 3, 4).buffer), shape, {
    shape: [2, 2, 2],
    type: "uint16",
  });
  expect(new Uint16Array(whole.buffer).join()).toBe(expected);
});
