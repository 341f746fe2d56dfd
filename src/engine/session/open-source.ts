import { unwrapAddress } from "../../base/address";
import type { Schedule } from "../../base/job";
import type { Report } from "../../base/problem";
import { openForViewing } from "../../data/formats/open";
import type { HttpOptions, TransportOptions } from "../../data/stores/http-options";
import { adviseOnPath } from "../../data/stores/local-path";
import { LOCAL, type Source, storeOf } from "../../data/stores/source";
import type { Store } from "../../data/stores/store";
import type { Dataset } from "../../model/dataset";
import { type Folder, FolderError } from "../../model/folder";
import type { DatasetTree } from "../../model/tree";
import type { SceneEvents } from "../scene/context";
import { openScene } from "../scene/open-scene";
import type { Scene } from "../scene/scene";
import type { Opening } from "../state/view-state";
import type { LoadQueue } from "../tiles/queue";
import type { ProblemLog } from "./problem-log";
import { SourceHealth } from "./source-health";

export interface SourceEnvironment extends Pick<SceneEvents, "onSceneChange"> {
  problems: ProblemLog;
  queue: LoadQueue;
  http: HttpOptions;
  expectWebAssembly(): void;
  /** Something that the interface shows has become known. */
  onProgress(): void;
  /** A file has been replaced while it was open. */
  onFileChanged(source: OpenSource): void;
}

/** A source from its first request on. Layers that show different acquisitions of it share one. */
export class OpenSource {
  /** Known one request in, well before the scene. */
  dataset: Dataset | undefined;
  /** Undefined only if the source is no address at all. */
  store: Store | undefined;
  /** For N5 and HDF5, even if nothing in it opens. `root` is its address, if the source lies inside it. */
  container: { tree: DatasetTree; root: string | undefined } | undefined;
  /** Set where the source cannot be shown, but is a folder on a server that lists it. */
  folder: Folder | undefined;
  readonly scene: Promise<Scene>;
  readonly http: TransportOptions;
  /** What it reports is withdrawn when the source closes. */
  readonly report: Report;
  /** The codes of the problems with which it has offered another reading. */
  readonly offered = new Set<string>();
  readonly health: SourceHealth;
  readonly #closing = new AbortController();

  constructor(
    id: string,
    readonly opening: Opening,
    source: Source,
    environment: SourceEnvironment,
    /** It has been open before, and the browser's cache may hold files that have since changed. */
    readonly revalidate = false,
  ) {
    const report = environment.problems.reporterFor(this.#closing.signal);
    this.report = (problem) => {
      if (problem.alternative) this.offered.add(problem.code);
      report(problem);
    };
    this.health = new SourceHealth({
      report,
      onFileChanged: () => this.#closing.signal.aborted || environment.onFileChanged(this),
    });
    this.http = { ...environment.http, onFailure: this.health.onFailure, revalidate };
    this.scene = this.#open(id, source, environment);
  }

  /** As it stands in the view state. */
  get name(): string {
    return this.opening.source ?? "";
  }

  get isLocal(): boolean {
    return this.name.startsWith(LOCAL);
  }

  close(): void {
    this.#closing.abort();
  }

  async #open(id: string, source: Source, environment: SourceEnvironment): Promise<Scene> {
    const { signal } = this.#closing;
    const schedule: Schedule = (task) => environment.queue.run(task, signal);
    const { report } = this;
    const { expectWebAssembly } = environment;
    const storeAt = (url: Source) => storeOf(url, this.http);
    const { overview, coordinateSystem, transform, multiscale, axes, axisOrder, dataset, translation } = this.opening;
    const store = storeAt(source);
    const onStore = (found: Store) => {
      this.store = found;
    };
    onStore(store);
    const onContainer = (tree: DatasetTree, root?: string) => {
      this.container = { tree, root };
    };
    const choices = { multiscale, axes, axisOrder, dataset, translation, overview };
    this.dataset = await schedule(() =>
      openForViewing(store, { report, signal, storeAt, expectWebAssembly, onContainer, onStore, ...choices }),
    ).catch((error) => {
      if (error instanceof FolderError) this.folder = error.folder;
      throw this.folder ? error : adviseOnPath(unwrapAddress(this.name), error);
    });
    this.health.opened();
    environment.onProgress();
    return openScene(this.dataset, {
      id,
      schedule,
      overview,
      asStored: this.opening.asStored,
      coordinateSystem,
      transform,
      report,
      onSceneChange: environment.onSceneChange,
    });
  }
}
