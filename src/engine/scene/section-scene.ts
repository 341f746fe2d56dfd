import { mapRect, overlaps, type Rect, type Transform } from "../../model/geometry";
import { cutExtent, type Group, type Placed, type Scene, type Showing } from "./scene";

/** One placed image seen from the side, lined up with its top view along the axis that the two share. */
export class SectionScene implements Pick<Scene, "select"> {
  constructor(readonly anchor: Placed) {}

  transform({ cut }: Pick<Showing, "cut">): Transform {
    const { sx, tx, ty } = this.anchor.transform;
    return { sx, sy: sx, tx: cut.horizontal === "x" ? tx : 0, ty: cut.vertical === "y" ? ty : 0 };
  }

  select(showing: Showing, region: Rect): Group[] {
    const { pyramid } = this.anchor;
    const transform = this.transform(showing);
    const rect = mapRect(transform, cutExtent(pyramid, showing.cut));
    return overlaps(rect, region) ? [{ rect, images: [{ pyramid, transform, rect }], standIns: [], failed: [] }] : [];
  }
}
