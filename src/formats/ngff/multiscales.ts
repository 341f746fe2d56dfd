import { type Axis, axisRoles, type ImageInfo, type Level } from "../../model/image";
import { type JsonObject, listOf, numberOf, objectOf, textOf } from "../../model/json";
import { LIMITS } from "../../model/limits";
import { escapes, joinPath } from "../../model/path";
import { ProblemError, type Report, warning } from "../../model/problem";
import type { RenderingDefinition } from "../../model/rendering";
import { conventionalAxes, parseAxes } from "./axes";
import { parseRenderings } from "./renderings";

type Placement = Pick<Level, "scale" | "translation">;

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
 * Reads the first multiscale of a group's OME attributes.
 * `shapeOf` is asked only where the metadata does not say how the levels relate.
 */
export async function parseImage(
  ome: JsonObject,
  path: string,
  shapeOf: (levelPath: string) => Promise<number[]>,
  report: Report,
): Promise<ImageInfo> {
  const fault = (location: string, text: string, code = "image_metadata_invalid") =>
    new ProblemError(code, path, `The image${path && ` "${path}"`} cannot be shown: ${text}.`, {
      location: `multiscales.0.${location}`,
    });
  const multiscale = objectOf(listOf(ome.multiscales)[0]);
  if (multiscale.coordinateSystems) {
    throw fault("coordinateSystems", "it is OME-Zarr 0.6, and versions up to 0.5 are supported", "unsupported_version");
  }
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
  const stated = listOf(multiscale.axes);
  if (stated.length > LIMITS.axes) throw fault("axes", `it has more than ${LIMITS.axes} axes`, "limit_exceeded");
  const axes = stated.length > 0 ? parseAxes(stated) : conventionalAxes((await shapeOf(paths[0]!)).length);
  if (axes.length < 2) throw fault("axes", "it has fewer than two axes");

  const apply = (start: Placement, transforms: unknown, location: string): Placement =>
    listOf(transforms).reduce<Placement>((placed, entry, i) => {
      const transform = objectOf(entry);
      const { type } = transform;
      if (type === "identity") return placed;
      if ((type !== "scale" && type !== "translation") || !Array.isArray(transform[type])) {
        throw fault(
          `${location}.${i}`,
          `only scales and translations given as numbers are supported, not ${JSON.stringify(entry)}`,
          "unsupported_transform",
        );
      }
      const values = transform[type].map(numberOf);
      if (values.length !== axes.length || !values.every((value) => value !== undefined)) {
        throw fault(`${location}.${i}`, `its ${type} must be ${axes.length} numbers, one for each axis`);
      }
      if (type === "translation")
        return { scale: placed.scale, translation: placed.translation.map((t, axis) => t + values[axis]!) };
      // Writers put 0 for an unknown step, typically of time.
      const times = (numbers: number[]) => numbers.map((n, axis) => n * (values[axis] || 1));
      return { scale: times(placed.scale), translation: times(placed.translation) };
    }, start);

  const unit: Placement = { scale: axes.map(() => 1), translation: axes.map(() => 0) };
  let placements = datasets.map((d, i) =>
    apply(unit, d.coordinateTransformations, `datasets.${i}.coordinateTransformations`),
  );
  if (placements.length > 1 && allEqual(placements.map(({ scale }) => scale))) {
    const shapes = await Promise.all(paths.map(shapeOf));
    placements = placements.map(({ scale, translation }, level) => ({
      scale: scale.map((step, axis) => step * reductionFactor(shapes[0]![axis], shapes[level]![axis])),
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
  placements = alignCorners(
    placements.map((p) => apply(p, multiscale.coordinateTransformations, "coordinateTransformations")),
  );
  const levels = placements.map((placement, i) => ({ path: paths[i]!, ...placement }));
  return imageInfo(
    axes,
    levels,
    parseRenderings(ome, axes),
    textOf(objectOf(ome.omero).name) || textOf(multiscale.name),
  );
}

const allEqual = (lists: number[][]) => lists.every((list) => list.every((value, i) => value === lists[0]![i]));

/** A whole factor where rounding the size explains the rest, else the exact ratio. */
function reductionFactor(full = 1, reduced = 1): number {
  if (full === 0 || reduced === 0) return 1;
  const candidates = [2 ** Math.round(Math.log2(full / reduced)), Math.round(full / reduced)];
  return candidates.find((factor) => Math.abs(full / factor - reduced) < 1) ?? full / reduced;
}

/** Levels that all state one translation mean to share a corner; taken literally they would shift against each other. */
function alignCorners(levels: Placement[]): Placement[] {
  if (!allEqual(levels.map(({ translation }) => translation))) return levels;
  const finest = levels[0]!.scale;
  return levels.map(({ scale, translation }) => ({
    scale,
    translation: translation.map((t, axis) => t + (scale[axis]! - finest[axis]!) / 2),
  }));
}
