// A level's shape is a fact, and its scale and translation are claims. Here the claims are held to the facts.

import { joinPath } from "../base/path";
import { type Problem, warning } from "../base/problem";
import { offerAsStored } from "./as-stored";
import { type ImageInfo, type Level, product } from "./image";

/** Some writers crop or pad a level a little. Short of a whole factor, that is no reason to doubt its scale. */
const CROP_TOLERANCE = { pixels: 1.5, share: 0.03, fromSize: 8 };

export interface LevelFault {
  /** "count" is a level that lacks channels or time points. No placing makes it right, so it must not be drawn. */
  claim: "order" | "scale" | "translation" | "count";
  /** The level's path. */
  level: string;
  axis: number;
}

/** A whole factor where rounding the size explains the rest, else the exact ratio. */
export function reductionFactor(full = 1, reduced = 1): number {
  if (full === 0 || reduced === 0) return 1;
  const candidates = [2 ** Math.round(Math.log2(full / reduced)), Math.round(full / reduced)];
  return candidates.find((factor) => Math.abs(full / factor - reduced) < 1) ?? full / reduced;
}

/** Whether reducing `full` pixels by `factor` can have given `reduced` of them. */
function explains(factor: number, full: number, reduced: number): boolean {
  const error = Math.abs(full / factor - reduced);
  if (error < 1 - 1e-9) return true;
  if (full === reduced || reduced < CROP_TOLERANCE.fromSize) return false;
  return error <= CROP_TOLERANCE.pixels + CROP_TOLERANCE.share * reduced;
}

/** The lower end of what a level covers along an axis. */
function startOf({ scale, translation }: Level, axis: number, size: number): number {
  const step = scale[axis]!;
  return translation[axis]! - step / 2 + Math.min(0, step * size);
}

interface SizedLevel {
  level: Level;
  shape: number[];
}

function fitLevel(
  { roles }: ImageInfo,
  { level, shape }: SizedLevel,
  { level: base, shape: baseShape }: SizedLevel,
  faults: LevelFault[],
): Level {
  let fitted = level;
  for (const [axis, size] of shape.entries()) {
    const full = baseShape[axis]!;
    // A single plane applies everywhere, whatever is said of it.
    if (full <= 1 || size === 0) continue;
    const baseStep = base.scale[axis]!;
    const stated = Math.abs(level.scale[axis]! / baseStep);
    const isSpatial = axis === roles.x || axis === roles.y || axis === roles.z;
    const scaleHolds = isSpatial ? explains(stated, full, size) : Math.abs(full / stated - size) < 1 - 1e-9;
    const wholeFactor = size <= full && Number.isInteger(reductionFactor(full, size)) && axis !== roles.channel;
    if (!isSpatial && size !== full && !(wholeFactor || (scaleHolds && axis !== roles.channel))) {
      faults.push({ claim: "count", level: level.path, axis });
      continue;
    }
    const shift = Math.abs(startOf(level, axis, size) - startOf(base, axis, full)) / Math.abs(level.scale[axis]!);
    // Writers differ over where a reduced pixel is centred, by up to its own size.
    if (scaleHolds && shift < (stated > 1 + 1e-6 ? 1 + 1e-6 : 0.5 - 1e-6)) continue;
    faults.push({ claim: scaleHolds ? "translation" : "scale", level: level.path, axis });
    const step = baseStep * (scaleHolds ? stated : reductionFactor(full, size));
    fitted = {
      ...fitted,
      scale: fitted.scale.with(axis, step),
      translation: fitted.translation.with(axis, base.translation[axis]! + (step - baseStep) / 2),
    };
  }
  return fitted;
}

/**
 * The image with its levels in order of size, each covering what the largest does. `shapeOf` may know only some.
 * An image that needs no change is returned itself. The signature stays, since its siblings are still like it.
 */
export function fitLevels(
  image: ImageInfo,
  shapeOf: (levelPath: string) => number[] | undefined,
): { image: ImageInfo; faults: LevelFault[] } {
  const faults: LevelFault[] = [];
  if (image.levels.length === 1) return { image, faults };
  const spatial = [image.roles.x, image.roles.y, image.roles.z].filter((axis) => axis >= 0);
  const pixelSize = ({ scale }: Level) => Math.abs(product(spatial.map((axis) => scale[axis]!)));
  const finestFirst = (a: Level, b: Level) => {
    const ratio = pixelSize(a) / pixelSize(b);
    return Math.abs(ratio - 1) < 1e-6 ? 0 : ratio - 1;
  };
  const known = image.levels.flatMap((level) => {
    const shape = shapeOf(level.path);
    return shape?.length === image.axes.length && !shape.includes(0) ? { level, shape } : [];
  });
  const sizeOf = (shape: number[]) => product(spatial.map((axis) => shape[axis]!));
  const [largest] = known.toSorted((a, b) => sizeOf(b.shape) - sizeOf(a.shape));
  const [finest] = known.toSorted((a, b) => finestFirst(a.level, b.level));

  let placed = image.levels;
  if (largest && finest) {
    // Where the scales were listed in the usual order and the arrays were not, the finest was meant for the largest.
    const base = largest === known[0] ? largest.level : { ...finest.level, path: largest.level.path };
    placed = image.levels.map((level) => {
      const sized = known.find((own) => own.level === level);
      if (sized === largest) return base;
      return sized ? fitLevel(image, sized, { level: base, shape: largest.shape }, faults) : level;
    });
  }
  const levels = placed.toSorted(finestFirst);
  const moved = levels.findIndex(({ path }, i) => path !== image.levels[i]!.path);
  if (moved >= 0) faults.unshift({ claim: "order", level: levels[moved]!.path, axis: image.roles.x });
  return { image: faults.length > 0 ? { ...image, levels } : image, faults };
}

/** One line for what is wrong with the levels of the image at `path`. */
export function levelsProblem({ axes }: ImageInfo, path: string, { claim, level, axis }: LevelFault): Problem {
  const along = axes[axis]!.name;
  const [code, message] = {
    order: [
      "level_order",
      `The levels${path && ` of ${path}`} are not listed from large to small, so they are ordered by size.`,
    ],
    scale: [
      "scale_shape_mismatch",
      `Level "${joinPath(path, level)}" is placed by its shape, which contradicts its scale in ${along}.`,
    ],
    translation: [
      "level_translation_mismatch",
      `Level "${joinPath(path, level)}" is laid over the full-size one, although its translation in ${along} differs.`,
    ],
    count: [
      "level_incomplete",
      `Level "${joinPath(path, level)}" is not used, because its length in ${along} is not the image's.`,
    ],
  }[claim] as [string, string];
  return warning(code, path, message, offerAsStored("levels"));
}
