import type { Schedule } from "../../base/job";
import { isCancellation, type Problem, ProblemError, toProblem, warning } from "../../base/problem";
import type { AsStored } from "../../model/as-stored";
import type { Dataset } from "../../model/dataset";
import { worldUnit } from "../../model/image";
import { SceneContext, type SceneEvents } from "./context";
import { ImageScene } from "./image-scene";
import { PlateScene } from "./plate-scene";
import { Pyramid } from "./pyramid";
import { ReadAhead } from "./read-ahead";
import type { Scene } from "./scene";
import { Well } from "./well";
import { WellScene } from "./well-scene";

/** From about here a plate without an overview takes long enough to be worth a hint. */
const MANY_FIELDS = 500;

export interface SceneOptions extends SceneEvents {
  /** Tells this source's chunks from another's. */
  id: string;
  schedule: Schedule;
  /** Of the dataset's root, if it is an entry of a screen. */
  path?: string;
  /** Where the plate's overview is, if not beside it. */
  overview?: string | undefined;
  coordinateSystem?: string | undefined;
  transform?: number[] | undefined;
  asStored?: AsStored | undefined;
}

/** Reads as much of a source as it takes to lay it out. Rejects, with the first cause, if nothing can be shown. */
export async function openScene(dataset: Dataset, options: SceneOptions): Promise<Scene> {
  let firstError: Problem | undefined;
  const report = (problem: Problem) => {
    if (problem.severity === "error") firstError ??= problem;
    options.report(problem);
  };
  const context = new SceneContext(
    options.id,
    dataset,
    { report, onSceneChange: options.onSceneChange },
    options.asStored,
    options.path,
  );
  const scene = await layOut(context, options);
  if (scene) return scene;
  const {
    code = "no_images",
    path = "",
    message = "The source lists no images, so there is nothing to show.",
  } = firstError ?? {};
  throw new ProblemError(code, path, message);
}

async function layOut(
  context: SceneContext,
  { schedule, overview: overviewUrl, coordinateSystem, transform }: SceneOptions,
): Promise<Scene | undefined> {
  const { dataset } = context;
  const { root } = dataset;
  if (transform && root.kind === "image" && root.image.roles.y >= 0) {
    return (await import("./transformed-scene")).openTransformed(context, root.image, transform, schedule);
  }
  if (transform)
    context.events.report(
      warning("transform_ignored", "", "A layer's transform applies to a lone image, so it is ignored here."),
    );
  const systems = root.kind === "image" ? root.image.systems : undefined;
  if (
    dataset.space &&
    (root.kind === "collection" ? root.space : systems && (coordinateSystem ?? systems.initial) !== systems.intrinsic)
  ) {
    const [{ openSpace }, space] = await Promise.all([import("./open-space"), schedule(() => dataset.space!())]);
    return openSpace(context, space, coordinateSystem ?? systems?.initial, schedule);
  }
  if (root.kind === "image") {
    const pyramid = new Pyramid(context, context.path, root.image);
    context.unit = { name: worldUnit(root.image) };
    return (await pyramid.measure(schedule)) ? new ImageScene(pyramid) : undefined;
  }
  if (root.kind === "screen") {
    const { onSceneChange } = context.events;
    // The overview is asked for while the code loads.
    schedule(root.screen.overview).catch(() => {});
    const { openScreen } = await import("./screen/open-screen");
    return openScreen(context, root.screen, schedule, (entry, own) =>
      openScene(entry, { ...own, schedule, onSceneChange, asStored: context.asStored }),
    );
  }
  context.ahead = new ReadAhead(dataset, schedule);
  if (root.kind !== "plate") {
    const well = new Well(context, context.path, root.well);
    await well.measure(schedule, root.kind === "collection" || root.well.fields.length <= 16);
    await well.resolve(schedule);
    return well.fields().length > 0 ? new WellScene(well) : undefined;
  }

  const seeking = schedule(() => dataset.overview(overviewUrl));
  // Most plates have no overview, so the survey's wells are asked for alongside, but behind it: HTTP/1.1 has six lanes.
  context.ahead.wells(root.plate);
  let setAside = false;
  const overview = await seeking.catch((error) => {
    if (isCancellation(error)) throw error;
    setAside = true;
    context.events.report({ ...toProblem(error, ""), severity: "warning" });
    return undefined;
  });
  const scene = new PlateScene(context, root.plate, schedule);
  if (!(await scene.prepare(overview))) return undefined;
  const fields = root.plate.wells.length * scene.fullestWell(scene.acquisitions()[0]).length;
  if (!overview && !setAside && fields >= MANY_FIELDS) {
    const message = `This plate has about ${fields.toLocaleString("en")} fields, each fetched on its own. To open it at once, make an overview with "zarrscope index <plate>".`;
    context.events.report(warning("overview_missing", "", message));
  }
  return scene;
}
