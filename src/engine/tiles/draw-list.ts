import { indicesBetween } from "../../model/block";
import type { Camera } from "../../model/camera";
import type { DType } from "../../model/dtype";
import {
  areaOf,
  containsRect,
  grow,
  heightOf,
  intersect,
  mapRect,
  overlaps,
  type Transform,
  type WorldRect,
  widthOf,
} from "../../model/geometry";
import type { PlaneRequest } from "../../model/plane-request";
import type { PlacedImage } from "../scene/scene";
import {
  channelsIn,
  type Detail,
  devicePixelOf,
  levelPlaneOf,
  pixelsToScene,
  type SceneView,
  type TileTarget,
  tileTargetOf,
  visibleRectOf,
} from "./target";
import { type PlaneTiles, type Tile, type TileStore, tileNumber, tileRect } from "./tile-store";

/** Floats for each quad: its corners on screen, its corners in the tile, and the tile's slot. */
export const QUAD_FLOATS = 12;
/** With smoothing, the slots of the three by three tiles around it follow. */
export const SMOOTH_QUAD_FLOATS = QUAD_FLOATS + 9 * 4;
/** The list reaches this share of the view beyond each edge, so that panning only moves it. */
const MARGIN = 0.35;

/** Consecutive quads that take one draw. */
export interface Run {
  channel: number;
  dtype: DType;
  /** NaN means "outside the image", and lets what lies beneath show. */
  holes: boolean;
  /** Its path, in a view that is drawn by image. */
  image: string | undefined;
  first: number;
  count: number;
}

/** Everything to draw of a view. Within a channel the first quad to reach a screen pixel keeps it. */
export interface DrawList {
  /** Quads are in CSS pixels from this camera's centre, which keeps them exact in float32. */
  origin: Camera;
  region: WorldRect;
  quads: Float32Array;
  smooth: boolean;
  floatsPerQuad: number;
  runs: Run[];
  /** The quads that mark failures. */
  marks: { first: number; count: number };
  /** Tiles in view that hold data, that are absent, and that have not arrived. */
  counts: { stored: number; absent: number; missing: number };
}

interface Lane {
  floats: number[];
  types: Pick<Run, "dtype" | "holes" | "image" | "count">[];
}

/** `beneath` is another plane, to show wherever this one has not arrived. */
export function buildDrawList(
  view: SceneView,
  store: TileStore,
  detail: Detail,
  smooth: boolean,
  beneath?: PlaneRequest,
): DrawList {
  const builder = new Builder(view, store, detail, smooth || view.byImage === true);
  builder.addPlane(view.request.plane, true);
  if (beneath && builder.counts.missing > 0) builder.addPlane(beneath, false);
  return builder.finish();
}

class Builder {
  readonly counts = { stored: 0, absent: 0, missing: 0 };
  readonly #lanes: Map<number, Lane>;
  readonly #marks: WorldRect[] = [];
  readonly #seen: WorldRect;
  readonly #region: WorldRect;
  readonly #pixel: number;

  constructor(
    private readonly view: SceneView,
    private readonly store: TileStore,
    private readonly detail: Detail,
    private readonly smooth: boolean,
  ) {
    this.#lanes = new Map(view.channels.map((channel) => [channel, { floats: [], types: [] }]));
    this.#seen = visibleRectOf(view);
    this.#region = grow(this.#seen, widthOf(this.#seen) * MARGIN, heightOf(this.#seen) * MARGIN);
    this.#pixel = devicePixelOf(view, detail);
    store.clock++;
  }

