import { mapRect, overlaps } from "../../model/geometry";
import type { PlaneRequest } from "../../model/plane-request";
import { type PlacedImage, planeExtent, type Scene } from "./scene";

/** A placed image seen from the side, lined up with its top view along the axis that the two share. */
export function seenFromSide({ pyramid, transform: { sx, tx, ty } }: PlacedImage, plane: PlaneRequest): PlacedImage {
  const transform = { sx, sy: sx, tx: plane.horizontal === "x" ? tx : 0, ty: plane.vertical === "y" ? ty : 0 };
  return { pyramid, transform, rect: mapRect(transform, planeExtent(pyramid, plane)) };
}

export function sideViewOf(image: PlacedImage): Pick<Scene, "select"> {
  return {
    select({ plane }, region) {
      const placed = seenFromSide(image, plane);
      return overlaps(placed.rect, region) ? [{ rect: placed.rect, images: [placed], standIns: [], failed: [] }] : [];
    },
  };
}
