import { defined } from "../../base/json";
import type { Piece } from "../../data/overview/tasks";
import type { MosaicImage } from "../../data/overview/writer";
import { indicesBetween } from "../../model/block";
import { stainsOfImage } from "../../model/channel-names";
import { carry, clamp, compose, heightOf, mapRect, type Rect, union, widthOf } from "../../model/geometry";
import { type Axis, indexInLevel } from "../../model/image";
import { TOP_VIEW } from "../../model/plane-request";
import type { Pyramid } from "../scene/pyramid";
import type { ImageGroup, PlacedImage } from "../scene/scene";
import { chooseLevel, levelToStitch, pixelsToScene } from "../tiles/target";

const CHUNK_SIDE = 512;
/** Fields whose own pyramids end early would make a mosaic nearly as large as the plate. */
const LARGEST_FIELD_PIXELS = 256;
/** A mosaic is made finer until it is this long, but stays this many times coarser than its fields. */
const SCREEN_PIXELS = 2048;
const LEAST_REDUCTION = 8;
/** Planes that share a source chunk are stitched together, up to this many. */
const PLANES_PER_TASK = 16;

export type Limits = Partial<Record<"z" | "t", [from: number, to: number] | undefined>>;

/** How one acquisition is stitched. */
export interface MosaicPlan extends MosaicImage {
  starts: Record<string, number>;
  planeGroups: number[][][];
  pieces: Piece[];
  /** Wells that the mosaic cannot hold, and why. */
  uncovered: Map<string, string>;
}

/** The axes before y and x, in the order that OME-Zarr prescribes whatever the plate's own. */
function outerAxes({ image: { axes, roles } }: Pyramid): number[] {
  const rank = (axis: number) => (axes[axis]!.type === "time" ? 0 : axis === roles.z ? 2 : 1);
  return [...axes.keys()].filter((axis) => axis !== roles.x && axis !== roles.y).sort((a, b) => rank(a) - rank(b));
}

/** Fields can share a mosaic if this is the same for them. */
function traitsOf(pyramid: Pyramid, level: number): string {
  return JSON.stringify([
    pyramid.array(level)?.dtype,
    stainsOfImage(pyramid.image),
    outerAxes(pyramid).map((axis) => [pyramid.image.axes[axis]!.name, pyramid.shape[axis]]),
  ]);
}

function rangeOf(template: Pyramid, axis: number, limits: Limits): [number, number] {
  const { axes, roles } = template.image;
  const flag = axis === roles.z ? "z" : axes[axis]!.type === "time" ? "t" : undefined;
  const last = template.shape[axis]! - 1;
  const [from, to] = (flag && limits[flag]) ?? [0, last];
  if (from > last) throw new Error(`--${flag} ${from} is past the plate's last index on that axis, ${last}.`);
  return [from, Math.min(to, last)];
}

