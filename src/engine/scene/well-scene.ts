import { containsPoint, IDENTITY, overlaps, type Point, union, type WorldRect } from "../../model/geometry";
import { channelCount } from "../../model/image";
import { inAcquisition } from "../../model/plate";
import { layoutWell } from "../../model/well-layout";
import type { SceneContext } from "./context";
import { fieldRegions, type Region } from "./region";
import type { ImageGroup, Scene, SceneRequest } from "./scene";
import type { Well } from "./well";
import { acquisitionsOf, type FieldSlot, fieldSlots, imagesOf, spread, wellGroup } from "./well-group";

const SAMPLED_FIELDS = 8;

/** The fields of one well, or the images of a collection, in their own space. */
export class WellScene implements Scene {
  readonly context: SceneContext;

  constructor(readonly well: Well) {
    this.context = well.context;
  }

  slots({ options, acquisition }: SceneRequest): FieldSlot[] {
    return fieldSlots(this.well, layoutWell(this.well.footprints ?? [], options), IDENTITY, acquisition);
  }

  select(request: SceneRequest, region: WorldRect): ImageGroup[] {
    const slots = this.slots(request).filter(({ rect }) => overlaps(rect, region));
    return [wellGroup(this.well, slots, 1, request, region)];
  }

  bounds(request: SceneRequest): WorldRect {
    return (
      union(this.slots(request).map(({ rect }) => rect)) ??
      layoutWell(this.well.footprints ?? [], request.options).bounds
    );
  }

  regionsAt(request: SceneRequest, point: Point): Region[] {
    return this.regionsIn(request, "field")
      .filter(({ rect }) => containsPoint(rect, point))
      .slice(-1);
  }

  regionsIn(request: SceneRequest, kind: Region["kind"], area?: WorldRect): Region[] {
    const fields = kind === "field" ? fieldRegions(this.context.dataset.root, this.slots(request), 1) : [];
    return fields.filter(({ rect }) => !area || overlaps(rect, area));
  }

  async locate(request: SceneRequest, path: string) {
    if (path === "") return this.bounds(request);
    return this.slots({ ...request, acquisition: undefined }).find((slot) => slot.path === path)?.rect;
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
