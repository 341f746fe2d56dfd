import {
  interpolateCividis,
  interpolateInferno,
  interpolateMagma,
  interpolatePlasma,
  interpolateTurbo,
  interpolateViridis,
} from "d3-scale-chromatic";
import { fromHsv, type Rgb, toRgb } from "./color";

type Shade = (level: number) => number[];

function fromD3(interpolate: (t: number) => string): Shade {
  return (level) => {
    const color = interpolate(level / 255);
    return color.startsWith("#") ? toRgb(color) : color.match(/\d+/g)!.map(Number);
  };
}

/** Straight lines between colours at given levels. */
function through(stops: Record<number, string>): Shade {
  const points = Object.entries(stops).map(([level, color]) => [Number(level), toRgb(color)] as const);
  return (level) => {
    const next = Math.max(
      1,
      points.findIndex(([at]) => at >= level),
    );
    const [[from, a], [to, b]] = [points[next - 1]!, points[next]!];
    return a.map((part, i) => Math.round(part + ((b[i]! - part) * (level - from)) / (to - from)));
  };
}

const ramp = (color: string) => through({ 0: "#000000", 255: color });
const evenly = (colors: string) => {
  const list = colors.split(" ");
  return through(Object.fromEntries(list.map((color, i) => [Math.round((i * 255) / (list.length - 1)), `#${color}`])));
};
const bands =
  (colors: string): Shade =>
  (level) =>
    toRgb(`#${colors.split(" ")[level >> 4]}`);

/** Glasbey's method: each colour is the one farthest from all before it, here by a weighted RGB distance. */
function distinctColors(): Rgb[] {
  const candidates = Array.from(
    { length: 16 ** 3 },
    (_, i): Rgb => [(i >> 8) * 17, ((i >> 4) & 15) * 17, (i & 15) * 17],
  );
  const nearest = candidates.map(() => Number.POSITIVE_INFINITY);
  const chosen: Rgb[] = [[0, 0, 0]];
  while (chosen.length < 256) {
    const [r, g, b] = chosen.at(-1)!;
    let best = 0;
    candidates.forEach((color, i) => {
      nearest[i] = Math.min(nearest[i]!, 3 * (color[0] - r) ** 2 + 4 * (color[1] - g) ** 2 + 2 * (color[2] - b) ** 2);
      if (nearest[i]! > nearest[best]!) best = i;
    });
    chosen.push(candidates[best]!);
  }
  return chosen;
}

const SHADES: Record<string, () => Shade> = {
  grays: () => ramp("#ffffff"),
  red: () => ramp("#ff0000"),
  green: () => ramp("#00ff00"),
  blue: () => ramp("#0000ff"),
  cyan: () => ramp("#00ffff"),
  magenta: () => ramp("#ff00ff"),
  yellow: () => ramp("#ffff00"),
  viridis: () => fromD3(interpolateViridis),
  magma: () => fromD3(interpolateMagma),
  inferno: () => fromD3(interpolateInferno),
  plasma: () => fromD3(interpolatePlasma),
  cividis: () => fromD3(interpolateCividis),
  turbo: () => fromD3(interpolateTurbo),
  fire: () =>
    through({
      0: "#000000",
      8: "#00003d",
      16: "#010060",
      48: "#6200dc",
      56: "#7a00e3",
      72: "#a200b5",
      96: "#c3005d",
      120: "#e53905",
      144: "#ff8500",
      208: "#ffea00",
      216: "#fff823",
      248: "#ffffff",
      255: "#ffffff",
    }),
  ice: () => evenly("009c8c 00c4c1 13a2f5 7064fa c961fa de05e6 fa0098 f51440 e60023"),
  spectrum: () => (level) => fromHsv(level / 255),
  "16_colors": () =>
    bands(
      "000000 0101ab 0101e0 006eff 01abfe 01e0fe 01fe01 beff00 ffff00 ffe000 ff8d00 fa5e00 f50000 f500ac de87de ffffff",
    ),
  brgbcmyw: () => evenly("000000 ff0000 00ff00 0000ff 00ffff ff00ff ffff00 ffffff"),
  hilo: () => (level) => (level === 0 ? [0, 0, 255] : level === 255 ? [255, 0, 0] : [level, level, level]),
  glasbey: () => {
    const colors = distinctColors();
    return (level) => colors[level]!;
  },
};

export const LUT_NAMES = Object.keys(SHADES);

/** 256 × RGB, or undefined for an unknown name. `key` comes from `lutKey`. */
export function builtInLut(key: string): Uint8Array | undefined {
  if (!Object.hasOwn(SHADES, key)) return undefined;
  const shade = SHADES[key]!();
  return Uint8Array.from(Array.from({ length: 256 }, (_, level) => shade(level)).flat());
}
