import type { Random } from "./random";

/** One synthetic cell, in pixels of its well. */
export interface Cell {
  x: number;
  y: number;
  angle: number;
  /** Half the long and the short axis of the nucleus. */
  nucleus: [number, number];
  /** The distance to the cell's edge in a direction. */
  reach(direction: number): number;
  /** From 0, healthy and spread out, to 1, rounded up with a condensed nucleus. */
  stress: number;
  brightness: number;
}

/** Grows cells over a square. With more `effect`, from 0 to 1, fewer survive and more are stressed. */
export function growCells(side: number, effect: number, random: Random): Cell[] {
  const cells: Cell[] = [];
  const wanted = (side / 60) ** 2 * (1 - 0.68 * effect) * random.between(0.88, 1.12);
  for (let attempt = 0; attempt < 4000 && cells.length < wanted; attempt++) {
    const [x, y] = [random.between(0, side), random.between(0, side)];
    if (cells.some((other) => Math.hypot(other.x - x, other.y - y) < 36)) continue;
    const stress = random.next() < 0.04 + 0.85 * effect ? random.between(0.55, 1) : random.between(0, 0.2);
    const [angle, size] = [random.between(0, Math.PI), random.between(0.85, 1.2)];
    const radius = size * (31 - 17 * stress);
    const lobes = [3, 4, 5, 7].map((count) => ({
      count,
      depth: (random.between(0.1, 0.5) / count) * (1 - stress),
      phase: random.between(0, 7),
    }));
    const stretch = random.between(0.12, 0.32) * (1 - stress);
    cells.push({
      x,
      y,
      angle,
      stress,
      nucleus: [size * (11.5 - 4.5 * stress), size * (8.5 - 2 * stress)],
      brightness: random.between(0.7, 1.15),
      reach: (direction) =>
        radius *
        lobes.reduce(
          (sum, { count, depth, phase }) => sum + depth * Math.cos(count * direction + phase),
          1 + stretch * Math.cos(2 * (direction - angle)),
        ),
    });
  }
  return cells;
}
