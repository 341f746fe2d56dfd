import { clamp } from "./geometry";
import { type ImageInfo, indexInLevel, type SpaceAxis } from "./image";
import type { Projection, ProjectionMode } from "./rendering";
import { lengthFactor, unitFactor } from "./units";

/** An axis other than the channel axis. Index `i` lies at `translation + i × scale`. */
export interface Dimension {
  name: string;
  size: number;
  role: SpaceAxis | undefined;
  type?: string | undefined;
  unit?: string | undefined;
  scale: number;
  translation: number;
}

/** Which two-dimensional part of an image is wanted, whatever the image and level. */
export interface PlaneRequest {
  horizontal: SpaceAxis;
  vertical: SpaceAxis;
  /** Level-0 indices by axis name. */
  position: Record<string, number>;
  projection: Projection | null;
  /** For images that share a physical space: what the indices of spatial axes count. Otherwise each image's own. */
  grid?: Partial<Record<SpaceAxis, Dimension>> | undefined;
}

/** A plane of one level, in that level's own indices. */
export interface PlaneIndices {
  /** Axis numbers; -1 where the image lacks the axis, and is one pixel thick. */
  horizontal: number;
  vertical: number;
  /** Zero on the axes shown and on the channel axis. */
  index: number[];
  /** Both ends included. */
  range: { axis: number; from: number; to: number; mode: ProjectionMode } | undefined;
}

interface Volume {
  image: ImageInfo;
  /** Of level 0. */
  shape: number[];
  /** The request's index at this image's index 0, for an image that holds part of a larger one. */
  starts?: Record<string, number> | undefined;
  /** A single plane in space is at its own depth only, as a section in a stack of sections is. */
  bounded?: boolean;
}

/** How the request counts along one of an image's axes: its index `i` is the image's level-0 `offset + i × step`. */
export function countingOf(image: ImageInfo, axis: number, { grid }: Pick<PlaneRequest, "grid">) {
  const { roles, axes, levels } = image;
  const shared = grid?.[axis === roles.z ? "z" : axis === roles.y ? "y" : "x"];
  if (!shared || roles[shared.role!] !== axis) return { name: axes[axis]!.name, offset: 0, step: 1 };
  const [factor, { scale, translation }] = [lengthFactor(shared.unit, axes[axis]!.unit), levels[0]!];
  return {
    name: shared.name,
    offset: (shared.translation * factor - translation[axis]!) / scale[axis]!,
    step: (shared.scale * factor) / scale[axis]!,
  };
}

/** Undefined where the plane misses the image. An axis of one plane applies everywhere. */
export function planeIndicesOf(
  { image, shape, starts, bounded }: Volume,
  level: number,
  levelShape: number[],
  plane: PlaneRequest,
): PlaneIndices | undefined {
  const [horizontal, vertical] = [image.roles[plane.horizontal], image.roles[plane.vertical]];
  const indices: PlaneIndices = { horizontal, vertical, index: shape.map(() => 0), range: undefined };
  for (const [axis, { type }] of image.axes.entries()) {
    if (axis === horizontal || axis === vertical || axis === image.roles.channel) continue;
    const { name, offset, step } = countingOf(image, axis, plane);
    const start = starts?.[name];
    if (shape[axis] === 1 && start === undefined && !(bounded && type === "space")) continue;
    const projection = plane.projection?.axis === name ? plane.projection : undefined;
    const ends = projection ? [projection.from, projection.to] : [plane.position[name] ?? 0];
    const own = ends.map((index) => offset + (index - (start ?? 0)) * step);
    const [from, to] = [Math.min(...own), Math.max(...own)];
    // A plane thinner than a step is met by the step nearest to it.
    const reach = Math.max(0.5, shape[axis] === 1 ? Math.abs(step) / 2 : 0);
    const [low, high] = [-reach, shape[axis]! - 1 + reach];
    // A part of an image must hold the whole range; an image that is merely shallower projects what it has.
    if (start === undefined ? to < low || from >= high : from < low || to >= high) return undefined;
    const inLevel = (index: number) => clamp(indexInLevel(image, level, axis, index), 0, levelShape[axis]! - 1);
    indices.index[axis] = inLevel(from);
    if (projection && inLevel(to) > inLevel(from))
      indices.range = { axis, from: inLevel(from), to: inLevel(to), mode: projection.mode };
  }
  return levelShape.includes(0) ? undefined : indices;
}

export const TOP_VIEW: PlaneRequest = { horizontal: "x", vertical: "y", position: {}, projection: null };

export const isTopView = (plane: PlaneRequest) => plane.horizontal === "x" && plane.vertical === "y";

/** The axes of the first image, each as long as it is in any of them. */
export function dimensionsOf(volumes: Volume[]): Dimension[] {
  const { axes, roles, levels } = volumes[0]!.image;
  return axes.flatMap((axis, index) => {
    if (index === roles.channel) return [];
    const sizes = volumes.map(({ image, shape }) => shape[image.axes.findIndex(({ name }) => name === axis.name)] ?? 1);
    const role = (["x", "y", "z"] as const).find((name) => roles[name] === index);
    return [
      {
        ...axis,
        role,
        size: Math.max(...sizes),
        scale: levels[0]!.scale[index]!,
        translation: levels[0]!.translation[index]!,
      },
    ];
  });
}

/**
 * `known` with room for another image; the same list if it has that already. The entries of a screen may also bring
 * axes of their own, and where their steps differ, no one length holds for an index.
 */
export function dimensionsWith(known: Dimension[], volume: Volume, isEntry: boolean): Dimension[] {
  const theirs = dimensionsOf([volume]);
  const widened = known.map((own) => {
    const other = theirs.find(({ name }) => name === own.name);
    if (!other || other.size <= 1) return own;
    if (isEntry && own.size === 1) return other;
    const ratio = (other.scale * unitFactor(other.unit, own.unit)) / own.scale;
    const differs = isEntry && own.unit !== undefined && (other.unit === undefined || Math.abs(ratio - 1) > 1e-3);
    if (!differs && other.size <= own.size) return own;
    return { ...own, size: Math.max(own.size, other.size), ...(differs && { unit: undefined }) };
  });
  const isNew = (other: Dimension) =>
    other.size > 1 && !known.some(({ name, role }) => name === other.name || (role && role === other.role));
  const added = isEntry ? theirs.filter(isNew) : [];
  return added.length > 0 || widened.some((own, i) => own !== known[i]) ? [...added, ...widened] : known;
}

/**
 * The axes of several layers as one set. A spatial axis counts in the steps of the first layer that extends along it,
 * and reaches as far as any; the others are shared by name, and as long as the longest.
 */
export function sharedDimensions(layers: Dimension[][]): Dimension[] {
  const shared = new Map<string, Dimension>();
  for (const dimension of layers.flat()) {
    const key = dimension.role ? `space ${dimension.role}` : dimension.name;
    const first = shared.get(key);
    if (!first || (first.size === 1 && dimension.size > 1)) shared.set(key, dimension);
    else if (dimension.size > 1) {
      const end =
        (dimension.translation + (dimension.size - 1) * dimension.scale) * lengthFactor(dimension.unit, first.unit);
      const size = dimension.role ? Math.round((end - first.translation) / first.scale) + 1 : dimension.size;
      shared.set(key, { ...first, size: Math.max(first.size, size) });
    }
  }
  return [...shared.values()];
}
