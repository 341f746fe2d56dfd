import { type JsonObject, listOf, numberOf, objectOf } from "../../base/json";
import type { Session } from "../../engine/session/session";
import type { ViewPatch } from "../../engine/state/view-state";
import { clamp, containsPoint, mapPoint } from "../../model/geometry";
import { levelTransform } from "../../model/image";
import { isLengthUnit, lengthFactor } from "../../model/units";

/** How many seconds a unit of time is. Neuroglancer writes all times in seconds. */
const SECONDS: Record<string, number> = {
  nanosecond: 1e-9,
  microsecond: 1e-6,
  millisecond: 1e-3,
  second: 1,
  minute: 60,
  hour: 3600,
  day: 86400,
};

/** How many of the image's `own` unit make one of the link's; undefined if they do not measure the same thing. */
function unitFactor(unit: string, own: string | undefined): number | undefined {
  if (isLengthUnit(unit) && isLengthUnit(own)) return lengthFactor(unit, own);
  if (unit === "s" && own !== undefined && Object.hasOwn(SECONDS, own)) return 1 / SECONDS[own]!;
  return unit === "" && own === undefined ? 1 : undefined;
}

/** The camera and planes for a Neuroglancer state, whose position counts steps of its `dimensions`. */
export function landNeuroglancerView(session: Session, state: JsonObject): ViewPatch | undefined {
  const { root } = session.layers[0]!.source.dataset!;
  const position = listOf(state.position).map(numberOf);
  const dimensions = Object.entries(objectOf(state.dimensions)).map(([name, size], i) => ({
    name,
    step: numberOf(listOf(size)[0]) ?? 1,
    unit: String(listOf(size)[1] ?? ""),
    at: position[i],
  }));
  if (root.kind !== "image" || position.length === 0) return undefined;
  const { image, shape } = session.layers[0]!.content!.samples[0]!;
  const { axes, roles, levels } = image;
  const { scale, translation } = levels[0]!;

  // Along each axis, in pixels from the corner of level 0: where the view is, and how far one step goes.
  const places = axes.map(({ name, unit }, axis) => {
    const unnamed = dimensions.find((one) => one.name === `d${axis}`);
    const dimension = dimensions.find((one) => one.name === name) ?? unnamed;
    if (dimension?.at === undefined) return undefined;
    const factor = image.axesFrom ? undefined : unitFactor(dimension.unit, unit);
    if (factor === undefined) return { dimension, pixel: dimension.at, pixels: 1 };
    const step = dimension.step * factor;
    const pixel = (dimension.at * step - translation[axis]!) / scale[axis]! + 0.5;
    return { dimension, pixel, pixels: Math.abs(step / scale[axis]!) };
  });
  const [x, y] = [places[roles.x], places[roles.y]];
  if (!x || !y) throw new Error("its dimensions are not the image's");
  if (!containsPoint({ x0: 0, y0: 0, x1: shape[roles.x]!, y1: shape[roles.y]! }, [x.pixel, y.pixel]))
    throw new Error("it is outside the data");

  const planes = places.flatMap((place, axis) =>
    place && ![roles.x, roles.y, roles.channel].includes(axis)
      ? [[axes[axis]!.name, clamp(Math.floor(place.pixel + 1e-6), 0, shape[axis]! - 1)] as const]
      : [],
  );
  const toWorld = levelTransform(image, 0, roles.x, roles.y);
  // The zoom counts the smallest step among the dimensions on show.
  const smallest = Math.min(...[x, y, places[roles.z] ?? x].map(({ dimension }) => dimension.step));
  const zoom = numberOf(state.crossSectionScale) ?? 1;
  return {
    position: Object.fromEntries(planes),
    camera: {
      center: mapPoint(toWorld, [x.pixel, y.pixel]),
      scale: ((zoom * smallest) / x.dimension.step) * x.pixels * Math.abs(toWorld.sx),
    },
  };
}
