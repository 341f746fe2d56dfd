import { axesOfLetters, checkAxes, checkImageAxes, checkLetterAxes } from "./axes";
import type { AxisRule, Description, Pyramid } from "./description";
import { checkUnique, FILLED_LIST, OBJECT, type Place, show, TEXT } from "./place";
import { checkImageSystems } from "./systems";
import { checkVector } from "./transforms";
import { checkVersion } from "./version";

export function checkMultiscales(ome: Place, found: Description): void {
  const list = ome.must("multiscales", FILLED_LIST, "the image's pyramids, each with its levels");
  for (const multiscale of list?.items(OBJECT, "a pyramid with its levels") ?? []) {
    found.pyramids.push(checkMultiscale(multiscale, found));
  }
}

function checkMultiscale(multiscale: Place, found: Description): Pyramid {
  const { version } = found;
  if (version < 5) checkVersion(multiscale, version, "should");
  multiscale.should("name", TEXT, "a name for the image");
  multiscale.should("type", TEXT, `the way the levels were downscaled, such as "gaussian"`);
  multiscale.should("metadata", OBJECT, "details of the downscaling, such as the program and its settings");
  const list = multiscale.must("datasets", FILLED_LIST, "the resolution levels, from fine to coarse");
  const datasets = list?.items(OBJECT, "a level with its path") ?? [];
  const paths = datasets.map((dataset) => dataset.must("path", TEXT, "the path of the level's array"));
  checkUnique(paths, "level path");

  const { axes, scales } =
    version >= 6 ? checkImageSystems(multiscale, datasets, found) : checkGeometry(multiscale, datasets, found);
  checkLevelOrder(datasets, scales);
  const levels = paths.flatMap((path, i) =>
    path ? [{ path: path.value, location: path.location, scale: scales[i] }] : [],
  );
  return { location: multiscale.location, axes, levels };
}

/** Axes and pixel sizes before 0.6. */
function checkGeometry(multiscale: Place, datasets: Place[], found: Description) {
  const { version } = found;
  if (version < 3) return { axes: axesOfLetters([..."tczyx"]), scales: [] };
  const list = multiscale.must("axes", FILLED_LIST, "one entry for each dimension of the arrays");
  if (version === 3) return { axes: list && checkLetterAxes(list), scales: [] };
  const axes = list && checkAxes(list, version);
  if (axes) checkImageAxes(list, axes, version);
  const meaning = "a scale, and then optionally a translation";
  const scales = datasets.map((dataset) =>
    checkScaleThenTranslation(dataset.must("coordinateTransformations", FILLED_LIST, meaning), axes, found),
  );
  checkScaleThenTranslation(multiscale.may("coordinateTransformations", FILLED_LIST, meaning), axes, found);
  return { axes, scales };
}

function checkScaleThenTranslation(
  list: Place<unknown[]> | undefined,
  axes: AxisRule[] | undefined,
  found: Description,
) {
  if (!list) return undefined;
  const steps = list.items(OBJECT, "a scale or a translation");
  const types = steps.map((step) => step.must("type", TEXT, `"scale" or "translation"`)?.value);
  if (!types.includes(undefined) && !["scale", "scale,translation"].includes(types.join())) {
    const message = `There must be exactly one scale, then at most one translation, not ${show(types.join(", "))}. Combine or reorder them.`;
    list.error("transform_order", message);
  }
  const vectors = steps.map((step, i) => {
    const type = types[i];
    if (type !== "scale" && type !== "translation") return undefined;
    if (step.has(type) || !step.has("path")) return checkVector(step, type, axes?.length, found);
    const path = step.may("path", TEXT, "the path of the array that holds the numbers");
    if (path) found.parameters.push({ path: path.value, location: path.location, shape: [axes?.length] });
    return undefined;
  });
  return vectors[types.indexOf("scale")];
}

function checkLevelOrder(datasets: Place[], scales: (number[] | undefined)[]): void {
  // Sizes that were computed differ in their last digits.
  const exceeds = (a: number[], b: number[]) => a.some((size, axis) => Math.abs(size) > Math.abs(b[axis]!) * 1.0001);
  scales.forEach((scale, i) => {
    const before = scales[i - 1];
    if (!scale || scale.length !== before?.length || !exceeds(before, scale) || exceeds(scale, before)) return;
    const message = `Levels must run from fine to coarse, but this one has smaller pixels (${show(scale)}) than the one before (${show(before)}). Reorder the levels, or correct their scales.`;
    datasets[i]!.error("level_order", message);
  });
}
