import type { Job, Schedule } from "../../../base/job";
import { isCancellation, type Problem, ProblemError, type Report, toProblem, warning } from "../../../base/problem";
import { stainsOfImage } from "../../../model/channel-names";
import type { Dataset } from "../../../model/dataset";
import { planeIndicesOf } from "../../../model/plane-request";
import type { PlateInfo, PlateOptions } from "../../../model/plate";
import type { RecordedPlate, Screen } from "../../../model/screen";
import { NO_ACQUISITION, ownAcquisition } from "../../../model/screen-layout";
import type { SceneContext } from "../context";
import { PlateScene } from "../plate-scene";
import type { Pyramid } from "../pyramid";
import type { Scene, SceneRequest } from "../scene";
import { entryDataset } from "./entry-dataset";

/** Opening a plate keeps about this many requests under way, so the queue opens only a dozen at once. */
const OPENING_REQUESTS = 8;
/** An entry that is silent for this long does not hold up the others. */
const PATIENCE_MS = 4000;

/** What the entries of one screen share. */
export interface EntryEnvironment {
  context: SceneContext;
  screen: Screen;
  schedule: Schedule;
  openScene(
    dataset: Dataset,
    options: { id: string; path: string; report: Report; overview: string | undefined },
  ): Promise<Scene>;
  overviewRead: Promise<unknown>;
  recorded(name: string): RecordedPlate | undefined;
  /** The ids of the screen's acquisitions. */
  acquisitions(): number[];
}

/** One plate or image of a screen. It is read when a view first needs it. */
export class Entry {
  scene: Scene | undefined;
  /** Stands for all its images in axes and pixel size. */
  sample: Pyramid | undefined;
  failure: Problem | undefined;
  acquisitions: number[] = [];
  /** Anything but a plate counts as one well. */
  size = { wells: 1, perWell: 1 };
  /** By its own acquisition: a field whose channels are those of its thumbnail. */
  readonly thumbnailFields = new Map<number | undefined, Pyramid>();
  readonly job: Job;
  #isStale = false;
  #opening: Promise<void> | undefined;
  #options: { given: PlateOptions; own: PlateOptions } | undefined;

  constructor(
    readonly name: string,
    private readonly environment: EntryEnvironment,
  ) {
    this.job = { key: `${environment.context.id}/${name}:open`, requests: OPENING_REQUESTS, run: () => this.open() };
  }

  /** What the screen's overview holds of it, until that turns out to be stale. */
  get recorded(): RecordedPlate | undefined {
    return this.#isStale ? undefined : this.environment.recorded(this.name);
  }

  get plateScene(): PlateScene | undefined {
    return this.scene instanceof PlateScene ? this.scene : undefined;
  }

  /** With paths inside the plate. It may be known long before the entry is open. */
  get plate(): PlateInfo | undefined {
    return this.environment.screen.knownPlate(this.name);
  }

