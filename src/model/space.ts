// The coordinate systems of an image or a scene, as a graph. It is plain data, so that it can be sent to a worker.
import type { Axis, ImageInfo } from "./image";
import { gridBox, mapBox, unmapBox } from "./mapped-box";
import { type Box, chain, identity, type Route } from "./mapping";

export interface CoordinateSystem {
  /** Unique in its space. A system declared further down is "path:name". */
  name: string;
  axes: Axis[];
}

export interface Edge {
  input: string;
  output: string;
  forward: Route;
  backward: Route;
}

export interface Space {
  systems: CoordinateSystem[];
  edges: Edge[];
  /** Each image's path in the source, and its intrinsic system: the one that `ImageInfo.levels` lead to. */
  images: { path: string; system: string }[];
  /** The systems in which at least one image can be shown. */
  choices: string[];
  defaultSystem: string;
}

export interface ImageInSystem {
  path: string;
  /** From the image's intrinsic system to the chosen one. */
  toSystem: Route;
  /** The other way, which is the one that resampling needs. */
  fromSystem: Route;
}

export interface SystemView extends CoordinateSystem {
  images: ImageInSystem[];
}

/** Gives the route from `start` to any system, or with `inward` from any system to `start`, by the fewest steps. */
export function routesAround(
  space: Pick<Space, "systems" | "edges">,
  start: CoordinateSystem,
  inward: boolean,
): (name: string) => Route {
  const neighbours = new Map<string, [name: string, step: Route][]>(space.systems.map(({ name }) => [name, []]));
  for (const { input, output, forward, backward } of space.edges) {
    neighbours.get(input)?.push([output, inward ? backward : forward]);
    neighbours.get(output)?.push([input, inward ? forward : backward]);
  }
  const routes = new Map<string, Route>([[start.name, { mapping: identity(start.axes.length) }]]);
  // Steps that exist are spent first, so that a detour wins over a direct step that cannot be inverted.
  for (const usableOnly of [true, false]) {
    for (const [at, soFar] of routes) {
      for (const [next, step] of neighbours.get(at) ?? []) {
        if (routes.has(next) || (usableOnly && !step.mapping)) continue;
        routes.set(next, at === start.name ? step : chain(inward ? [step, soFar] : [soFar, step]));
      }
    }
  }
  return (name) => routes.get(name) ?? { reason: `no transformation links "${start.name}" and "${name}"` };
}

const systemNamed = (space: Space, name: string) => space.systems.find((system) => system.name === name);

export function routeBetween(space: Space, from: string, to: string): Route {
  const start = systemNamed(space, from);
  if (!start || !systemNamed(space, to)) return { reason: `there is no coordinate system "${start ? to : from}"` };
  return routesAround(space, start, false)(to);
}

/** How every image lies in one system; undefined if the space has none of that name. */
export function viewInSystem(space: Space, name = space.defaultSystem): SystemView | undefined {
  const system = systemNamed(space, name);
  if (!system) return undefined;
  const [outward, inward] = [routesAround(space, system, false), routesAround(space, system, true)];
  const images = space.images.map(({ path, system: own }) => ({
    path,
    toSystem: inward(own),
    fromSystem: outward(own),
  }));
  return { ...system, images };
}

/** A box, on the chosen system's axes, that holds all of an image whose level 0 has `shape`; undefined if none is known. */
export function boundsInSystem(
  { toSystem, fromSystem }: ImageInSystem,
  image: ImageInfo,
  shape: number[],
): Box | undefined {
  const own = gridBox(shape, image.levels[0]!);
  const box = toSystem.mapping
    ? mapBox(toSystem.mapping, own)
    : fromSystem.mapping && unmapBox(fromSystem.mapping, own);
  return box && [...box.min, ...box.max].every(Number.isFinite) ? box : undefined;
}
