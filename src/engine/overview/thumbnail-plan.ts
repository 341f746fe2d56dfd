import { defined } from "../../base/json";
import { joinPath } from "../../base/path";
import type { MosaicKind } from "../../data/overview/screen/mosaic-writer";
import { SLOT } from "../../data/overview/screen/slots";
import type { ThumbnailPiece } from "../../data/overview/screen/thumbnail";
import { stainsOfImage } from "../../model/channel-names";
import type { Mosaic, Overview } from "../../model/dataset";
import { carry, invert, mapRect, type Point } from "../../model/geometry";
import { levelTransform } from "../../model/image";
import { inAcquisition, type PlateInfo } from "../../model/plate";
import { cellRect, pitchOf, wholeGrid } from "../../model/plate-layout";
import { stitchedArrangement } from "../scene/whole-plate";

/** Below this many pixels, rounding a well's pitch down would give away too much of the slot. */
const LEAST_WHOLE_PITCH = 4;
/** A source is never read at more than this many pixels across one of the thumbnail's. */
const MOST_OVERSAMPLING = 4;

/** Whole pixels where possible, so that wells look alike and the gaps between them make no pattern. */
function pitchInSlot({ rows, columns }: PlateInfo): number {
  const most = Math.min(SLOT[0] / columns.length, SLOT[1] / rows.length);
  return most < LEAST_WHOLE_PITCH ? most : Math.floor(most);
}

/** The pixels that hold the plate's `wholeGrid`, from the corner of its slot. */
export function thumbnailSize(plate: PlateInfo): Point {
  const { x1, y1 } = wholeGrid(plate, pitchInSlot(plate) / pitchOf(1));
  return [x1, y1];
}

/** Which level of a plate's mosaic makes its thumbnail, and where each field goes. */
export function planThumbnail(
  overview: Pick<Overview, "plate" | "survey" | "footprints">,
  plate: PlateInfo,
  { image, acquisition, uncovered }: Pick<Mosaic, "image" | "acquisition" | "uncovered">,
): { level: number; pieces: ThumbnailPiece[] } {
  const stitched = stitchedArrangement(overview);
  const { side } = stitched.frame;
  const pixel = pitchOf(side) / pitchInSlot(plate);
  // A source pixel that is no wider than the gap holds nothing of two wells.
  const widest = Math.max(Math.min(pixel, pitchOf(side) - side), pixel / MOST_OVERSAMPLING);
  const toWorld = image.levels.map((_, level) => levelTransform(image, level, image.roles.x, image.roles.y));
  const level = Math.max(
    0,
    toWorld.findLastIndex(({ sx }) => sx <= widest),
  );
  const toSource = invert(toWorld[level]!);

  const pieces = plate.wells.flatMap(({ path, row, column }) => {
    const footprints = overview.footprints.get(path);
    const cell = stitched.cell(path);
    if (!footprints || !cell || uncovered.has(path)) return [];
    const { layout, transform } = stitched.place(cell, footprints);
    // An early overview may have the well at another place than the viewer does.
    const shown = cellRect(side, row, column);
    const toSlot = carry([cell.rect.x0, cell.rect.y0], [shown.x0 / pixel, shown.y0 / pixel], 1 / pixel);
    return layout.rects.flatMap((own, i) => {
      if (!own || !inAcquisition(footprints[i]!, acquisition)) return [];
      const rect = mapRect(transform, own);
      return { from: mapRect(toSource, rect), to: mapRect(toSlot, rect) };
    });
  });
  return { level, pieces };
}

/** A mosaic's own metadata names its channels only if each has a colour and a window, so a field is asked. */
async function stainsIn({ footprints, copy }: Overview, { acquisition, uncovered, image }: Mosaic): Promise<string> {
  for (const [well, fields] of footprints) {
    const first = uncovered.has(well) ? undefined : fields.find((field) => inAcquisition(field, acquisition));
    const field = first && (await copy.image(joinPath(well, first.name)).catch(() => undefined));
    if (field) return stainsOfImage(field);
  }
  return stainsOfImage(image);
}

export async function kindOf(overview: Overview, mosaic: Mosaic): Promise<MosaicKind> {
  const { dtype, shape } = mosaic.arrays[0]!;
  return {
    dtype,
    stains: await stainsIn(overview, mosaic),
    // Planes are found by index, so plates whose steps or units differ can share a mosaic.
    axes: mosaic.image.axes.slice(0, -2).map(({ name, type }) => ({ name, ...defined({ type }) })),
    sizes: shape.slice(0, -2),
    starts: mosaic.starts,
  };
}
