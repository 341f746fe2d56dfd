import type { Job } from "../../base/job";
import { areaOf } from "../../model/geometry";
import { type ChunkLoader, chunkBytes, chunkId } from "./chunk-loader";
import type { Plan } from "./plan";
import { channelsIn, levelPlaneOf } from "./target";
import { addressOf } from "./tile-pixels";

/** The user's last step along an axis that is not shown. */
export interface Stepping {
  axis: string;
  /** In level-0 planes, with its sign. */
  stride: number;
  /** Playback starts over at the end. */
  wrapAt?: number;
}

/** Of the cache of decoded chunks. */
const MOST_SHARE = 1 / 4;
const MOST_CHUNKS = 192;
const PLANES_AHEAD = 12;

/** Chunks of the planes that come next: far ahead in the direction of travel, and one plane either way. */
export function prefetchJobs(plan: Plan, chunks: ChunkLoader, stepping: Stepping | undefined): Job[] {
  const targets = plan.total <= MOST_CHUNKS ? [...plan.targets()] : [];
  const position = targets[0]?.view.request.plane.position ?? {};
  const steps: [axis: string, offset: number][] = stepping
    ? [
        ...Array.from({ length: PLANES_AHEAD }, (_, i): [string, number] => [stepping.axis, (i + 1) * stepping.stride]),
        [stepping.axis, -stepping.stride],
      ]
    : Object.keys(position).flatMap((axis) => [1, -1].map((offset): [string, number] => [axis, offset]));
  const jobs = new Map<string, Job | undefined>();
  let bytes = 0;
  for (const [axis, offset] of steps) {
    for (const {
      view,
      target: { levelPlane: shown, range },
    } of targets) {
      const { plane } = view.request;
      if (
        !shown?.pyramid.isConfirmed(shown.level) ||
        plane.projection ||
        shown.pyramid.reslicing ||
        areaOf(range) === 0
      )
        continue;
      const index = (plane.position[axis] ?? 0) + offset;
      const moved = {
        ...plane,
        position: { ...plane.position, [axis]: stepping?.wrapAt ? index % stepping.wrapAt : index },
      };
      const levelPlane = levelPlaneOf(shown.pyramid, shown.level, moved, shown.columns.step);
      if (!levelPlane || levelPlane.key === shown.key) continue;
      for (const channel of channelsIn(levelPlane, view.channels)) {
        for (let row = range.y0; row < range.y1; row++) {
          for (let column = range.x0; column < range.x1; column++) {
            const { coords } = addressOf(
              levelPlane,
              channel,
              levelPlane.columns.start(column),
              levelPlane.rows.start(row),
            );
            const key = chunkId(levelPlane, coords);
            if (jobs.has(key)) continue;
            bytes += chunkBytes(levelPlane.array);
            if (bytes > MOST_SHARE * chunks.budget || jobs.size >= MOST_CHUNKS)
              return [...jobs.values()].filter((job) => job !== undefined);
            // A failure is reported if the plane is ever shown.
            const run = (signal: AbortSignal) =>
              chunks.get(levelPlane, coords, signal).then(
                () => {},
                () => {},
              );
            jobs.set(
              key,
              chunks.cached(levelPlane, coords) ? undefined : { key, bytes: chunkBytes(levelPlane.array), run },
            );
          }
        }
      }
    }
  }
  return [...jobs.values()].filter((job) => job !== undefined);
}
