import { openNgff } from "../formats/ngff/dataset";
import type { Dataset } from "../model/dataset";
import type { Schedule } from "../model/job";
import type { SceneEvents } from "../scene/context";
import { openScene } from "../scene/open-scene";
import type { Scene } from "../scene/scene";
import type { HttpOptions } from "../stores/http-request";
import { type Source, storeOf } from "../stores/source";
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
    /** As it stands in the view state. */
    readonly name: string,
    source: Source,
    readonly overview: string | undefined,
    environment: SourceEnvironment,
  ) {
    this.scene = this.#open(id, source, environment);
  }

  close(): void {
    this.#closing.abort();
  }

  async #open(id: string, source: Source, environment: SourceEnvironment): Promise<Scene> {
    const { signal } = this.#closing;
    const schedule: Schedule = (task) => environment.queue.run(task, signal);
    const report: SceneEvents["report"] = (problem) => signal.aborted || environment.report(problem);
    const storeAt = (url: Source) => storeOf(url, environment.http);
    this.dataset = await schedule(() => openNgff(storeAt(source), { report, signal, storeAt }));
    environment.onProgress();
    return openScene(this.dataset, { id, schedule, overview: this.overview, report, onNews: environment.onNews });
  }
}
