import { expect, test } from "vitest";
import { forAll, whole } from "../../../e2e/support/property";
import { range } from "../../../e2e/support/synthetic";
import { planThumbnail, thumbnailSize } from "./thumbnail-plan";

const plateOf = (rows, columns, wells) => ({
  rows: range(rows).map(String),
  columns: range(columns).map(String),
  wells: wells.map(([row, column]) => ({ path: `${row}/${column}`, row, column })),
  acquisitions: [],
});

/** Each well has one field of 100 units. The mosaic's finest pixel is one unit, and it begins at `corner`. */
function plan(plate, { stitched = plate, corner = [0, 0], uncovered = [] } = {}) {
  const field = [{ name: "0", size: [100, 100], corner: null }];
  const footprints = new Map(plate.wells.map(({ path }) => [path, field]));
  const levels = [1, 2, 4, 8].map((step) => ({
    scale: [step, step],
    translation: [corner[1] + step / 2, corner[0] + step / 2],
  }));
  const image = { axes: [{ name: "y" }, { name: "x" }], roles: { y: 0, x: 1 }, levels };
  const overview = { plate: stitched, survey: [plate.wells[0].path], footprints };
  return planThumbnail(overview, plate, { image, acquisition: undefined, uncovered: new Set(uncovered) });
}
const near = (x0, y0, x1, y1) =>
  Object.fromEntries(Object.entries({ x0, y0, x1, y1 }).map(([key, value]) => [key, expect.closeTo(value, 6)]));

test("a sparse plate's wells keep their places in the whole grid, and come from pixels no wider than a gap", () => {
  const { level, pieces } = plan(plateOf(16, 24, [[2, 3]]), { corner: [318, 212] });
  expect(level).toBe(2);
  expect(pieces).toEqual([{ from: near(0, 0, 25, 25), to: near(48, 32, 48 + 16 / 1.06, 32 + 16 / 1.06) }]);
});

test("a grid of any shape fits its slot, and its last well ends where the thumbnail does", () => {
  forAll(whole(1, 120), whole(1, 120), (rows, columns) => {
    const plate = plateOf(rows, columns, [[rows - 1, columns - 1]]);
    const [width, height] = thumbnailSize(plate);
    const [{ to }] = plan(plate).pieces;
    expect([to.x1, to.y1]).toEqual([expect.closeTo(width, 6), expect.closeTo(height, 6)]);
    expect(Math.max(width / 384, height / 256)).toSatisfy((share) => share > 0.75 && share < 1);
  });
});

test("a well that was stitched at another place goes where the viewer has it, and one that was left out stays out", () => {
  const plate = plateOf(2, 2, [
    [0, 1],
    [1, 1],
  ]);
  const stitched = { ...plate, wells: plate.wells.map((well) => ({ ...well, row: well.column, column: well.row })) };
  expect(plan(plate, { stitched, uncovered: ["1/1"] }).pieces).toEqual([
    { from: near(0, 106, 100, 206), to: near(128, 0, 128 + 128 / 1.06, 128 / 1.06) },
  ]);
});
