import { formatBytes, LIMITS } from "../../base/limits";
import { joinPath } from "../../base/path";
import { ProblemError, toProblem, warning } from "../../base/problem";
import { type Region, writeRegion } from "../../data/write/region-archive";
import type { ViewerCore } from "../../engine/core";
import { Pyramid } from "../../engine/scene/pyramid";
import type { PlacedImage } from "../../engine/scene/scene";
import { chooseLevel, pixelsToScene } from "../../engine/tiles/target";
import { readBox } from "../../model/block";
import { type Crop, cropBytes, cropShape, cropTo, type Extents, extentAlong } from "../../model/crop";
import type { LabelImage } from "../../model/dataset";
import { areaOf, clamp, intersect, invert, mapRect, rectBetween, type WorldRect } from "../../model/geometry";
import { indexInLevel, product } from "../../model/image";
import { countingOf, type PlaneRequest } from "../../model/plane-request";
import { lengthFactor } from "../../model/units";
import { loadChannelSettings } from "../channels";

export interface RegionOptions {
  /** In world units. Of the images that it touches, the one with most of it is exported. */
  rect: WorldRect;
  /** 0, the finest, by default. */
  level?: number;
  /** Level-0 indices by axis name, both ends included. Other axes give what is shown; channels are all kept. */
  ranges?: Record<string, [from: number, to: number]>;
  signal?: AbortSignal;
}

/** The image under a dragged rectangle. */
export interface RegionSource {
  layer: number;
  placed: PlacedImage;
  plane: PlaneRequest;
  /** What the rectangle covers of level 0 on the axes shown, by axis number. */
  shown: Map<number, [from: number, to: number]>;
  /** The level on screen. */
  level: number;
  /** Other images that the rectangle touches, which are not exported. */
  others: number;
  labels: LabelImage[];
}

export interface RegionPlan {
  region: Region;
  bytes: number;
  /** Why a label image is left out. */
  notes: string[];
  /** Set past the limit. */
  refusal: string | undefined;
}

/** Finds the image of the first visible layer that has most of `rect`. */
export async function regionSource({ session, stage }: ViewerCore, rect: WorldRect): Promise<RegionSource | undefined> {
  const [main] = stage.layout.views;
  if (!main) return undefined;
  const { scene, request, camera, pixelRatio } = main.view;
  const own = mapRect({ sx: 1 / main.unitFactor, sy: 1 / main.unitFactor, tx: 0, ty: 0 }, rect);
  const covered = ({ rect: other }: { rect: WorldRect }) =>
    areaOf(intersect(other, own) ?? { x0: 0, y0: 0, x1: 0, y1: 0 });
  const most = <T extends { rect: WorldRect }>(items: T[]) =>
    items
      .filter(covered)
      .reverse()
      .sort((a, b) => covered(b) - covered(a));
  await most(scene.select(request, own, 0))[0]?.well?.resolve(session.loader.schedule);
  const [placed, ...others] = most(scene.select(request, own, 0).flatMap(({ images }) => images));
  if (!placed) return undefined;
  const { pyramid } = placed;
  if (pyramid.reslicing) {
    throw new ProblemError(
      "region_resliced",
      pyramid.path,
      "This picture is resliced, so a rectangle of it is no box of stored pixels. Choose the image's own coordinate system, and select the region there.",
    );
  }
  const { x0, y0, x1, y1 } = mapRect(invert(pixelsToScene(placed, 0, request.plane)), intersect(placed.rect, own)!);
  const { roles } = pyramid.image;
  return {
    layer: main.layer,
    placed,
    plane: request.plane,
    shown: new Map([
      [roles[request.plane.horizontal], [x0, x1]],
      [roles[request.plane.vertical], [y0, y1]],
    ]),
    level: Math.max(0, chooseLevel(placed, request.plane, camera.scale / pixelRatio)),
    others: others.length,
    labels: await session.loader.schedule(() => pyramid.context.dataset.labels(pyramid.path)),
  };
}

/** For each axis along which there is a choice: the plane that is shown, or the range that is projected. */
export function shownRanges({ placed: { pyramid }, plane, shown }: RegionSource): Record<string, [number, number]> {
  const { image, shape } = pyramid.stored;
  const { position, projection } = plane;
  return Object.fromEntries(
    image.axes.flatMap(({ name }, axis) => {
      if (shown.has(axis) || axis === image.roles.channel || shape[axis]! < 2) return [];
      const counting = countingOf(pyramid.image, axis, plane);
      const ends =
        projection?.axis === counting.name ? [projection.from, projection.to] : [position[counting.name] ?? 0];
      // Not held to the image, so that a plane which it lacks is refused.
      const own = ends.map((end) => indexInLevel(image, 0, axis, counting.offset + end * counting.step));
      return [[name, [Math.min(...own), Math.max(...own)]]];
    }),
  );
}

