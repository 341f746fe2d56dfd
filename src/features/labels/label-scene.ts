import type { Job } from "../../base/job";
import type { Pyramid } from "../../engine/scene/pyramid";
import {
  type ImageGroup,
  isCloseEnough,
  type PlacedImage,
  planeExtent,
  type Scene,
  type SceneRequest,
} from "../../engine/scene/scene";
import { compose, mapRect, type WorldRect } from "../../model/geometry";
import { type ImageInfo, worldUnit } from "../../model/image";
import { matchingAxis } from "../../model/label-alignment";
import { countingOf, type PlaneRequest } from "../../model/plane-request";
import { lengthFactor, unitFactor } from "../../model/units";

export interface LabelSource {
  /** Null where the image has none; undefined until that is known. */
  labelsOf(image: Pyramid): Pyramid | null | undefined;
  job(image: Pyramid): Job;
}

/** Where level 0's first pixel is centred on an axis, and its size, in `unit`. */
function gridOf({ axes, levels }: ImageInfo, axis: number, unit: string | undefined) {
  const factor = unitFactor(axes[axis]!.unit, unit);
  return { start: levels[0]!.translation[axis]! * factor, step: levels[0]!.scale[axis]! * factor };
}

/**
 * What to add to the labels' positions. Writers that give labels and image one translation whatever their
 * pixel sizes mean the two to share their outer corner, as with the levels of a pyramid.
 */
function cornerShift(image: ImageInfo, own: number, labels: ImageInfo, theirs: number, unit: string | undefined) {
  if (own < 0 || theirs < 0) return 0;
  const [a, b] = [gridOf(image, own, unit), gridOf(labels, theirs, unit)];
  return Math.abs(a.start - b.start) <= Math.abs(a.step) * 1e-6 ? (b.step - a.step) / 2 : 0;
}

export function placeLabels(
  { pyramid: { image }, transform: outer }: PlacedImage,
  labels: Pyramid,
  plane: PlaneRequest,
): PlacedImage {
  const unit = worldUnit(image);
  const factor = lengthFactor(worldUnit(labels.image), unit);
  const [tx = 0, ty = 0] = [plane.horizontal, plane.vertical].map((role) =>
    cornerShift(image, image.roles[role], labels.image, labels.image.roles[role], unit),
  );
  const transform = compose(outer, { sx: factor, sy: factor, tx, ty });
  return { pyramid: labels, transform, rect: mapRect(transform, planeExtent(labels, plane)) };
}

/** Converts level-0 indices on one of the labels' axes from and to the image's axis of that name or role. */
export function axisLink(image: ImageInfo, labels: ImageInfo, axis: number) {
  const own = matchingAxis(image, labels, axis);
  if (own < 0) return undefined;
  const { unit } = image.axes[own]!;
  const [a, b] = [gridOf(image, own, unit), gridOf(labels, axis, unit)];
  const start = b.start + cornerShift(image, own, labels, axis, unit);
  const nearest = (index: number) => Math.floor(index + 0.5 + 1e-9);
  return {
    axis: own,
    toLabels: (index: number) => nearest((a.start + index * a.step - start) / b.step),
    toImage: (index: number) => nearest((start + index * b.step - a.start) / a.step),
  };
}

/** The plane through the labels that lies where `plane` does in their image. */
export function labelPlane(image: ImageInfo, labels: ImageInfo, plane: PlaneRequest): PlaneRequest {
  const own: PlaneRequest = { ...plane, position: {}, projection: null, grid: undefined };
  for (const [axis, { name }] of labels.axes.entries()) {
    const link = axisLink(image, labels, axis);
    if (!link) continue;
    const counting = countingOf(image, link.axis, plane);
    const convert = (index: number) => link.toLabels(counting.offset + index * counting.step);
    own.position[name] = convert(plane.position[counting.name] ?? 0);
    if (plane.projection?.axis !== counting.name) continue;
    const [from, to] = [Math.max(0, convert(plane.projection.from)), convert(plane.projection.to)];
    // A mean of ids would be another object's id, and a minimum nearly always background.
    own.projection = { axis: name, from: to < 0 ? to : from, to, mode: "max" };
  }
  return own;
}

/** One set of labels, lying on the images of another scene. */
export class LabelScene implements Pick<Scene, "select"> {
  constructor(
    private readonly images: Pick<Scene, "select" | "crowding">,
    private readonly source: LabelSource,
  ) {}

  select(request: SceneRequest, region: WorldRect, devicePixel: number): ImageGroup[] {
    if (!isCloseEnough(this.images, request, devicePixel)) return [];
    return this.images.select(request, region, 0).map(({ rect, well, images }) => {
      const group = { rect, images: [] as PlacedImage[], standIns: [], failed: [], jobs: well?.jobs() ?? [] };
      // An image that is only a guess has a sibling's translation.
      for (const placed of images.filter(({ pyramid }) => !pyramid.guessed)) {
        const labels = this.source.labelsOf(placed.pyramid);
        if (labels) group.images.push(placeLabels(placed, labels, request.plane));
        else if (labels === undefined) group.jobs.push(this.source.job(placed.pyramid));
      }
      return group;
    });
  }
}