  /** Records the outcome rather than rejecting. */
  open(): Promise<void> {
    const { events } = this.environment.context;
    this.#opening ??= this.#open().then(
      () => events.onSceneChange("changed"),
      (error) => {
        if (isCancellation(error)) this.#opening = undefined;
        else this.#fail(error);
        events.onSceneChange("changed");
      },
    );
    return this.#opening;
  }

  /** Whether its own document has arrived, or has failed, in good time. */
  answers(): Promise<boolean> {
    const answer = this.environment.screen.open(this.name).then(
      () => true,
      () => true,
    );
    let timer: ReturnType<typeof setTimeout>;
    const late = new Promise<boolean>((resolve) => {
      timer = setTimeout(() => resolve(false), PATIENCE_MS);
    });
    return Promise.race([answer, late]).finally(() => clearTimeout(timer));
  }

  acquisitionFor(id: number | undefined): number | undefined {
    return ownAcquisition(id, this.environment.acquisitions(), this.acquisitions);
  }

  /** What its own scene is asked, which knows of no other plate's wells. */
  requestFor({ plane, acquisition, options }: SceneRequest): SceneRequest {
    if (this.#options?.given !== options) {
      const { layout, columns, field } = options;
      this.#options = { given: options, own: { layout, columns, field, wells: [] } };
    }
    const shared = this.scene?.dimensions?.flatMap((dimension) =>
      dimension.role ? [[dimension.role, dimension]] : [],
    );
    return {
      plane: shared ? { ...plane, grid: Object.fromEntries(shared) } : plane,
      acquisition: this.acquisitionFor(acquisition),
      options: this.#options.own,
    };
  }

  /** Why it shows nothing, or less than it has. */
  noteFor(request: SceneRequest): string | undefined {
    const { sample, scene, failure } = this;
    if (failure) return "cannot be read";
    if (!sample || !scene) return undefined;
    const { plane, acquisition } = this.requestFor(request);
    if (acquisition === NO_ACQUISITION) return "lacks this acquisition";
    const isSampled = acquisition === this.acquisitions[0] && !scene.dimensions;
    if (isSampled && !planeIndicesOf(sample, 0, sample.shape, plane)) return "lacks this plane";
    const count = this.acquisitions.length;
    const offered = this.environment.acquisitions().length;
    // Which round this is would otherwise be a guess that nobody sees.
    const isOther = acquisition !== request.acquisition && (count > 1 || (count > 0 && offered > 1));
    if (!isOther && count <= Math.max(1, offered)) return undefined;
    const name = this.plate?.acquisitions.find(({ id }) => id === acquisition)?.name;
    return `${name || `acquisition ${acquisition}`}, of ${count}`;
  }

  forgetFailures(): void {
    this.scene?.forgetFailures();
    if (!this.failure) return;
    this.failure = undefined;
    this.#opening = undefined;
  }

  async #checkRecord(): Promise<void> {
    const { recorded, scene, plateScene } = this;
    if (!recorded || !scene) return;
    const stamp = plateScene?.overviewStamp;
    const gridOf = (plate?: PlateInfo) => JSON.stringify([plate?.rows, plate?.columns, plate?.wells.length]);
    if ((stamp ?? recorded.stamp) !== recorded.stamp || gridOf(this.plate) !== gridOf(recorded.plate))
      return this.#dropRecord();
    for (const { acquisition, mosaic } of recorded.thumbnails) {
      const field = plateScene?.fieldOfMosaic(acquisition) ?? (await scene.samples(acquisition))[0];
      const stains = stainsOfImage(mosaic.image);
      if (!field || (stains !== "" && stains !== stainsOfImage(field.image))) return this.#dropRecord();
      this.thumbnailFields.set(acquisition, field);
    }
  }

  async #open(): Promise<void> {
    const { name, environment } = this;
    const { context, screen, schedule } = environment;
    const [own] = await Promise.all([schedule(() => screen.open(name)), environment.overviewRead]);
    if (own.root.kind === "screen") throw new ProblemError("unsupported_source", name, "It is itself a screen.");
    const options = {
      id: `${context.id}:${name}`,
      path: name,
      report: this.#report,
      overview: this.recorded?.overviewUrl,
    };
    const scene = await environment.openScene(entryDataset(context.dataset, name, own), options);
    const acquisitions = scene.acquisitions();
    const [sample] = await scene.samples(acquisitions[0]);
    if (!sample) throw new ProblemError("no_images", name, "No readable field was found.");
    if (scene instanceof PlateScene) await scene.tieMosaicsToFields();
    this.acquisitions = acquisitions;
    this.size = {
      wells: own.root.kind === "plate" ? own.root.plate.wells.length : 1,
      perWell: scene.fullestWell(acquisitions[0]).length || 1,
    };
    this.scene = scene;
    this.sample = sample;
    scene.context.joinScreen(context, (id) => this.acquisitionFor(id));
    await this.#checkRecord();
  }

  readonly #report: Report = (problem) => {
    // The screen says so once for all its plates.
    if (problem.code === "overview_missing") return;
    if (problem.code === "overview_stale") this.#isStale = true;
    this.environment.context.events.report(this.#named(problem));
  };

  #named(problem: Problem): Problem {
    const { name } = this;
    const message = problem.message.startsWith(`${name}: `) ? problem.message : `${name}: ${problem.message}`;
    return { ...problem, path: problem.path || name, message };
  }

  #fail(error: unknown): void {
    this.failure = this.#named(toProblem(error, this.name));
    this.environment.context.events.report(this.failure);
  }

  #dropRecord(): void {
    this.#isStale = true;
    this.thumbnailFields.clear();
    const message = `${this.name} has changed since the screen's overview was made, so it is read from its own files. Run "zarrscope index" on the screen again.`;
    this.environment.context.events.report(warning("overview_stale", this.name, message));
  }
}
