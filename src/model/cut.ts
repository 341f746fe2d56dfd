import { clamp } from "./geometry";
import { type ImageInfo, indexInLevel, type SpaceAxis } from "./image";
import type { Projection, ProjectionMode } from "./rendering";

/** Which two-dimensional part of an image is wanted, whatever the image and level. */
export interface Cut {
  horizontal: SpaceAxis;
  vertical: SpaceAxis;
  /** Level-0 indices by axis name. */
  position: Record<string, number>;
  projection: Projection | null;
}

/** A cut through one level, in that level's own indices. */
export interface Section {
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
  /** The cut's index at this image's index 0, for an image that holds part of a larger one. */
  starts?: Record<string, number> | undefined;
}

/** Undefined where the cut misses the image. An axis of one plane applies everywhere. */
export function sectionOf(
  { image, shape, starts }: Volume,
  level: number,
  levelShape: number[],
  cut: Cut,
): Section | undefined {
  const [horizontal, vertical] = [image.roles[cut.horizontal], image.roles[cut.vertical]];
  const section: Section = { horizontal, vertical, index: shape.map(() => 0), range: undefined };
  for (const [axis, { name }] of image.axes.entries()) {
    if (axis === horizontal || axis === vertical || axis === image.roles.channel) continue;
    const start = starts?.[name];
    if (shape[axis] === 1 && start === undefined) continue;
    const projection = cut.projection?.axis === name ? cut.projection : undefined;
    const from = (projection?.from ?? cut.position[name] ?? 0) - (start ?? 0);
    const to = projection ? projection.to - (start ?? 0) : from;
    // A part of an image must hold the whole range; a field that is merely shallower projects what it has.
    if (from < 0 || (start === undefined ? from : to) >= shape[axis]!) return undefined;
    const inLevel = (index: number) => clamp(indexInLevel(image, level, axis, index), 0, levelShape[axis]! - 1);
    section.index[axis] = inLevel(from);
    if (projection && inLevel(to) > inLevel(from))
      section.range = { axis, from: inLevel(from), to: inLevel(to), mode: projection.mode };
  }
  return levelShape.includes(0) ? undefined : section;
}

export const isTopView = (cut: Cut) => cut.horizontal === "x" && cut.vertical === "y";
