import type { Axis } from "../../../model/image";
import { type Affine, invertAffine } from "../../../model/mapping";
import type { Space } from "../../../model/space";

export const [OWN, WORLD] = ["intrinsic", "world"];

export interface Placed {
  path: string;
  axes: Axis[];
  toWorld: Affine;
}

/** Images that each have one affine into a common world. */
export function worldOf(axes: Axis[], placed: Placed[]): Space {
  const systemOf = (path: string) => (path ? `${path}:${OWN}` : OWN);
  return {
    systems: [{ name: WORLD, axes }, ...placed.map(({ path, axes }) => ({ name: systemOf(path), axes }))],
    edges: placed.map(({ path, toWorld }) => {
      const inverse = invertAffine(toWorld);
      return {
        input: systemOf(path),
        output: WORLD,
        forward: { mapping: toWorld },
        backward: inverse ? { mapping: inverse } : { reason: "its affine transform flattens space" },
      };
    }),
    images: placed.map(({ path }) => ({ path, system: systemOf(path) })),
    choices: placed.length === 1 ? [WORLD, systemOf(placed[0]!.path)] : [WORLD],
    defaultSystem: WORLD,
  };
}