/** What the dialog does, for a host. Labels that have to be left out are reported. */
export async function exportRegion(core: ViewerCore, options: RegionOptions): Promise<Blob> {
  const { rect, level = 0, ranges = {}, signal = core.signal } = options ?? {};
  if (![rect?.x0, rect?.y0, rect?.x1, rect?.y1].every(Number.isFinite))
    throw new TypeError("rect needs the numbers x0, y0, x1 and y1.");
  await core.idle();
  const source = await regionSource(core, rectBetween([rect.x0, rect.y0], [rect.x1, rect.y1]));
  if (!source) throw new ProblemError("region_empty", "", "The region holds no image that is on show.");
  const { image, shape, path } = source.placed.pyramid.stored;
  if (!Number.isInteger(level) || !image.levels[level])
    throw new RangeError(`There is no level ${level}; the image has levels 0 to ${image.levels.length - 1}.`);
  for (const [name, range] of Object.entries(ranges)) {
    const axis = image.axes.findIndex((own) => own.name === name);
    if (axis < 0 || axis === image.roles.channel || source.shown.has(axis))
      throw new RangeError(`ranges cannot name "${name}", which is not an axis across the planes of this image.`);
    const [from, to] = [range].flat() as [number, number];
    if (!(Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to && to < shape[axis]!))
      throw new RangeError(`${JSON.stringify(range)} is not inside axis ${name}, which has size ${shape[axis]}.`);
  }
  const plan = await planRegion(core, source, level, { ...shownRanges(source), ...ranges });
  const notes = plan.notes.length > 0 ? [warning("region_labels_left_out", path, plan.notes.join(" "))] : [];
  core.session.problems.set("region_labels_left_out", notes);
  return writePlanned(core, source, plan, signal, () => {});
}

/** `ranges` are level-0 indices by axis name, both ends included. */
export async function planRegion(
  { session }: ViewerCore,
  source: RegionSource,
  level: number,
  ranges: Record<string, [number, number]>,
): Promise<RegionPlan> {
  const {
    image,
    path,
    context: { dataset },
  } = source.placed.pyramid.stored;
  const arrayAt = (levelPath: string) => session.loader.schedule((signal) => dataset.array(levelPath, signal));
  const wanted: Extents = new Map();
  image.axes.forEach(({ name }, axis) => {
    const range = source.shown.get(axis) ?? (ranges[name] && [ranges[name][0], ranges[name][1] + 1]);
    if (range) wanted.set(name, extentAlong(image, 0, axis, range[0]!, range[1]!));
  });
  const crop = cropTo(path, image, level, await arrayAt(source.placed.pyramid.levelPath(level)), wanted);
  // Labels follow what was really cut, which is rounded out to whole pixels.
  const cropped: Extents = new Map(
    [...wanted.keys()].map((name) => {
      const axis = image.axes.findIndex((other) => other.name === name);
      return [name, extentAlong(image, level, axis, crop.from[axis]!, crop.to[axis]!)];
    }),
  );

  const [labels, notes] = [[] as Region["labels"], [] as string[]];
  const pixel = Math.abs(image.levels[level]!.scale[image.roles.x]!);
  for (const label of source.labels) {
    try {
      const own = await session.loader.schedule((signal) => dataset.image(label.path, signal));
      const factor = lengthFactor(own.axes[own.roles.x]!.unit, image.axes[image.roles.x]!.unit);
      const mismatch = own.levels.map(({ scale }) =>
        Math.abs(Math.log(Math.abs(scale[own.roles.x]! * factor) / pixel)),
      );
      const nearest = mismatch.indexOf(Math.min(...mismatch));
      const labelCrop = cropTo(
        label.path,
        own,
        nearest,
        await arrayAt(joinPath(label.path, own.levels[nearest]!.path)),
        cropped,
      );
      if (cropBytes(labelCrop) > 0) labels.push({ label, crop: labelCrop });
      else notes.push(`Labels "${label.name}" do not reach this region.`);
    } catch (error) {
      notes.push(`Labels "${label.name}" are left out. ${toProblem(error, label.path).message}`);
    }
  }

  const { currentDefinition } = await loadChannelSettings();
  const rendering = { ...currentDefinition(session, source.layer), projection: null };
  rendering.position = Object.fromEntries(
    image.axes.flatMap(({ name }, axis) => {
      const counting = countingOf(source.placed.pyramid.image, axis, source.plane);
      const shown = rendering.position?.[counting.name];
      if (shown === undefined) return [];
      const index = indexInLevel(image, level, axis, counting.offset + shown * counting.step);
      return [[name, clamp(index - crop.from[axis]!, 0, cropShape(crop)[axis]! - 1)]];
    }),
  );
  const bytes = [crop, ...labels.map((label) => label.crop)].reduce((sum, part) => sum + cropBytes(part), 0);
  const tooLarge = `That is more than the limit of ${formatBytes(LIMITS.exportBytes)}. Choose a coarser level, fewer planes or a smaller region.`;
  const refusal =
    cropBytes(crop) === 0
      ? "The region holds no pixels at this level."
      : bytes > LIMITS.exportBytes
        ? tooLarge
        : undefined;
  const name = joinPath(dataset.name.replace(/(\.ome)?\.zarr$/i, ""), path).replaceAll("/", "-");
  return { region: { name, image: crop, labels, rendering }, bytes, notes, refusal };
}

export async function writePlanned(
  { session }: ViewerCore,
  source: RegionSource,
  plan: RegionPlan,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Blob> {
  if (plan.refusal) throw new ProblemError("limit_exceeded", "", plan.refusal);
  const { chunks, queue } = session.loader;
  const crops = [plan.region.image, ...plan.region.labels.map(({ crop }) => crop)];
  const pyramids = new Map<Crop, Pyramid>(
    crops.map((crop) => [crop, new Pyramid(source.placed.pyramid.context, crop.path, crop.image)]),
  );
  const total = crops.reduce((sum, crop) => sum + product(cropShape(crop)), 0);
  let done = 0;
  return writeRegion(plan.region, async (crop, from, to) => {
    const pyramid = pyramids.get(crop)!;
    const level = { pyramid, level: crop.level, path: pyramid.levelPath(crop.level), array: crop.array };
    const data = await readBox(crop.array, from, to, (coords) =>
      queue.run((running) => chunks.get(level, coords, running), signal),
    );
    done += data.length;
    onProgress(done / total);
    return data;
  });
}
