// Staining every cell of a screen would take a minute. A few are stained once, at half the size, and stamped.
import { type Cell, growCells } from "./culture";
import { Random } from "./random";
import { stain } from "./stains";

const STAMP = 56;
const STAINS = 3;
/** Few grey levels keep the screen small enough to ship. */
const CAMERA = { gain: 8, levels: 22 };

export interface Stamp {
  cell: Cell;
  /** For each stain, row by row. */
  light: Float32Array[];
}

function stampOf(grown: Cell, random: Random): Stamp {
  const cell = { ...grown, x: STAMP, y: STAMP };
  const side = 2 * STAMP;
  const light = stain([cell], side, random).map((plane) =>
    Float32Array.from({ length: STAMP ** 2 }, (_, i) => {
      const at = Math.floor(i / STAMP) * 2 * side + (i % STAMP) * 2;
      return (plane[at]! + plane[at + 1]! + plane[at + side]! + plane[at + side + 1]!) / 4;
    }),
  );
  return { cell, light };
}

export function makeStamps(): Record<"healthy" | "stressed", Stamp[]> {
  const random = new Random(1);
  const stamps = growCells(700, 0.45, random).map((cell) => stampOf(cell, random));
  return {
    healthy: stamps.filter(({ cell }) => cell.stress <= 0.5),
    stressed: stamps.filter(({ cell }) => cell.stress > 0.5),
  };
}

/** Each is the farthest from the others of a few tries, so that every nucleus is in the field and can be counted. */
function scatter(count: number, side: number, random: Random): { x: number; y: number }[] {
  const places: { x: number; y: number }[] = [];
  const anywhere = () => Math.round(random.between(5, side - 5));
  while (places.length < count) {
    const tries = Array.from({ length: 4 + 2 * places.length }, () => {
      const [x, y] = [anywhere(), anywhere()];
      return { x, y, room: Math.min(...places.map((other) => (other.x - x) ** 2 + (other.y - y) ** 2)) };
    });
    places.push(tries.reduce((best, next) => (next.room > best.room ? next : best)));
  }
  return places;
}

/** A field with these cells in it, stain by stain. */
export function stampField(stamps: Stamp[], side: number, random: Random): Uint8Array {
  const pixels = new Uint8Array(STAINS * side * side);
  for (const [index, { x, y }] of scatter(stamps.length, side, random).entries()) {
    const mirrored = random.next() < 0.5;
    for (const [channel, plane] of stamps[index]!.light.entries()) {
      for (let at = 0; at < plane.length; at++) {
        if (plane[at]! <= 0) continue;
        const across = (at % STAMP) - STAMP / 2;
        const px = mirrored ? x - across : x + across;
        const py = y + Math.floor(at / STAMP) - STAMP / 2;
        if (px < 0 || py < 0 || px >= side || py >= side) continue;
        const target = (channel * side + py) * side + px;
        const value = Math.min(255, CAMERA.gain * Math.round(plane[at]! * CAMERA.levels));
        pixels[target] = Math.max(pixels[target]!, value);
      }
    }
  }
  return pixels;
}
