import { expect, test } from "vitest";
import { joinIds, NO_ROW } from "../../model/table-join";
import { byId } from "./by-id";

const column = Uint32Array.of(100, 101, 102, 103, 104);
const joined = (...ids) => joinIds(BigUint64Array.from(ids, BigInt), Uint32Array.of(4, 0, 2, 1).slice(0, ids.length));

test("ids that are close together give a list from the lowest, with gaps, in which an id's first row wins", () => {
  expect(byId(joined(10, 7, 10, 8), column)).toEqual({
    index: { first: 7 },
    values: Uint32Array.of(100, 101, NO_ROW, 104),
  });
  expect(byId(joined(), column)).toEqual({ index: { first: 0 }, values: Uint32Array.of(NO_ROW) });
});

test.each([
  ["far apart", [1, 1_000_000]],
  ["past 32 bits", [2 ** 32 + 1, 2]],
])("ids that are %s go through the hash table", (_, ids) => {
  const join = joined(...ids);
  expect(byId(join, column)).toEqual({ index: join.index, values: column });
});
