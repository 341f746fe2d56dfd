import type { Job } from "../../base/job";
import {
  areaOf,
  centerOf,
  containsPoint,
  grow,
  heightOf,
  invert,
  mapPoint,
  overlaps,
  type WorldRect,
  widthOf,
} from "../../model/geometry";
import type { Pyramid } from "../scene/pyramid";
import type { ImageGroup, PlacedImage } from "../scene/scene";
import { AtlasCost } from "./atlas-cost";
import {
  bytesIn,
  channelsIn,
  type Detail,
  devicePixelOf,
  FULL_DETAIL,
  type SceneView,
  type TileRange,
  type TileTarget,
  tileTargetOf,
  visibleRectOf,
} from "./target";
import { type TileAddress, type TileStore, tileNumber } from "./tile-store";

/** Above this, levels much finer than the screen are thinned out. */
const THIN_ABOVE_BYTES = 96 * 2 ** 20;
export const MOST_COARSENING = 64;
/** With this few images, reading each one's metadata first costs less than a wrong guess could. */
const FEW_IMAGES = 8;
/** A view lighter than this arrives about as soon as a coarse pass would. */
const COARSE_PASS_ABOVE_BYTES = 16 * 2 ** 20;
const MOST_BACKDROP_TILES = 48;

export interface PlannedGroup {
  group: ImageGroup;
  targets: TileTarget[];
}

export interface PlannedView {
  view: SceneView;
  /** Nearest the centre first. */
  groups: PlannedGroup[];
}

/** The tiles that the views need, and the order in which to load them and the metadata they rest on. */
export class Plan {
  readonly detail: Detail;
  readonly views: PlannedView[];
  /** Counted in jobs, roughly; for progress. */
  readonly total: number;
  /** The pages that its tiles take. */
  readonly atlasBytes: number;
  passed = 0;
  #awaitsArrays = false;
  readonly #bytes: number;
  readonly #backdrops: { view: SceneView; target: TileTarget }[];
  #wanted: Map<Pyramid, { target: TileTarget; channels: Set<number> }[]> | undefined;

