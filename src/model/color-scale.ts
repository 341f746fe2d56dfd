// From the values of a column to colours, alike for labels, wells and legends.
import { schemeTableau10 } from "d3-scale-chromatic";
import { fromHsv, type Rgb, toHex, toRgb } from "./color";
import { clamp } from "./geometry";
import { builtInLut } from "./luts";

export const COLOR_MAPS = ["viridis", "magma", "inferno", "plasma", "cividis", "turbo"];

export type Scale =
  /** `low` and `high` leave out the outliers. */
  | { kind: "numbers"; min: number; max: number; low: number; high: number }
  /** A category's place here gives its colour. */
  | { kind: "categories"; categories: string[] };

export function categoryColor(code: number): Rgb {
  const index = code & 255;
  // Its blue comes last, since it would be lost on a nuclear stain, and its grey means "no value" here.
  const named = schemeTableau10[[1, 3, 2, 5, 6, 4, 7, 8, 0][index] ?? -1];
  return named ? toRgb(named) : fromHsv(index * 0.381966, 0.45 + (index % 3) * 0.2, 1 - (index % 2) * 0.2);
}

export function colorMap(name: string): (share: number) => Rgb {
  const table = builtInLut(name) ?? builtInLut("viridis")!;
  return (share) => {
    const level = Math.round(clamp(share || 0, 0, 1) * 255);
    return [...table.subarray(level * 3, level * 3 + 3)] as Rgb;
  };
}

export const cssColor = (color: Rgb) => `#${toHex(color)}`;

/** 256 × RGBA of a colour map, or with no name of the categories. */
export function packedPalette(name: string | undefined): Uint32Array {
  const map = name === undefined ? undefined : colorMap(name);
  return Uint32Array.from({ length: 256 }, (_, i) => {
    const [r, g, b] = map ? map(i / 255) : categoryColor(i);
    return r | (g << 8) | (b << 16) | (255 << 24);
  });
}
