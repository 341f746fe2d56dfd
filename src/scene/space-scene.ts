import { forEachLimited } from "../model/concurrency";
import type { Dimension } from "../model/cut";
import { IDENTITY, overlaps, type Rect, union } from "../model/geometry";
import { axisRoles, channelCount } from "../model/image";
import type { Schedule } from "../model/job";
import { isCancellation, toProblem, warning } from "../model/problem";
import { boundsInSystem, type ImageInSystem, type Space, type SystemView, viewInSystem } from "../model/space";
import type { SceneContext } from "./context";
import { realigned, resliced } from "./in-system";
import { Pyramid } from "./pyramid";
import { cutExtent, type Group, type Scene, type Showing } from "./scene";
import { spread } from "./well-group";

const SAMPLED_IMAGES = 8;
const PARALLEL_IMAGES = 32;

/** Images at their places in one coordinate system. The last listed is on top. */
export class SpaceScene implements Scene {
  readonly systems: Scene["systems"];
  readonly dimensions: Dimension[];

  constructor(
    readonly context: SceneContext,
    names: string[],
    system: SystemView,
    private readonly pyramids: Pyramid[],
  ) {
    this.systems = { names, chosen: system.name };
    this.dimensions = dimensionsCovering(system, pyramids);
    const deep = this.dimensions.some(({ role, size }) => role === "z" && size > 1);
    for (const pyramid of pyramids) pyramid.bounded = deep;
  }

  select({ cut }: Showing, region: Rect): Group[] {
    const images = this.pyramids
      .map((pyramid) => ({ pyramid, transform: IDENTITY, rect: cutExtent(pyramid, cut) }))
      .filter(({ rect }) => overlaps(rect, region));
    return images.length === 0
      ? []
      : [{ rect: union(images.map(({ rect }) => rect))!, images, standIns: [], failed: [] }];
  }

  bounds({ cut }: Showing): Rect {
    return union(this.pyramids.map((pyramid) => cutExtent(pyramid, cut)))!;
  }

  async locate(showing: Showing, path: string) {
    const pyramid = this.pyramids.find((each) => each.path === path);
    return path === "" ? this.bounds(showing) : pyramid && cutExtent(pyramid, showing.cut);
  }

  async samples() {
    const stored = this.pyramids.map((pyramid) => pyramid.reslicing?.source ?? pyramid);
    const [richest] = stored.toSorted((a, b) => channelCount(b.image, b.shape) - channelCount(a.image, a.shape));
    return [...new Set([richest!, ...spread(stored, SAMPLED_IMAGES)])];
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

/** The image in the system, or why it cannot be. */
async function place(
  context: SceneContext,
  system: SystemView,
  entry: ImageInSystem,
  schedule: Schedule,
): Promise<Pyramid | string | undefined> {
  const source = new Pyramid(
    context,
    entry.path,
    await schedule((signal) => context.dataset.image(entry.path, signal)),
  );
  for (let level = source.levelToMeasure(true); level !== undefined; level = source.levelToMeasure(true))
    await schedule(source.arrayJob(level).run);
  if (!source.measured) return undefined;
  const aligned = entry.toSystem.mapping && realigned(source, entry.toSystem.mapping, system.axes);
  if (aligned) return aligned;
  if (!entry.fromSystem.mapping) return entry.fromSystem.reason;
  const box = boundsInSystem(entry, source.image, source.shape);
  if (!box) return "its extent there cannot be worked out";
  await Promise.all(source.image.levels.map((_, level) => schedule(source.arrayJob(level).run)));
  return resliced(source, entry.fromSystem.mapping, system.axes, box);
}

/** Shows a space in the system `wanted`, or in its default. Undefined if no image can be shown in either. */
export async function openSpace(
  context: SceneContext,
  space: Space,
  wanted: string | undefined,
  schedule: Schedule,
): Promise<SpaceScene | undefined> {
  const { report } = context.events;
  const { root } = context.dataset;
  // An image's own systems are all offered, so that choosing one that cannot be reached says why.
  const declared = root.kind === "image" ? (root.image.systems?.names ?? []) : [];
  const names = [
    ...new Set([...space.choices, ...declared, ...space.systems.flatMap(({ name }) => (name === wanted ? name : []))]),
  ];
  if (wanted !== undefined && !names.includes(wanted)) {
    report(
      warning(
        "coordinate_system_not_found",
        "",
        `There is no coordinate system "${wanted}", only ${names.map((name) => `"${name}"`).join(", ")}. The default is shown.`,
      ),
    );
  }
  for (const name of new Set([wanted, space.defaultSystem, space.images[0]?.system])) {
    const system = name === undefined ? undefined : viewInSystem(space, name);
    if (!system) continue;
    const pyramids: (Pyramid | undefined)[] = [];
    await forEachLimited(system.images, PARALLEL_IMAGES, async (entry, i) => {
      try {
        const placed =
          axisRoles(system.axes).y < 0
            ? "that system has fewer than two spatial axes"
            : await place(context, system, entry, schedule);
        const what = entry.path ? `The image "${entry.path}"` : "The image";
        if (typeof placed === "string")
          report(
            warning(
              "transform_not_invertible",
              entry.path,
              `${what} cannot be shown in the coordinate system "${name}": ${placed}. Choose another system.`,
            ),
          );
        else pyramids[i] = placed;
      } catch (error) {
        if (isCancellation(error)) throw error;
        report(toProblem(error, entry.path));
      }
    });
    const shown = pyramids.filter((pyramid) => pyramid !== undefined);
    if (shown.length === 0) continue;
    context.unit = { name: system.axes[axisRoles(system.axes).x]?.unit };
    return new SpaceScene(context, [...new Set([...names, system.name])], system, shown);
  }
  return undefined;
}