  /** While `moving`, a coarse picture of the surroundings is kept ready. */
  constructor(
    views: SceneView[],
    private readonly store: TileStore,
    moving: boolean,
  ) {
    let detail = FULL_DETAIL;
    let planned = views.map((view) => planView(view, detail));
    let cost = costOf(planned);
    const fits = () => cost.atlasBytes <= store.viewBudget && (detail.thin || cost.bytes <= THIN_ABOVE_BYTES);
    while (!fits() && detail.coarsen < MOST_COARSENING) {
      detail = { thin: true, coarsen: detail.thin ? detail.coarsen * 2 : 1 };
      planned = views.map((view) => planView(view, detail));
      cost = costOf(planned);
    }
    this.atlasBytes = cost.atlasBytes;
    [this.detail, this.views, this.total, this.#bytes] = [detail, planned, cost.tiles, cost.bytes];
    this.#backdrops = moving || cost.bytes > COARSE_PASS_ABOVE_BYTES ? this.#planBackdrops(moving) : [];
  }

  *targets(): Iterable<{ view: SceneView; target: TileTarget }> {
    for (const { view, groups } of this.views)
      for (const { targets } of groups) for (const target of targets) yield { view, target };
  }

  wants({ levelPlane, channel, column, row }: TileAddress): boolean {
    if (!this.#wanted) {
      this.#wanted = new Map();
      const channelsOf = new Map(this.views.map(({ view }) => [view, new Set(view.channels)]));
      for (const { view, target } of [...this.targets(), ...this.#backdrops]) {
        const entry = { target, channels: channelsOf.get(view)! };
        if (!this.#wanted.get(target.placed.pyramid)?.push(entry)) this.#wanted.set(target.placed.pyramid, [entry]);
      }
    }
    return (this.#wanted.get(levelPlane.pyramid) ?? []).some(
      ({ target, channels }) =>
        target.levelPlane?.key === levelPlane.key &&
        channels.has(channel) &&
        containsPoint(target.range, [column, row]),
    );
  }

  *jobs(): Generator<Job> {
    const images = this.views.reduce(
      (sum, { groups }) => sum + groups.reduce((n, { targets }) => n + targets.length, 0),
      0,
    );
    const asked = images > FEW_IMAGES ? new Set<string>() : undefined;
    for (const { view, target } of this.#backdrops)
      yield* this.#targetJobs(view, target, undefined, asked && new Set(), false);

    // Every well gets one field before any gets its second.
    let remaining = this.views.flatMap(({ view, groups }) => groups.map((planned) => ({ view, ...planned })));
    for (let ordinal = 0; remaining.length > 0; ordinal++) {
      for (const { view, group, targets } of remaining) {
        const { well } = group;
        if (ordinal === 0 && group.jobs) yield* group.jobs;
        if (well && ordinal === 0 && (!asked || !well.placeable)) yield* well.jobs();
        if (targets[ordinal]) yield* this.#targetJobs(view, targets[ordinal]!, well, asked, true);
      }
      remaining = remaining.filter(({ targets }) => targets.length > ordinal + 1);
    }
    this.#awaitsArrays = Boolean(asked?.size);
  }

  /** What was drawn from a guess is confirmed after `jobs`, since it rarely changes the picture. */
  *confirmations(): Generator<Job> {
    // While chunks still wait for an array, its arrival brings a new plan.
    if (this.#awaitsArrays) return;
    for (const { groups } of this.views) {
      for (const { group, targets } of groups) {
        if (group.well) yield* group.well.jobs();
        for (const { placed, level } of targets) if (level >= 0) yield* placed.pyramid.confirmingJobs(level);
      }
    }
  }

  /** `asked` holds the kinds of array being read; their siblings wait and then guess. Without it nothing is guessed. */
  *#targetJobs(
    view: SceneView,
    target: TileTarget,
    well: ImageGroup["well"],
    asked: Set<string> | undefined,
    counted: boolean,
  ): Generator<Job> {
    const { level, levelPlane, range } = target;
    const { pyramid } = target.placed;
    if (level < 0) return;
    if (!pyramid.isConfirmed(level)) {
      const kind = pyramid.array(level) ? undefined : `${pyramid.image.signature}|${pyramid.shape}|${level}`;
      const firstOfKind = kind !== undefined && !asked?.has(kind);
      if (firstOfKind) asked?.add(kind);
      const hint = firstOfKind ? pyramid.hintJob(level) : undefined;
      if (hint) yield hint;
      if ((firstOfKind && !hint) || !asked || pyramid.presumption.doubted)
        yield* pyramid.guessed ? (well?.jobs() ?? []) : pyramid.confirmingJobs(level);
      if (!asked && !pyramid.presumption.recorded) return;
    }
    if (!levelPlane || range.x0 === range.x1) return;
    const channels = channelsIn(levelPlane, view.channels);
    for (const [column, row] of centreFirst(target, view)) {
      for (const channel of channels) {
        const tile = this.store.tiles(levelPlane)?.get(tileNumber(levelPlane, channel, column, row));
        if (counted) this.passed++;
        if (tile?.state === "doubtful" && pyramid.isConfirmed(level)) this.store.remove(tile);
        else if (tile) continue;
        yield this.store.job({ levelPlane, channel, column, row });
      }
    }
  }

  /** A much coarser level, or the overview, under and around the views, as long as that is cheap. */
  #planBackdrops(moving: boolean): { view: SceneView; target: TileTarget }[] {
    const backdrops = this.views.flatMap(({ view }) => {
      if (view.request.plane.projection) return [];
      const seen = visibleRectOf(view);
      const region = moving ? grow(seen, widthOf(seen) / 2, heightOf(seen) / 2) : seen;
      const pixel = devicePixelOf(view, this.detail);
      const coarse = (placed: PlacedImage) => ({
        view,
        target: tileTargetOf(placed, view.request.plane, region, pixel * 8, this.detail.thin),
      });
      const groups = view.scene.select(view.request, region, pixel, seen);
      if (groups.length > MOST_BACKDROP_TILES) return [];
      return groups.flatMap(({ images, standIns }) =>
        (standIns[0]?.pyramid.isMosaic ? standIns : images).filter(({ rect }) => overlaps(rect, region)).map(coarse),
      );
    });
    const cost = costOf(backdrops.map(({ view, target }) => ({ view, groups: [{ targets: [target] }] })));
    const channels = Math.max(1, ...this.views.map(({ view }) => view.channels.length));
    const isCheap = cost.tiles <= MOST_BACKDROP_TILES * channels && cost.bytes <= this.#bytes / 2;
    return isCheap && this.atlasBytes + cost.atlasBytes <= this.store.viewBudget ? backdrops : [];
  }
}

function planView(view: SceneView, detail: Detail): PlannedView {
  const [region, pixel] = [visibleRectOf(view), devicePixelOf(view, detail)];
  const distance = (rect: WorldRect) =>
    (centerOf(rect)[0] - view.camera.center[0]) ** 2 + (centerOf(rect)[1] - view.camera.center[1]) ** 2;
  const groups = view.scene.select(view.request, region, pixel).map((group) => {
    const seen = group.images.filter(({ rect }) => overlaps(rect, region));
    // A well that fills the view loads from the centre out; across many wells, the same field goes first in each.
    if (widthOf(group.rect) > widthOf(region) / 3) seen.sort((a, b) => distance(a.rect) - distance(b.rect));
    const targets = seen.map((placed) => tileTargetOf(placed, view.request.plane, region, pixel, detail.thin));
    return { group, targets, distance: distance(group.rect) };
  });
  return { view, groups: groups.sort((a, b) => a.distance - b.distance) };
}

function costOf(views: { view: SceneView; groups: Pick<PlannedGroup, "targets">[] }[]) {
  let [bytes, tiles] = [0, 0];
  const atlas = new AtlasCost();
  for (const { view, groups } of views) {
    // The patches of an overview share their tiles.
    const shared = new Set<string>();
    for (const { targets } of groups) {
      for (const { levelPlane, range } of targets) {
        if (!levelPlane) continue;
        const channels = channelsIn(levelPlane, view.channels).length;
        tiles += areaOf(range) * channels;
        for (const part of levelPlane.pyramid.isMosaic ? unseenTiles(levelPlane.key, range, shared) : [range]) {
          bytes += bytesIn(levelPlane, part) * channels;
          atlas.add(levelPlane, part, channels);
        }
      }
    }
  }
  return { bytes, tiles, atlasBytes: atlas.bytes };
}

function* unseenTiles(planeKey: string, { x0, y0, x1, y1 }: TileRange, seen: Set<string>): Generator<TileRange> {
  for (let y = y0; y < y1; y++) {
    for (let x = x0; x < x1; x++) {
      const key = `${planeKey}|${x},${y}`;
      if (!seen.has(key)) yield { x0: x, y0: y, x1: x + 1, y1: y + 1 };
      seen.add(key);
    }
  }
}

/** The tiles of a range in square rings around the camera, without ever listing them all. */
function* centreFirst(
  { levelPlane, range, transform }: TileTarget,
  view: SceneView,
): Generator<[column: number, row: number]> {
  if (areaOf(range) === 1) return yield [range.x0, range.y0];
  const [x, y] = mapPoint(invert(transform), view.camera.center);
  const cx = Math.min(Math.max(levelPlane!.columns.tileAt(Math.max(0, x)), range.x0), range.x1 - 1);
  const cy = Math.min(Math.max(levelPlane!.rows.tileAt(Math.max(0, y)), range.y0), range.y1 - 1);
  const rings = Math.max(cx - range.x0, range.x1 - 1 - cx, cy - range.y0, range.y1 - 1 - cy);
  for (let ring = 0; ring <= rings; ring++) {
    for (let row = Math.max(cy - ring, range.y0); row <= Math.min(cy + ring, range.y1 - 1); row++) {
      if (Math.abs(row - cy) === ring) {
        for (let column = Math.max(cx - ring, range.x0); column <= Math.min(cx + ring, range.x1 - 1); column++)
          yield [column, row];
      } else {
        if (cx - ring >= range.x0) yield [cx - ring, row];
        if (cx + ring < range.x1) yield [cx + ring, row];
      }
    }
  }
}
