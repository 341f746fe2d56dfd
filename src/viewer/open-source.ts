import { openNgff } from "../formats/ngff/dataset";
import type { Dataset } from "../model/dataset";
import type { Schedule } from "../model/job";
import type { SceneEvents } from "../scene/context";
import { openScene } from "../scene/open-scene";
import type { Scene } from "../scene/scene";
import type { Opening } from "../state/view-state";
import type { HttpOptions } from "../stores/http-request";
import { LOCAL, type Source, storeOf } from "../stores/source";
import type { LoadQueue } from "../tiles/queue";

export interface SourceEnvironment extends SceneEvents {
  queue: LoadQueue;
  http: HttpOptions;
  /** Something that the interface shows has become known. */
  onProgress(): void;
}

/** A source from its first request on. Layers that show different acquisitions of it share one. */
export class OpenSource {
  /** Known one request in, well before the scene. */
  dataset: Dataset | undefined;
  readonly scene: Promise<Scene>;
  readonly #closing = new AbortController();

  constructor(
    id: string,
    readonly opening: Opening,
    source: Source,
    environment: SourceEnvironment,
  ) {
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
    const report: SceneEvents["report"] = (problem) => signal.aborted || environment.report(problem);
    const storeAt = (url: Source) => storeOf(url, environment.http);
    const { overview, coordinateSystem, multiscale, axes } = this.opening;
    this.dataset = await schedule(() =>
      openNgff(storeAt(source), { report, signal, storeAt, locate: true, multiscale, axes }),
    );
    environment.onProgress();
    return openScene(this.dataset, { id, schedule, overview, coordinateSystem, report, onNews: environment.onNews });
  }
}
