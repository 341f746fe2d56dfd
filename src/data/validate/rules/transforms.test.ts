import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../../../e2e/support/property";
import { Place } from "./place";
import { checkTransform } from "./transforms";

function faultsOf(rotation) {
  const faults = [];
  checkTransform(new Place({ type: "rotation", rotation }, "", faults), 3, 3, {});
  return faults.map(({ code }) => code);
}

const turned = (rows, i, j, degrees) => {
  const [cos, sin] = [Math.cos, Math.sin].map((ratio) => ratio((degrees * Math.PI) / 180));
  return rows.map((row) => row.with(i, cos * row[i] - sin * row[j]).with(j, sin * row[i] + cos * row[j]));
};

test("any three turns make a rotation, and its mirror image or double is none", () =>
  forAll(fc.tuple(whole(0, 359), whole(0, 359), whole(0, 359)), (angles) => {
    const identity = [0, 1, 2].map((i) => [0, 0, 0].with(i, 1));
    const rows = angles.reduce((soFar, degrees, i) => turned(soFar, i, (i + 1) % 3, degrees), identity);
    expect(faultsOf(rows)).toEqual([]);
    for (const factor of [-1, 2])
      expect(faultsOf(rows.map((row) => row.with(0, factor * row[0])))).toEqual(["rotation_invalid"]);
  }));
