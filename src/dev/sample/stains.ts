import type { Cell } from "./culture";
import type { Random } from "./random";

/** The light from each stain over a square, about 1 where it is bright. */
export type Stains = [dna: Float32Array, actin: Float32Array, mitochondria: Float32Array];

const LARGEST_REACH = 60;
const edge = (inside: number) => Math.min(1, Math.max(0, inside + 0.5));

/** 1 on the outline of the nucleus, less inside it. */
export function nuclearRadius({ x, y, angle, nucleus }: Cell, px: number, py: number): number {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return Math.hypot(((px - x) * cos + (py - y) * sin) / nucleus[0], ((py - y) * cos - (px - x) * sin) / nucleus[1]);
}

export function stain(cells: Cell[], side: number, random: Random): Stains {
  const stains = [0, 1, 2].map(() => new Float32Array(side * side)) as Stains;
  const around = (x: number, y: number, radius: number, visit: (px: number, py: number, at: number) => void) => {
    for (let py = Math.max(0, Math.floor(y - radius)); py < Math.min(side, y + radius); py++) {
      for (let px = Math.max(0, Math.floor(x - radius)); px < Math.min(side, x + radius); px++)
        visit(px, py, py * side + px);
    }
  };
  const spot = (plane: Float32Array, x: number, y: number, sigma: number, light: number) =>
    around(x, y, 3 * sigma, (px, py, at) => {
      plane[at]! += light * Math.exp(-((px - x) ** 2 + (py - y) ** 2) / (2 * sigma ** 2));
    });
  const [dna, actin, mitochondria] = stains;

  for (const cell of cells) {
    const { x, y, stress, brightness, angle } = cell;
    const neighbours = cells.filter(
      (other) => other !== cell && Math.hypot(other.x - x, other.y - y) < 1.5 * LARGEST_REACH,
    );
    /** Pixels to the cell's edge, which gives way to its neighbours. */
    const depthAt = (px: number, py: number) => {
      const distance = Math.hypot(px - x, py - y);
      const own = cell.reach(Math.atan2(py - y, px - x)) - distance;
      return own < -2
        ? own
        : Math.min(own, ...neighbours.map((other) => (Math.hypot(px - other.x, py - other.y) - distance) / 2 + 1));
    };
    const inCell = (share: number, direction: number) =>
      [
        x + share * cell.reach(direction) * Math.cos(direction),
        y + share * cell.reach(direction) * Math.sin(direction),
      ] as const;

    around(x, y, LARGEST_REACH, (px, py, at) => {
      const depth = depthAt(px, py);
      if (depth < -2) return;
      const nucleus = edge((1 - nuclearRadius(cell, px, py)) * 5);
      dna[at]! += nucleus * brightness * (0.42 + 0.45 * stress);
      actin[at]! +=
        brightness *
        (edge(depth / 2) * (0.16 + 0.1 * stress) * (1 - 0.6 * nucleus) + 0.3 * Math.exp(-((depth - 1) ** 2) / 2.5));
      mitochondria[at]! += edge(depth / 3 - 1) * (1 - nucleus) * (0.04 + 0.4 * stress ** 2);
    });
    for (let i = 0; i < 16; i++) {
      const [px, py] = [x + random.normal() * 4, y + random.normal() * 4];
      // The first few are nucleoli, which take less stain.
      if (nuclearRadius(cell, px, py) < 0.8) spot(dna, px, py, i < 3 ? 1.6 : 1.1, i < 3 ? -0.13 : 0.16);
    }
    for (let fibre = 0; fibre < 9 * (1 - stress) ** 2 - 1; fibre++) {
      const [px, py] = inCell(random.between(0.3, 0.9), random.between(0, 7));
      const [direction, light] = [angle + random.normal() * 0.22, random.between(0.05, 0.13)];
      for (let step = -40; step < 40; step++) {
        const [fx, fy] = [px + step * Math.cos(direction), py + step * Math.sin(direction)];
        if (depthAt(fx, fy) > 0) spot(actin, fx, fy, 0.75, light);
      }
    }
    for (let i = 0; i < 30; i++) {
      let direction = random.between(0, 7);
      let [px, py] = inCell(random.between(0.3, 0.72), direction);
      // Stress breaks the network into dots.
      for (let left = 1 + random.between(3, 9) * (1 - stress); left > 0; left--) {
        if (depthAt(px, py) > 1 && nuclearRadius(cell, px, py) > 1.05)
          spot(mitochondria, px, py, 0.8, 0.22 + 0.2 * stress);
        direction += random.normal() * 0.4;
        [px, py] = [px + Math.cos(direction), py + Math.sin(direction)];
      }
    }
  }
  return stains;
}
