import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll } from "../../e2e/support/property";
import { hashId, joinIds, parseId, rowOfId } from "./table-join";

test.each([
  [7, 7n],
  [" 7.00 ", 7n],
  ["-3", -3n],
  ["18446744073709551615", 2n ** 64n - 1n],
  ["18446744073709551616", undefined],
  ["-9223372036854775809", undefined],
  [7.5, undefined],
  ["7.5", undefined],
  [2 ** 53, undefined],
  [null, undefined],
])("the cell %j is the id %s", (cell, id) => {
  expect(parseId(cell)).toBe(id);
});

test("the hash is MurmurHash3's finalizer, as in the shader", () => {
  expect([hashId(0, 0, 0), hashId(1, 0, 0), hashId(1, 5, 5)]).toEqual([0, 0x514e28b7, 0x514e28b7]);
});

test("a negative id is found by its two's complement", () => {
  expect(rowOfId(joinIds(BigUint64Array.of(2n ** 64n - 3n), Uint32Array.of(8)).index, -3n)).toBe(8);
});

const id = fc.tuple(fc.bigInt(0n, 30n), fc.bigInt(0n, 3n)).map(([low, high]) => low + (high << 32n));

test("each id finds its first row, and an id that is not there finds none", () =>
  forAll(fc.array(id, { maxLength: 60, size: "max" }), id, (ids, other) => {
    const rows = Uint32Array.from(ids, (_, i) => 3 * i);
    const { index, duplicates } = joinIds(BigUint64Array.from(ids), rows);
    const sought = [...ids, other];
    expect(sought.map((one) => rowOfId(index, one))).toEqual(sought.map((one) => rows[ids.indexOf(one)]));
    expect(duplicates).toBe(ids.length - new Set(ids).size);
  }));
