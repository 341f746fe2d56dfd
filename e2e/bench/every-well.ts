// When each well of a plate first has a picture on the screen.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { carry, centerOf, heightOf, mapRect, overlaps, type Rect, union, widthOf } from "../../src/model/geometry";
import { cellRect } from "../../src/model/plate-layout";
import type { Rig, Seen } from "./rig";

/** The wells of a plate that is fitted to the window, in shares of the window. Those under a notice are left out. */
export async function wellsOnScreen({ page }: Rig, folder: string): Promise<{ cells: Rect[]; fields: number }> {
  const { plate } = JSON.parse(readFileSync(join(folder, ".zattrs"), "utf8"));
  const { width, height } = page.viewportSize()!;
  const wells: { rowIndex: number; columnIndex: number }[] = plate.wells;
  const cells = wells.map(({ rowIndex, columnIndex }) => cellRect(1, rowIndex, columnIndex));
  const bounds = union(cells)!;
  const fit = carry(
    centerOf(bounds),
    [width / 2, height / 2],
    Math.min(width / widthOf(bounds), height / heightOf(bounds)),
  );
  const notices = await page
    .locator(".zs-notice")
    .evaluateAll((cards) =>
      cards
        .map((card) => card.getBoundingClientRect())
        .map((b) => ({ x0: b.left, y0: b.top, x1: b.right, y1: b.bottom })),
    );
  return {
    cells: cells
      .map((cell) => mapRect(fit, cell))
      .filter((cell) => !notices.some((notice) => overlaps(notice, cell)))
      .map((cell) => mapRect({ sx: 1 / width, sy: 1 / height, tx: 0, ty: 0 }, cell)),
    fields: plate.field_count,
  };
}

/** The first frame in which every well has half of one field's share of its final colour. */
export function everyWellAt(seen: Seen[], fields: number): number {
  const last = seen.at(-1)!.colouredIn;
  return seen.find(({ colouredIn }) => colouredIn.every((count, i) => count > last[i]! / fields / 2))?.at ?? Infinity;
}
