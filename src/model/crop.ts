import { byteWidth } from "./dtype";
import { clamp } from "./geometry";
import { type ArrayInfo, type ImageInfo, product } from "./image";
import { lengthFactor } from "./units";

/** A box of one level of an image. */
export interface Crop {
  path: string;
  image: ImageInfo;
  level: number;
  array: ArrayInfo;
  from: number[];
  /** Excluded. */
  to: number[];
}

/** Stretches of physical space by axis name. An axis that is left out is taken whole. */
export type Extents = Map<string, { low: number; high: number; unit: string | undefined }>;

export const cropShape = ({ from, to }: Crop) => to.map((stop, axis) => stop - from[axis]!);
export const cropBytes = (crop: Crop) => product(cropShape(crop)) * byteWidth(crop.array.dtype);

/** What the indices `from` up to `to` of a level cover on one axis. */
export function extentAlong(image: ImageInfo, level: number, axis: number, from: number, to: number) {
  const { scale, translation } = image.levels[level]!;
  const [a, b] = [from, to].map((index) => translation[axis]! + (index - 0.5) * scale[axis]!) as [number, number];
  return { low: Math.min(a, b), high: Math.max(a, b), unit: image.axes[axis]!.unit };
}

/** The smallest box of a level that holds `extents`. An axis of one plane applies everywhere. */
export function cropTo(path: string, image: ImageInfo, level: number, array: ArrayInfo, extents: Extents): Crop {
  const { scale, translation } = image.levels[level]!;
  const ranges = image.axes.map(({ name, unit }, axis) => {
    const [extent, size] = [extents.get(name), array.shape[axis]!];
    if (!extent || size === 1) return [0, size];
    const ends = [extent.low, extent.high].map(
      (end) => (end * lengthFactor(extent.unit, unit) - translation[axis]!) / scale[axis]! + 0.5,
    );
    return [Math.floor(Math.min(...ends) + 1e-6), Math.ceil(Math.max(...ends) - 1e-6)].map((index) =>
      clamp(index, 0, size),
    );
  });
  return { path, image, level, array, from: ranges.map(([from]) => from!), to: ranges.map(([, to]) => to!) };
}
