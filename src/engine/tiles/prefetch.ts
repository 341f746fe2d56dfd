import type { Job } from "../../base/job";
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

/** Far ahead in the direction of travel, and one plane either way. */
function stepsFrom(position: Record<string, number>, stepping: Stepping | undefined) {
  if (!stepping) return Object.keys(position).flatMap((axis) => [1, -1].map((offset) => ({ axis, offset })));
  const ahead = Array.from({ length: PLANES_AHEAD }, (_, i) => i + 1);
  return [...ahead, -1].map((steps) => ({ axis: stepping.axis, offset: steps * stepping.stride }));
}

/** The chunks that the plan's tiles take in the planes that come next, the nearest plane first. */
function* nextChunks(plan: Plan, stepping: Stepping | undefined) {
  const targets = plan.total <= MOST_CHUNKS ? [...plan.targets()] : [];
  for (const { axis, offset } of stepsFrom(targets[0]?.view.request.plane.position ?? {}, stepping)) {
    for (const { view, target } of targets) {
      const { plane } = view.request;
      const { levelPlane: shown, range } = target;
      if (!shown?.pyramid.isConfirmed(shown.level) || plane.projection || shown.pyramid.reslicing) continue;
      const index = (plane.position[axis] ?? 0) + offset;
      const position = { ...plane.position, [axis]: stepping?.wrapAt ? index % stepping.wrapAt : index };
      const next = levelPlaneOf(shown.pyramid, shown.level, { ...plane, position }, shown.columns.step);
      if (!next || next.key === shown.key) continue;
      for (const channel of channelsIn(next, view.channels))
        for (let row = range.y0; row < range.y1; row++)
          for (let column = range.x0; column < range.x1; column++)
            yield { next, coords: addressOf(next, channel, next.columns.start(column), next.rows.start(row)).coords };
    }
  }
}

export function prefetchJobs(plan: Plan, chunks: ChunkLoader, stepping: Stepping | undefined): Job[] {
  const jobs: Job[] = [];
  const keys = new Set<string>();
  let bytes = 0;
  for (const { next, coords } of nextChunks(plan, stepping)) {
    const key = chunkId(next, coords);
    if (keys.has(key)) continue;
    bytes += chunkBytes(next.array);
    if (bytes > MOST_SHARE * chunks.budget || keys.size >= MOST_CHUNKS) break;
    keys.add(key);
    // A failure is reported if the plane is ever shown.
    const run = async (signal: AbortSignal) => void (await chunks.get(next, coords, signal).catch(() => {}));
    if (!chunks.cached(next, coords)) jobs.push({ key, bytes: chunkBytes(next.array), run });
  }
  return jobs;
}
