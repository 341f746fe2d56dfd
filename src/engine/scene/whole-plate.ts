// A plate's scene for the indexer and the validator, which work through all of it and have no view.
import type { Schedule } from "../../base/job";
import type { Report } from "../../base/problem";
import type { Dataset, Overview } from "../../model/dataset";
import { grow } from "../../model/geometry";
import { TOP_VIEW } from "../../model/plane-request";
import { DEFAULT_PLATE_OPTIONS, inAcquisition, type PlateInfo } from "../../model/plate";
import { Arrangement } from "./arrangement";
import { SceneContext } from "./context";
import { PlateScene } from "./plate-scene";

const sceneOf = (dataset: Dataset, plate: PlateInfo, report: Report, schedule: Schedule) =>
  new PlateScene(new SceneContext("", dataset, { report, onSceneChange() {} }), plate, schedule);

export type PlateLayout = Awaited<ReturnType<typeof layOutPlate>>;

/** Reads every field, and places it by the viewer's own code, so that a mosaic lies exactly where the fields will. */
export async function layOutPlate(dataset: Dataset, plate: PlateInfo, report: Report, schedule: Schedule) {
  const scene = sceneOf(dataset, plate, report, schedule);
  if (!(await scene.prepare(undefined))) throw new Error("No well of the plate has a field that can be read.");
  const wells = [...scene.wells.values()];
  for (const well of wells) {
    well.dropPresumption();
    await well.measure(schedule, true);
    await well.resolve(schedule);
    for (const { pyramid } of well.fields())
      for (const level of pyramid.image.levels.keys()) await pyramid.readArray(level);
  }
  scene.fixFrame();
  const footprints = new Map(wells.map((well) => [well.path, well.footprints ?? []]));
  const used = new Set([...footprints.values()].flat().flatMap(({ acquisition }) => acquisition ?? []));
  return {
    unit: scene.context.unit?.name,
    survey: scene.surveyedPaths,
    /** By well path, as are the fields. */
    footprints,
    fields: new Map(wells.map((well) => [well.path, well.fields().map(({ pyramid }) => pyramid)])),
    /** Those that have any field. */
    acquisitions: [...new Set([...scene.acquisitions(), ...used])].filter((id) => used.has(id)),
    placedFields(acquisition: number | undefined) {
      const request = { plane: TOP_VIEW, acquisition, options: DEFAULT_PLATE_OPTIONS };
      return scene.select(request, grow(scene.bounds(request), 1), 0);
    },
  };
}

/** For each of an overview's mosaics, a way to open one field of every well, as a visit to it would. */
export async function fieldsToCompare(dataset: Dataset, overview: Overview, report: Report, schedule: Schedule) {
  const scene = sceneOf(dataset, overview.plate, report, schedule);
  await scene.prepare(overview);
  return overview.mosaics.map(({ acquisition }) =>
    [...scene.wells.values()].flatMap((well, i) => {
      const own = (well.footprints ?? []).filter((field) => inAcquisition(field, acquisition));
      const field = own[i % own.length];
      return field ? () => well.recall().then(() => well.pyramid(field.name)) : [];
    }),
  );
}

/** Where the indexer put the wells and fields of an overview. */
export function stitchedArrangement({ plate, survey, footprints }: Pick<Overview, "plate" | "survey" | "footprints">) {
  const surveyed = survey.map((path) => footprints.get(path) ?? []);
  return new Arrangement(plate, surveyed, DEFAULT_PLATE_OPTIONS);
}
