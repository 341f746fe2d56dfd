import { mapRect, overlaps, type Transform, type WorldRect } from "../../model/geometry";
import { type ImageGroup, type PlacedImage, planeExtent, type Scene, type SceneRequest } from "./scene";

/** One placed image seen from the side, lined up with its top view along the axis that the two share. */
export class SideViewScene implements Pick<Scene, "select"> {
  constructor(readonly anchor: PlacedImage) {}

  transform({ plane }: Pick<SceneRequest, "plane">): Transform {
    const { sx, tx, ty } = this.anchor.transform;
    return { sx, sy: sx, tx: plane.horizontal === "x" ? tx : 0, ty: plane.vertical === "y" ? ty : 0 };
  }

  select(request: SceneRequest, region: WorldRect): ImageGroup[] {
    const { pyramid } = this.anchor;
    const transform = this.transform(request);
    const rect = mapRect(transform, planeExtent(pyramid, request.plane));
    return overlaps(rect, region) ? [{ rect, images: [{ pyramid, transform, rect }], standIns: [], failed: [] }] : [];
  }
}
