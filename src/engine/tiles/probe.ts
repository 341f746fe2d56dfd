import type { Schedule } from "../../base/job";
import { offsetOf } from "../../model/block";
import { type Sample, samplesOf } from "../../model/dtype";
import { containsPoint, invert, mapPoint, type Point, rectAt } from "../../model/geometry";
import type { ImageInfo } from "../../model/image";
import type { PlacedImage } from "../scene/scene";
import { loadPixels } from "./load-pixels";
import type { Loader } from "./loader";
import {
  channelsIn,
  chooseLevel,
  devicePixelOf,
  type LevelPlane,
  levelPlaneOf,
  pixelsToScene,
  type SceneView,
} from "./target";
import { addressOf } from "./tile-pixels";

/** What an image holds at one point of a view. */
export interface Probe {
  placed: PlacedImage;
  level: number;
  /** By axis name, without the channel axis or a projected one. */
  index: Record<string, number>;
  values: Record<number, Sample>;
}

/** Reads the images under a point of the scene, topmost first. Under an overview it reads the fields themselves. */
export async function probe(loader: Loader, view: SceneView, point: Point, signal?: AbortSignal): Promise<Probe[]> {
  const schedule: Schedule = (task) => loader.queue.run(task, signal);
  const { plane } = view.request;
  const select = () =>
    view.scene.select(view.request, rectAt(point, [view.camera.scale * 1e-6, view.camera.scale * 1e-6]), 0);
  // Opening a screen's entry queues reads of its own, for which many picks in the queue would leave no room.
  await Promise.all(select().flatMap(({ jobs = [] }) => jobs.map(({ run }) => run(new AbortController().signal))));
  await Promise.all(select().map(({ well }) => well?.resolve(schedule)));
  const under = () =>
    select()
      .flatMap(({ images }) => images.filter(({ rect }) => containsPoint(rect, point)))
      .reverse();
  const levelOf = (placed: PlacedImage) => chooseLevel(placed, plane, devicePixelOf(view, loader.plan.detail));
  await Promise.all(
    under().map((placed) => levelOf(placed) >= 0 && schedule(placed.pyramid.arrayJob(levelOf(placed)).run)),
  );

  const probes = under().map(async (placed): Promise<Probe | []> => {
    const level = levelOf(placed);
    const levelPlane = level < 0 ? undefined : levelPlaneOf(placed.pyramid, level, plane);
    if (!levelPlane) return [];
    const [x = 0, y = 0] = mapPoint(invert(pixelsToScene(placed, level, plane)), point).map((value) =>
      Math.floor(value + 1e-7),
    );
    if (x < 0 || y < 0 || x >= levelPlane.columns.size || y >= levelPlane.rows.size) return [];
    if (levelPlane.pyramid.reslicing && !levelPlane.range)
      return probeSource(loader, schedule, placed, levelPlane, view.channels, [x, y]);
    const values: Probe["values"] = {};
    // A chunk that fails is marked and reported by its tile; here it just has no value.
    await Promise.allSettled(
      channelsIn(levelPlane, view.channels).map(async (channel) => {
        const pixels = await schedule((running) =>
          loadPixels(loader.chunks, levelPlane, channel, rectAt([x, y], [1, 1]), running),
        );
        values[channel] = samplesOf(pixels.data)[0]!;
      }),
    );
    const index = byAxisName(placed.pyramid.image, addressOf(levelPlane, 0, x, y).index, levelPlane.range?.axis);
    return { placed, level, index, values };
  });
  return (await Promise.all(probes)).flat();
}

/** Under a resliced picture lies a pixel of the stored image, and that is what is reported. */
async function probeSource(
  loader: Loader,
  schedule: Schedule,
  placed: PlacedImage,
  levelPlane: LevelPlane,
  channels: number[],
  [x, y]: Point,
): Promise<Probe | []> {
  const { storedPixel } = await import("./resliced-pixels");
  const first = storedPixel(levelPlane, 0, x, y);
  if (!first) return [];
  const values: Probe["values"] = {};
  await Promise.allSettled(
    channelsIn(levelPlane, channels).map(async (channel) => {
      const { index, ...ref } = storedPixel(levelPlane, channel, x, y)!;
      const { chunkShape } = ref.array;
      const coords = index.map((i, axis) => Math.floor(i / chunkShape[axis]!));
      const within = index.map((i, axis) => i % chunkShape[axis]!);
      const chunk = await schedule((signal) => loader.chunks.get(ref, coords, signal));
      values[channel] = samplesOf(chunk.data)[offsetOf(within, chunk.strides)]!;
    }),
  );
  const { pyramid, level } = first;
  return { placed: { ...placed, pyramid }, level, index: byAxisName(pyramid.image, first.index), values };
}

function byAxisName({ axes, roles }: ImageInfo, index: number[], projected = -1): Probe["index"] {
  const kept = [...index.keys()].filter((axis) => axis !== roles.channel && axis !== projected);
  return Object.fromEntries(kept.map((axis) => [axes[axis]!.name, index[axis]!]));
}