/** The first field of the commonest kind that has the first field's stains, which are what a mosaic's channels mean. */
function typicalField(fields: PlacedImage[]): PlacedImage | undefined {
  const stains = fields[0] && stainsOfImage(fields[0].pyramid.image);
  const kinds = new Map<string, PlacedImage[]>();
  for (const placed of fields.filter(({ pyramid }) => stainsOfImage(pyramid.image) === stains)) {
    const coarsest = chooseLevel(placed, TOP_VIEW, Number.POSITIVE_INFINITY);
    const kind = `${traitsOf(placed.pyramid, coarsest)}${coarsest}`;
    if (!kinds.get(kind)?.push(placed)) kinds.set(kind, [placed]);
  }
  return [...kinds.values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

/** A plate of few fields would give a mosaic too small to fill a screen. */
function refined(usual: number, field: PlacedImage, plate: Rect): number {
  const longSide = (rect: Rect) => Math.max(widthOf(rect), heightOf(rect));
  const { sx, sy } = pixelsToScene(field, 0, TOP_VIEW);
  const finest = Math.max(
    LEAST_REDUCTION * Math.max(Math.abs(sx), Math.abs(sy)),
    longSide(field.rect) / LARGEST_FIELD_PIXELS,
  );
  let pixel = usual;
  while (longSide(plate) / pixel < SCREEN_PIXELS && pixel / 2 >= finest * (1 - 1e-9)) pixel /= 2;
  return pixel;
}

export function planMosaic(groups: ImageGroup[], unit: string | undefined, limits: Limits): MosaicPlan | undefined {
  const first = typicalField(groups.flatMap(({ images }) => images).filter(({ pyramid }) => !pyramid.broken));
  if (!first) return undefined;
  const template = first.pyramid;
  const coarsest = chooseLevel(first, TOP_VIEW, Number.POSITIVE_INFINITY);
  const own = pixelsToScene(first, coarsest, TOP_VIEW);
  const usual = Math.max(
    2 * Math.abs(own.sx),
    2 * Math.abs(own.sy),
    Math.max(widthOf(first.rect), heightOf(first.rect)) / LARGEST_FIELD_PIXELS,
  );
  const bounds = union(groups.flatMap(({ images }) => images.map(({ rect }) => rect)))!;
  const pixel = refined(usual, first, bounds);
  const levelOf = (placed: PlacedImage) => levelToStitch(placed, pixel);
  const toMosaic = carry([bounds.x0, bounds.y0], [0, 0], 1 / pixel);
  const outer = outerAxes(template);
  const ranges = outer.map((axis) => rangeOf(template, axis, limits));
  const sizes = ranges.map(([from, to]) => to - from + 1);
  const traits = traitsOf(template, coarsest);

  const [pieces, uncovered] = [[] as Piece[], new Map<string, string>()];
  for (const { well, images, failed } of groups.filter((group) => group.images.length > 0)) {
    const unlike = images.find((placed) => traitsOf(placed.pyramid, levelOf(placed)) !== traits);
    if (unlike || failed.length > 0) {
      uncovered.set(
        well!.path,
        unlike
          ? `${unlike.pyramid.path} differs from ${template.path} in data type, channels or planes`
          : "a field cannot be read",
      );
      continue;
    }
    for (const placed of images) {
      const [{ pyramid }, level] = [placed, levelOf(placed)];
      const array = pyramid.array(level)!;
      const lookups = outerAxes(pyramid).map((axis, i) => ({
        axis,
        indices: Array.from({ length: sizes[i]! }, (_, n) =>
          clamp(indexInLevel(pyramid.image, level, axis, ranges[i]![0] + n), 0, array.shape[axis]! - 1),
        ),
      }));
      const transform = compose(toMosaic, pixelsToScene(placed, level, TOP_VIEW));
      const { x, y } = pyramid.image.roles;
      pieces.push({
        well: well!.path,
        path: pyramid.levelPath(level),
        array,
        x,
        y,
        transform,
        rect: mapRect(toMosaic, placed.rect),
        lookups,
      });
    }
  }
  if (pieces.length === 0) return undefined;

  const axes: Axis[] = [
    ...outer.map((axis) => template.image.axes[axis]!),
    ...["y", "x"].map((name) => ({ name, type: "space", ...defined({ unit }) })),
  ];
  const base = template.image.levels[0]!;
  const levels: MosaicPlan["levels"] = [];
  for (
    let step = pixel, shape = [heightOf(bounds), widthOf(bounds)].map((side) => Math.ceil(side / pixel - 1e-6));
    ;
    step *= 2
  ) {
    levels.push({
      path: String(levels.length),
      scale: [...outer.map((axis) => base.scale[axis]!), step, step],
      translation: [
        ...outer.map((axis, i) => base.translation[axis]! + ranges[i]![0] * base.scale[axis]!),
        bounds.y0 + step / 2,
        bounds.x0 + step / 2,
      ],
      array: {
        shape: [...sizes, ...shape],
        chunkShape: [...sizes.map(() => 1), ...shape.map((side) => Math.min(side, CHUNK_SIDE))],
        dtype: pieces[0]!.array.dtype,
        axisNames: axes.map(({ name }) => name),
        compression: "blosc",
      },
    });
    if (Math.max(...shape) <= CHUNK_SIDE) break;
    shape = shape.map((side) => Math.ceil(side / 2));
  }
  const partial = outer.flatMap((axis, i) =>
    sizes[i]! < template.shape[axis]! ? [[axes[i]!.name, ranges[i]![0]] as const] : [],
  );
  return {
    axes,
    levels,
    rendering: template.image.renderings[0],
    starts: Object.fromEntries(partial),
    planeGroups: groupPlanes(sizes, pieces[0]!),
    pieces,
    uncovered,
  };
}

function groupPlanes(sizes: number[], { array, lookups }: Piece): number[][][] {
  const groups = new Map<string, number[][][]>();
  for (const plane of indicesBetween(
    sizes.map(() => 0),
    sizes,
  )) {
    const key = String(
      lookups.map(({ axis, indices }, i) => Math.floor(indices[plane[i]!]! / array.chunkShape[axis]!)),
    );
    const batches = groups.get(key) ?? [[]];
    if (batches.at(-1)!.length === PLANES_PER_TASK) batches.push([]);
    batches.at(-1)!.push(plane);
    groups.set(key, batches);
  }
  return [...groups.values()].flat();
}

/** The chunks of a level that hold any piece, each with its pieces in their order. */
export function chunksWithPieces(
  { pieces, levels }: MosaicPlan,
  level: number,
): { row: number; column: number; pieces: Piece[] }[] {
  const { shape, chunkShape } = levels[level]!.array;
  const found = new Map<string, { row: number; column: number; pieces: Piece[] }>();
  const chunkOf = (pixel: number, axis: number) =>
    Math.floor(clamp(pixel / 2 ** level, 0, shape.at(axis)! - 1) / chunkShape.at(axis)!);
  for (const piece of pieces) {
    const { x0, y0, x1, y1 }: Rect = piece.rect;
    for (const [row, column] of indicesBetween(
      [chunkOf(y0, -2), chunkOf(x0, -1)],
      [chunkOf(y1, -2) + 1, chunkOf(x1, -1) + 1],
    ) as [number, number][]) {
      if (!found.get(`${row},${column}`)?.pieces.push(piece))
        found.set(`${row},${column}`, { row, column, pieces: [piece] });
    }
  }
  return [...found.values()];
}
