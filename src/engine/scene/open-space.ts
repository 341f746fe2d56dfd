import { forEachLimited } from "../../base/concurrency";
import type { Schedule } from "../../base/job";
import { joinPath } from "../../base/path";
import { isCancellation, toProblem, warning } from "../../base/problem";
import { axisRoles } from "../../model/image";
import { boundsInSystem, type ImageInSystem, type Space, type SystemView, viewInSystem } from "../../model/space";
import type { SceneContext } from "./context";
import { realigned, resliced } from "./in-system";
import { Pyramid } from "./pyramid";
import { SpaceScene } from "./space-scene";

const PARALLEL_IMAGES = 32;

/** Reads each image as it is stored. Those that may need reslicing have all their levels read. */
async function readImages(
  context: SceneContext,
  system: SystemView,
  moving: boolean,
  schedule: Schedule,
): Promise<Map<string, Pyramid>> {
  const sources = new Map<string, Pyramid>();
  const { root } = context.dataset;
  // Labels have a place in the system too, but their ids are no intensities, unless there is nothing else to show.
  const images = system.images.filter(
    ({ path }) =>
      !(root.kind === "collection"
        ? root.labels?.includes(path)
        : path.startsWith(`${joinPath(context.path, "labels")}/`)),
  );
  await forEachLimited(images.length > 0 ? images : system.images, PARALLEL_IMAGES, async ({ path, toSystem }) => {
    try {
      const source = new Pyramid(context, path, await schedule((signal) => context.dataset.image(path, signal)));
      if (!(await source.measure(schedule))) return;
      if (moving || !toSystem.mapping || !realigned(source, toSystem.mapping, system.axes)) {
        await Promise.all(source.image.levels.map((_, level) => schedule(source.arrayJob(level).run)));
      }
      sources.set(path, source);
    } catch (error) {
      if (isCancellation(error)) throw error;
      context.events.report(toProblem(error, path));
    }
  });
  return sources;
}

/** The image in the system, or why it cannot be. */
function place(source: Pyramid, system: SystemView, entry: ImageInSystem): Pyramid | string {
  if (axisRoles(system.axes).y < 0) return "that system has fewer than two spatial axes";
  const aligned = entry.toSystem.mapping && realigned(source, entry.toSystem.mapping, system.axes);
  if (aligned) return aligned;
  if (!entry.fromSystem.mapping) return entry.fromSystem.reason;
  const box = boundsInSystem(entry, source.image, source.shape);
  return box ? resliced(source, entry.fromSystem.mapping, system.axes, box) : "its extent there cannot be worked out";
}

function placeAll(context: SceneContext, sources: Map<string, Pyramid>, system: SystemView): Pyramid[] {
  const { root } = context.dataset;
  return system.images.flatMap((entry) => {
    const source = sources.get(entry.path);
    const placed = source && place(source, system, entry);
    if (typeof placed === "string") {
      const what = entry.path ? `The image "${entry.path}"` : "The image";
      const message = `${what} cannot be shown in the coordinate system "${system.name}": ${placed}. Choose another system.`;
      context.events.report(warning("transform_not_invertible", entry.path, message));
    }
    if (!source || typeof placed !== "object") return [];
    // An image that moves is placed anew for each time point, and keeps the channels it has been given.
    source.channels ??= root.kind === "collection" ? root.channels?.byImage[entry.path] : undefined;
    placed.channels = source.channels;
    placed.source = source;
    context.announce(placed);
    return placed;
  });
}

/** Shows a space in the system `wanted`, or in its default. Undefined if no image can be shown in either. */
export async function openSpace(
  context: SceneContext,
  space: Space,
  wanted: string | undefined,
  schedule: Schedule,
): Promise<SpaceScene | undefined> {
  const { root } = context.dataset;
  // An image's own systems are all offered, so that choosing one that cannot be reached says why.
  const declared = root.kind === "image" ? (root.image.systems?.names ?? []) : [];
  const names = [...space.choices, ...declared, ...space.systems.flatMap(({ name }) => (name === wanted ? name : []))];
  if (wanted !== undefined && !names.includes(wanted)) {
    const listed = [...new Set(names)].map((name) => `"${name}"`).join(", ");
    context.events.report(
      warning(
        "coordinate_system_not_found",
        "",
        `There is no coordinate system "${wanted}", only ${listed}. The default is shown.`,
      ),
    );
  }
  const spaceAt = root.kind === "collection" ? root.spaceAt : undefined;
  for (const name of new Set([wanted, space.defaultSystem, space.images[0]?.system])) {
    const system = name === undefined ? undefined : viewInSystem(space, name);
    if (!system) continue;
    const sources = await readImages(context, system, spaceAt !== undefined, schedule);
    const pyramids = placeAll(context, sources, system);
    if (pyramids.length === 0) continue;
    context.unit = { name: system.axes[axisRoles(system.axes).x]?.unit };
    const placeAt =
      spaceAt && ((time: number) => placeAll(context, sources, viewInSystem(spaceAt(time), system.name) ?? system));
    return new SpaceScene(context, space, [...new Set([...names, system.name])], system, pyramids, placeAt);
  }
  return undefined;
}
