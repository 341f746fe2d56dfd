import { IDENTITY, overlaps, union, type WorldRect } from "../../model/geometry";
import { axisRoles, channelCount } from "../../model/image";
import type { Dimension, PlaneRequest } from "../../model/plane-request";
import type { Space, SystemView } from "../../model/space";
import type { SceneContext } from "./context";
import type { Pyramid } from "./pyramid";
import { type ImageGroup, planeExtent, type Scene, type SceneRequest } from "./scene";
import { spread } from "./well-group";

const SAMPLED_IMAGES = 8;
/** Shares of a series. Placing every image at each of a thousand time points would take too long. */
const BOUNDED_TIMES = [0, 0.25, 0.5, 0.75, 1];

/** Images at their places in one coordinate system. The last listed is on top. */
export class SpaceScene implements Scene {
  readonly systems: Scene["systems"];
  readonly dimensions: Dimension[];
  readonly #byTime = new Map<number, Pyramid[]>();

  constructor(
    readonly context: SceneContext,
    readonly space: Space,
    names: string[],
    system: SystemView,
    private readonly pyramids: Pyramid[],
    /** For images that move: where they are at a time index. `pyramids` are those at 0. */
    private readonly placeAt?: (time: number) => Pyramid[],
  ) {
    this.systems = { names, chosen: system.name };
    this.dimensions = dimensionsCovering(system, pyramids);
    this.#byTime.set(0, this.#bound(pyramids));
  }

  select({ plane }: SceneRequest, region: WorldRect): ImageGroup[] {
    const images = this.#at(plane)
      .map((pyramid) => ({ pyramid, transform: IDENTITY, rect: planeExtent(pyramid, plane) }))
      .filter(({ rect }) => overlaps(rect, region));
    return images.length === 0
      ? []
      : [{ rect: union(images.map(({ rect }) => rect))!, images, standIns: [], failed: [] }];
  }

  bounds({ plane }: SceneRequest): WorldRect {
    // Over the whole series, so that a fitted view neither loses what moves nor follows it.
    const last = (this.#time?.size ?? 1) - 1;
    const times = new Set(BOUNDED_TIMES.map((share) => Math.round(share * last)));
    return union([...times].flatMap((time) => this.#atTime(time).map((pyramid) => planeExtent(pyramid, plane))))!;
  }

  async locate(request: SceneRequest, path: string) {
    const pyramid = this.#at(request.plane).find((each) => each.path === path);
    return path === "" ? this.bounds(request) : pyramid && planeExtent(pyramid, request.plane);
  }

  async samples() {
    const stored = this.pyramids.map((pyramid) => pyramid.reslicing?.source ?? pyramid);
    const [richest] = stored.toSorted((a, b) => channelCount(b.image, b.shape) - channelCount(a.image, a.shape));
    // Where images have different channels, each channel needs an image to take its contrast from.
    const byChannels = new Map(stored.map((pyramid) => [String(pyramid.channels), pyramid]));
    return [
      ...new Set([richest!, ...spread(stored, SAMPLED_IMAGES), ...(byChannels.size > 1 ? byChannels.values() : [])]),
    ];
  }

  fullestWell() {
    return [];
  }

  acquisitions(): number[] {
    return [];
  }

  forgetFailures(): void {
    for (const pyramid of this.pyramids) pyramid.forgetFailures();
  }

  /** The axis along which images move, if they do. */
  get #time(): Dimension | undefined {
    return this.placeAt && this.dimensions.find(({ type }) => type === "time");
  }

  #at({ position }: PlaneRequest): Pyramid[] {
    return this.#atTime(this.#time ? (position[this.#time.name] ?? 0) : 0);
  }

  #atTime(time: number): Pyramid[] {
    if (!this.#byTime.has(time)) this.#byTime.set(time, this.#bound(this.placeAt!(time)));
    return this.#byTime.get(time)!;
  }

  #bound(pyramids: Pyramid[]): Pyramid[] {
    for (const pyramid of pyramids)
      pyramid.bounded = this.dimensions.some(({ role, size }) => role === "z" && size > 1);
    return pyramids;
  }
}

/** Each axis of the system, in the finest step of any image and over all of them. */
function dimensionsCovering({ axes }: SystemView, pyramids: Pyramid[]): Dimension[] {
  const roles = axisRoles(axes);
  return axes.flatMap((axis, index) => {
    const spans = pyramids.flatMap((pyramid) => {
      const [own, level] = [
        pyramid.image.axes.findIndex(({ name }) => name === axis.name),
        pyramid.reslicing?.nativeLevel ?? 0,
      ];
      if (own < 0 || own === pyramid.image.roles.channel) return [];
      const { scale, translation } = pyramid.image.levels[level]!;
      const size = (pyramid.array(level)?.shape ?? pyramid.shape)[own]!;
      const ends = [translation[own]!, translation[own]! + (size - 1) * scale[own]!];
      return {
        low: Math.min(...ends),
        high: Math.max(...ends),
        step: size > 1 ? Math.abs(scale[own]!) : undefined,
        size,
      };
    });
    if (spans.length === 0) return [];
    const role = (["x", "y", "z"] as const).find((name) => roles[name] === index);
    const lows = [...new Set(spans.map(({ low }) => low))].sort((a, b) => a - b);
    const steps = spans.flatMap(({ step }) => step ?? []);
    // Single sections have no step of their own, so the stack of them sets one.
    const scale = Math.min(
      ...(steps.length > 0 ? steps : lows.length > 1 ? lows.slice(1).map((low, i) => low - lows[i]!) : [1]),
    );
    const size = role
      ? Math.round((Math.max(...spans.map(({ high }) => high)) - lows[0]!) / scale) + 1
      : Math.max(...spans.map((span) => span.size));
    return [{ ...axis, role, size, scale, translation: lows[0]! }];
  });
}