  addPlane(plane: PlaneRequest, current: boolean): void {
    const { scene, request } = this.view;
    const groups = scene.select({ ...request, plane }, this.#region, this.#pixel, this.#seen);
    for (const { images, standIns, failed, rect, well, jobs } of groups) {
      if (current) this.#marks.push(...failed);
      let whole = !well || well.placeable;
      if (!whole && current && overlaps(rect, this.#seen)) this.counts.missing++;
      for (let i = images.length - 1; i >= 0; i--) whole = this.#addImage(images[i]!, plane, current) && whole;
      if (!whole || jobs?.length) for (const placed of standIns.toReversed()) this.#addLoaded(placed, plane);
    }
  }

  finish(): DrawList {
    const floatsPerQuad = this.smooth ? SMOOTH_QUAD_FLOATS : QUAD_FLOATS;
    const marks = this.#marks.flatMap((rect) => intersect(rect, this.#region) ?? []);
    const length = [...this.#lanes.values()].reduce(
      (sum, { floats }) => sum + floats.length,
      marks.length * floatsPerQuad,
    );
    const quads = new Float32Array(length);
    const runs: Run[] = [];
    let first = 0;
    for (const [channel, { floats, types }] of this.#lanes) {
      quads.set(floats, first * floatsPerQuad);
      for (const type of types) {
        runs.push({ ...type, channel, first });
        first += type.count;
      }
    }
    marks.forEach((rect, i) => {
      quads.set(this.#onScreen(rect), (first + i) * floatsPerQuad);
    });
    return {
      origin: this.view.camera,
      region: this.#region,
      quads,
      smooth: this.smooth,
      floatsPerQuad,
      runs,
      marks: { first, count: marks.length },
      counts: this.counts,
    };
  }

  /** Says whether the wanted level covers all of the image that is in reach. */
  #addImage(placed: PlacedImage, plane: PlaneRequest, current: boolean): boolean {
    const clip = intersect(placed.rect, this.#region);
    if (!clip) return true;
    const target = tileTargetOf(placed, plane, this.#region, this.#pixel, this.detail.thin);
    const { levelPlane, level } = target;
    if (level < 0 && current) this.#marks.push(clip);
    if (level < 0 || (!levelPlane && placed.pyramid.array(level))) return true;
    const tiles = levelPlane && this.store.tiles(levelPlane);
    const channels = levelPlane ? channelsIn(levelPlane, this.view.channels) : this.view.channels;
    // The range on screen is worked out again only for an image across the screen's edge.
    const onScreen = () => tileTargetOf(placed, plane, this.#seen, this.#pixel, this.detail.thin);
    const inView = current && (containsRect(this.#seen, clip) ? target : onScreen()).range;
    let drawn = 0;
    let arrivedInView = 0;
    for (const tile of tiles ? tilesIn(target, tiles, channels) : []) {
      const seen =
        inView && tile.column >= inView.x0 && tile.column < inView.x1 && tile.row >= inView.y0 && tile.row < inView.y1;
      if (seen && (tile.slot || tile.state === "failed")) arrivedInView++;
      if (tile.state === "failed" && current)
        this.#marks.push(intersect(mapRect(target.transform, tileRect(tile)), clip) ?? clip);
      if (!tile.slot) continue;
      // Labels leave out their background as a matter of course.
      if (seen && !this.view.byImage) this.counts[tile.absent ? "absent" : "stored"]++;
      this.#addQuad(tile, tiles!, target.transform, clip);
      drawn++;
    }
    if (inView)
      this.counts.missing += levelPlane
        ? areaOf(inView) * channels.length - arrivedInView
        : Number(overlaps(clip, this.#seen));
    if (levelPlane && drawn === areaOf(target.range) * channels.length) return true;
    // Through the holes of a resliced tile a stand-in would show, so there it is drawn only where a tile is missing.
    const gaps = levelPlane && placed.pyramid.reslicing ? gapsIn(target, tiles, channels) : [placed.rect];
    for (const gap of gaps)
      this.#addLoaded({ ...placed, rect: intersect(gap, placed.rect) ?? gap }, plane, levelPlane?.key);
    return false;
  }

  /** Whatever else is loaded of this plane of an image, finest first. */
  #addLoaded(placed: PlacedImage, plane: PlaneRequest, exceptKey?: string): void {
    const clip = intersect(placed.rect, this.#region);
    const levelPlanes = clip && this.store.levelPlanes(placed.pyramid);
    if (!clip || !levelPlanes) return;
    const usable = [...levelPlanes.values()].flatMap((tiles) => {
      const { key, level, columns } = tiles.values().next().value!.levelPlane;
      if (key === exceptKey || level >= placed.pyramid.image.levels.length) return [];
      if (levelPlaneOf(placed.pyramid, level, plane, columns.step)?.key !== key) return [];
      const transform = pixelsToScene(placed, level, plane);
      return [{ tiles, transform, texel: Math.abs(transform.sx) * columns.step }];
    });
    for (const { tiles, transform } of usable.sort((a, b) => a.texel - b.texel)) {
      // A level that was never written must not hide one that was.
      for (const tile of tiles.values()) if (tile.slot && !tile.absent) this.#addQuad(tile, tiles, transform, clip);
    }
  }

  #addQuad(tile: Tile, siblings: PlaneTiles, transform: Transform, clip: WorldRect): void {
    const lane = this.#lanes.get(tile.channel);
    const source = tileRect(tile);
    const rect = lane && intersect(mapRect(transform, source), clip);
    if (!rect) return;
    tile.usedAt = this.store.clock;
    const { sx, sy, tx, ty } = transform;
    const step = tile.absent ? Number.POSITIVE_INFINITY : tile.levelPlane.columns.step;
    const across = (x: number) => ((x - tx) / sx - source.x0) / step;
    const down = (y: number) => ((y - ty) / sy - source.y0) / step;
    lane.floats.push(
      ...this.#onScreen(rect),
      across(rect.x0),
      down(rect.y0),
      across(rect.x1),
      down(rect.y1),
      ...slotFloats(tile),
    );
    if (this.smooth) lane.floats.push(...neighbours(tile, siblings));
    const { dtype } = tile.slot!;
    const [last, holes] = [lane.types.at(-1), tile.levelPlane.pyramid.reslicing !== undefined];
    const image = this.view.byImage ? tile.levelPlane.pyramid.path : undefined;
    if (last?.dtype === dtype && last.holes === holes && last.image === image) last.count++;
    else lane.types.push({ dtype, holes, image, count: 1 });
  }

  #onScreen({ x0, y0, x1, y1 }: WorldRect): number[] {
    const {
      center: [x, y],
      scale,
    } = this.view.camera;
    return [(x0 - x) / scale, (y0 - y) / scale, (x1 - x) / scale, (y1 - y) / scale];
  }
}

function tilesIn({ levelPlane, range }: TileTarget, tiles: PlaneTiles, channels: number[]): Tile[] {
  if (tiles.size <= areaOf(range) * channels.length) {
    const within = ({ column, row }: Tile) =>
      column >= range.x0 && column < range.x1 && row >= range.y0 && row < range.y1;
    const wanted = new Set(channels);
    return [...tiles.values()].filter((tile) => within(tile) && wanted.has(tile.channel));
  }
  const found: Tile[] = [];
  for (const channel of channels) {
    for (let row = range.y0; row < range.y1; row++) {
      for (let column = range.x0; column < range.x1; column++) {
        const tile = tiles.get(tileNumber(levelPlane!, channel, column, row));
        if (tile) found.push(tile);
      }
    }
  }
  return found;
}

function gapsIn(
  { levelPlane, range, transform }: TileTarget,
  tiles: PlaneTiles | undefined,
  channels: number[],
): WorldRect[] {
  return indicesBetween([range.x0, range.y0], [range.x1, range.y1]).flatMap(([column = 0, row = 0]) => {
    const whole = channels.every((channel) => tiles?.get(tileNumber(levelPlane!, channel, column, row))?.slot);
    return whole ? [] : mapRect(transform, tileRect({ levelPlane: levelPlane!, channel: 0, column, row }));
  });
}

function slotFloats({ slot }: Tile): number[] {
  return [slot!.x, slot!.y, slot!.page, slot!.width + 1024 * slot!.height];
}

function neighbours(tile: Tile, siblings: PlaneTiles): number[] {
  const { levelPlane, channel } = tile;
  return [-1, 0, 1].flatMap((dy) =>
    [-1, 0, 1].flatMap((dx) => {
      const [column, row] = [tile.column + dx, tile.row + dy];
      const exists =
        !tile.absent && column >= 0 && column < levelPlane.columns.count && row >= 0 && row < levelPlane.rows.count;
      const other = exists ? siblings.get(tileNumber(levelPlane, channel, column, row)) : undefined;
      return other?.slot ? slotFloats(other) : [0, 0, -1, 0];
    }),
  );
}
