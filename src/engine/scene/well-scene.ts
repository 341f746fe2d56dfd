import { IDENTITY, overlaps, type Rect, union } from "../../model/geometry";
import { channelCount } from "../../model/image";
import { inAcquisition } from "../../model/plate";
import { layoutWell } from "../../model/well-layout";
import type { SceneContext } from "./context";
import type { Group, Scene, Showing } from "./scene";
import type { Well } from "./well";
import { acquisitionsOf, type FieldSlot, fieldSlots, imagesOf, spread, wellGroup } from "./well-group";

const SAMPLED_FIELDS = 8;

/** The fields of one well, or the images of a collection, in their own space. */
export class WellScene implements Scene {
  readonly context: SceneContext;

  constructor(readonly well: Well) {
    this.context = well.context;
  }

  slots({ options, acquisition }: Showing): FieldSlot[] {
    return fieldSlots(this.well, layoutWell(this.well.footprints ?? [], options), IDENTITY, acquisition);
  }

  select(showing: Showing, region: Rect): Group[] {
    const slots = this.slots(showing).filter(({ rect }) => overlaps(rect, region));
    return [wellGroup(this.well, slots, 1, showing, region)];
  }

  bounds(showing: Showing): Rect {
    return (
      union(this.slots(showing).map(({ rect }) => rect)) ??
      layoutWell(this.well.footprints ?? [], showing.options).bounds
    );
  }

  async locate(showing: Showing, path: string) {
    if (path === "") return this.bounds(showing);
    return this.slots({ ...showing, acquisition: undefined }).find((slot) => slot.path === path)?.rect;
  }

  async samples(acquisition: number | undefined) {
    const images = imagesOf(this.well, acquisition);
    // Matched by position, channels have their controls only if the first image has them all.
    const richest = images
      .toSorted((a, b) => channelCount(b.image, b.shape) - channelCount(a.image, a.shape))
      .slice(0, this.context.asStored.channels ? 1 : 0);
    return [...new Set([...richest, ...spread(images, SAMPLED_FIELDS)])];
  }

  fullestWell(acquisition: number | undefined) {
    return (this.well.footprints ?? []).filter((field) => inAcquisition(field, acquisition));
  }

  acquisitions(): number[] {
    return acquisitionsOf([this.well]);
  }

  forgetFailures(): void {
    this.well.forgetFailures();
  }
}
