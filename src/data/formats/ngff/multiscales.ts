import { type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { escapes, joinPath } from "../../../base/path";
import { isCancellation, messageOf, ProblemError, type Report, warning } from "../../../base/problem";
import { reductionFactor } from "../../../model/fit-levels";
import { type Axis, axisRoles, type ImageInfo, type Level, product } from "../../../model/image";
import type { RenderingDefinition } from "../../../model/rendering";
import { conventionalAxes, parseAxes } from "./axes";
import { alignCorners, allEqual, applySteps, keepsAxes, type Placement, stepsOf } from "./placements";
import { parseRenderings } from "./renderings";
import { imageSystems, systemOfLevels } from "./systems";
import type { ParameterSource } from "./transforms/transform";
import { reportAssumptions } from "./version";

export interface ImageOptions {
  /** Which of several pyramids, by name or position. */
  multiscale?: string | number | undefined;
  /** Reads parameters that are kept in arrays. */
  parameters?: () => Promise<ParameterSource>;
}

/** The pyramids of a group, and the position of the `wanted` one: the first, if there is no such. */
export function chooseMultiscale(ome: JsonObject, wanted: string | number | undefined) {
  const all = listOf(ome.multiscales).map(objectOf);
  const names = all.map(({ name }, i) => textOf(name) || `Multiscale ${i + 1}`);
  const found =
    typeof wanted === "number" ? (all[wanted] ? wanted : -1) : wanted === undefined ? 0 : names.indexOf(wanted);
  const chosen = Math.max(0, found);
  return { multiscale: all[chosen] ?? {}, names, chosen, missing: found < 0 };
}

export function imageInfo(
  axes: Axis[],
  levels: Level[],
  renderings: RenderingDefinition[] = [],
  name?: string,
): ImageInfo {
  const signature = JSON.stringify([axes, levels.map(({ path, scale }) => [path, scale])]);
  return { ...(name && { name }), axes, roles: axisRoles(axes), levels, renderings, signature };
}

/**
 * Reads one multiscale of a group's OME attributes.
 * `shapeOf` is asked only where the metadata does not say how the levels relate.
 */
export async function parseImage(
  ome: JsonObject,
  path: string,
  shapeOf: (levelPath: string) => Promise<number[]>,
  report: Report,
  options: ImageOptions = {},
): Promise<ImageInfo> {
  const { multiscale, names, chosen, missing } = chooseMultiscale(ome, options.multiscale);
  if (missing && path === "") {
    const message = `The image has no multiscale "${options.multiscale}", so "${names[0]}" is shown. Choose from: ${names.join(", ")}.`;
    report(warning("multiscale_not_found", path, message));
  }
  const fault = (location: string, text: string, code = "image_metadata_invalid") =>
    new ProblemError(code, path, `The image${path && ` "${path}"`} cannot be shown: ${text}. Mend its metadata.`, {
      location: `multiscales.${chosen}.${location}`,
    });
  const datasets = listOf(multiscale.datasets).map(objectOf);
  if (datasets.length === 0) throw fault("datasets", "its metadata lists no resolution levels");
  if (datasets.length > LIMITS.levels)
    throw fault("datasets", `it has more than ${LIMITS.levels} levels`, "limit_exceeded");
  const paths = datasets.map((dataset, i) => {
    const levelPath = textOf(dataset.path);
    if (levelPath === undefined) throw fault(`datasets.${i}.path`, `level ${i} has no path`);
    if (escapes(levelPath))
      throw fault(`datasets.${i}.path`, `the path "${levelPath}" leaves the image`, "path_outside_store");
    return joinPath(levelPath);
  });
  const stated = systemOfLevels(multiscale)?.axes ?? listOf(multiscale.axes);
  if (stated.length > LIMITS.axes) throw fault("axes", `it has more than ${LIMITS.axes} axes`, "limit_exceeded");
  const axes = stated.length > 0 ? parseAxes(stated) : conventionalAxes((await shapeOf(paths[0]!)).length);
  if (axes.length < 2) throw fault("axes", "it has fewer than two axes");

  reportAssumptions(ome, multiscale, stated, path, report);

  const parameters = options.parameters ?? (() => Promise.reject(new Error("its parameters are kept in an array")));
  const explained = <T>(location: string, placing: Promise<T>) =>
    placing.catch((error) => {
      if (error instanceof ProblemError || isCancellation(error)) throw error;
      const unsupported = /needs the coordinate|not supported/.test(messageOf(error));
      throw fault(location, messageOf(error), unsupported ? "unsupported_transform" : undefined);
    });
  const apply = (start: Placement, steps: JsonObject[], location: string) =>
    explained(
      location,
      applySteps(start, steps, async (at) => (await parameters()).numbers(at)),
    );

  const unit: Placement = { scale: axes.map(() => 1), translation: axes.map(() => 0) };
  const steps = datasets.map((dataset) => stepsOf(dataset.coordinateTransformations));
  const byMatrices = async () =>
    (await import("./transforms/level-matrices")).placeByMatrices(datasets, axes, await parameters());
  let { placements, inPixels } =
    multiscale.coordinateSystems && !steps.flat().every(keepsAxes)
      ? await explained("datasets", byMatrices())
      : {
          placements: await Promise.all(
            steps.map((own, i) => apply(unit, own, `datasets.${i}.coordinateTransformations`)),
          ),
          inPixels: false,
        };
  if (placements.length > 1 && allEqual(placements.map(({ scale }) => scale))) {
    const shapes = await Promise.all(paths.map(shapeOf));
    const [largest] = shapes.toSorted((a, b) => product(b) - product(a));
    placements = placements.map(({ scale, translation }, level) => ({
      scale: scale.map((step, axis) => step * reductionFactor(largest![axis], shapes[level]![axis])),
      translation,
    }));
    if (datasets[0]!.coordinateTransformations && !allEqual(shapes)) {
      report(
        warning(
          "level_scales_equal",
          path,
          "All levels state the same pixel size, so they are placed by their shapes. Correct the scales in the metadata.",
        ),
      );
    }
  }
  const systems = imageSystems(multiscale, inPixels);
  // Where there are coordinate systems, a transformation that leads to one is an edge of the graph, not a step.
  const after = stepsOf(
    listOf(multiscale.coordinateTransformations).filter((step) => !(systems && objectOf(step).output)),
  );
  if (after.length > 0)
    placements = await Promise.all(placements.map((p) => apply(p, after, "coordinateTransformations")));
  const levels = alignCorners(placements).map((placement, i) => ({ path: paths[i]!, ...placement }));
  if (
    !levels.every(({ scale, translation }) => !scale.includes(0) && [...scale, ...translation].every(Number.isFinite))
  ) {
    throw fault("datasets", "its scales or translations are too large or too small to compute with");
  }
  const ownAxes = inPixels ? axes.map(({ unit: _, ...axis }) => axis) : axes;
  const name = textOf(objectOf(ome.omero).name) || textOf(multiscale.name);
  return {
    ...imageInfo(ownAxes, levels, await parseRenderings(ome, axes, () => shapeOf(paths[0]!)), name),
    ...(names.length > 1 && { multiscales: { names, chosen } }),
    ...(systems && { systems }),
  };
}
