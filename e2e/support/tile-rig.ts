// The tile path without workers, a GPU or a queue.
import { ChunkLoader } from "../../src/engine/tiles/chunk-loader";
import { loadPixels } from "../../src/engine/tiles/load-pixels";
import { Plan } from "../../src/engine/tiles/plan";
import { TileStore } from "../../src/engine/tiles/tile-store";
import { directPool } from "./direct-pool";
import { FakeSink } from "./fake-sink";
import { atOnce, requestFor } from "./small-scenes";

/** A view of just `rect`, at `scale` scene units to a screen pixel. */
export const viewOf = (scene, { x0, y0, x1, y1 }, { scale = 1, ...more } = {}) => ({
  scene,
  request: requestFor(),
  camera: { center: [(x0 + x1) / 2, (y0 + y1) / 2], scale },
  size: [(x1 - x0) / scale, (y1 - y0) / scale],
  pixelRatio: 1,
  channels: [0],
  ...more,
});

export const rowsOf = ({ data, width, height, rowStride }) =>
  Array.from({ length: height }, (_, y) => [...data.subarray(y * rowStride, y * rowStride + width)]);

export const runAll = (jobs) => Promise.all([...jobs].map((job) => atOnce(job.run)));

export function chunkLoader(budget = 2 ** 24) {
  const chunks = new ChunkLoader(directPool());
  chunks.budget = budget;
  return chunks;
}

export const sampleSourceOf = (chunks = chunkLoader()) => ({
  schedule: atOnce,
  read: (levelPlane, channel, rect) => atOnce((signal) => loadPixels(chunks, levelPlane, channel, rect, signal)),
});

export function tileRig(events = {}, sink = new FakeSink()) {
  const store = new TileStore(chunkLoader(), {
    report() {},
    onTile() {},
    onPixels() {},
    onGap() {},
    isWanted: () => false,
    onFull: () => false,
    ...events,
  });
  if (sink) store.setSink(sink);
  const plan = (view, moving = false) => new Plan([view], store, moving);
  /** Plans and loads until the view has its tiles. What was guessed is not confirmed. */
  const load = async (view) => {
    for (let round = 0; round < 8; round++) await runAll(plan(view).jobs());
  };
  return { store, sink, plan, load };
}
