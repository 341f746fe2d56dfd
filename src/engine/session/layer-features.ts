import { type Report, toProblem } from "../../base/problem";
import type { ViewerCore } from "../core";
import type { Feature, FeatureParts } from "../feature";
import type { OpenLayer } from "./open-layer";

/** The parts that features have loaded for one layer. */
export class LayerFeatures {
  readonly #parts = new Map<string, FeatureParts>();
  readonly #loads = new Map<string, Promise<void>>();
  readonly #loading = new Set<string>();
  #closed = false;

  constructor(
    private readonly layer: OpenLayer,
    private readonly events: { report: Report; onProgress(): void },
  ) {}

  get all(): FeatureParts[] {
    return [...this.#parts.values()];
  }

  get busy(): boolean {
    return this.#loading.size > 0 || this.all.some(({ busy }) => busy);
  }

  get<Parts extends FeatureParts>({ name }: Feature<FeatureParts, Parts>): Parts | undefined {
    return this.#parts.get(name) as Parts | undefined;
  }

  /** Undefined while the layer is not open, and after a failure, which is reported. */
  async load<Parts extends FeatureParts>(feature: Feature<FeatureParts, Parts>, core: ViewerCore) {
    if (!this.layer.content || !feature.load) return undefined;
    if (!this.#loads.has(feature.name)) this.#loads.set(feature.name, this.#load(feature, core));
    await this.#loads.get(feature.name);
    return this.get(feature);
  }

  forgetFailures(): void {
    for (const parts of this.all) parts.forgetFailures?.();
    for (const name of this.#loads.keys())
      if (!this.#parts.has(name) && !this.#loading.has(name)) this.#loads.delete(name);
  }

  close(): void {
    this.#closed = true;
    for (const parts of this.all) parts.close?.();
  }

  async #load(feature: Feature, core: ViewerCore): Promise<void> {
    this.#loading.add(feature.name);
    try {
      const parts = await feature.load?.(core, this.layer);
      if (this.#closed) parts?.close?.();
      else if (parts) this.#parts.set(feature.name, parts);
    } catch (error) {
      this.events.report(toProblem(error, this.layer.source.name));
    }
    this.#loading.delete(feature.name);
    if (!this.#closed) this.events.onProgress();
  }
}
