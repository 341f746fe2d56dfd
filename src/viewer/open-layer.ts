import { type Cut, type Dimension, dimensionsOf } from "../model/cut";
import type { DType } from "../model/dtype";
import { autoWindow, type Distribution } from "../model/histogram";
import { worldUnit } from "../model/image";
import { defined } from "../model/json";
import { PLAIN_LABELS } from "../model/labels";
import { type Problem, ProblemError, type Report, toProblem, warning } from "../model/problem";
import type { RenderingDefinition } from "../model/rendering";
import { ImageScene } from "../scene/image-scene";
import { affordableArea } from "../scene/opening-view";
import type { Pyramid } from "../scene/pyramid";
import type { Scene } from "../scene/scene";
import { defaultChannels } from "../state/defaults";
import { merge } from "../state/merge";
import { resolveLayer } from "../state/resolve";
import { BLANK_LAYER, BLANK_STATE, type LayerPatch, type LayerState, sameOpening } from "../state/view-state";
import type { Loader } from "../tiles/loader";
import { sampleImages } from "../tiles/sampling";
import type { ViewerCore } from "./core";
import type { Annotations } from "./labels/annotations";
import type { OpenSource } from "./open-source";
import { unappliedSettings } from "./unapplied-settings";

/** What is known of a layer once its source has opened. */
export interface LayerContent {
  scene: Scene;
  acquisition: number | undefined;
  /** The first stands for all in channels and axes. */
  samples: Pyramid[];
  dtype: DType;
  unit: string | undefined;
  dimensions: Dimension[];
  /** Set for an image too large to open whole. */
  affordable: ReturnType<typeof affordableArea>;
  renderings: RenderingDefinition[];
}

interface LayerEnvironment {
  loader: Loader;
  report: Report;
  onProgress(): void;
}

/** One entry of the state's `layers`, with the store's own settings for it. */
export class OpenLayer {
  content: LayerContent | undefined;
  defaults: LayerState | undefined;
  failure: Problem | undefined;
  /** Channels still waiting for a window from the data. */
  readonly unwindowed = new Set<number>();
  /** Rejects if the layer cannot be shown. */
  readonly opened: Promise<void>;
  /** The names of labels, by the path of each image that has been asked. */
  readonly listedLabels = new Map<string, string[]>();
  annotations: Annotations | undefined;
  #annotating: Promise<void> | undefined;
  #loadingCode = false;
  #closed = false;
  #resolved: { defaults: LayerState | undefined; edits: LayerPatch; state: LayerState } | undefined;
  /** Channels of which no value could be read. */
  readonly #unread: number[] = [];
  readonly #distributions = new Map<number, Promise<Distribution>>();

  constructor(
    readonly source: OpenSource,
    readonly wantedAcquisition: number | undefined,
    private readonly environment: LayerEnvironment,
  ) {
    this.opened = this.#open();
    this.opened.catch((error) => {
      if (this.#closed) return;
      this.failure = toProblem(error, source.name);
      environment.report(this.failure);
      environment.onProgress();
    });
  }

  get busy(): boolean {
    if (this.#loadingCode || this.annotations?.busy) return true;
    return !this.failure && (!this.content || this.unwindowed.size > 0);
  }

  /** Loads the code for labels and tables, once the layer is open. */
  annotate(core: ViewerCore): Promise<void> | undefined {
    if (this.content) this.#annotating ??= this.#annotate(core);
    return this.#annotating;
  }

  addLabels(image: string, names: string[]): void {
    this.listedLabels.set(image, names);
    const fresh = names.filter((name) => !Object.hasOwn(this.defaults!.labels, name));
    if (fresh.length === 0 || this.#closed) return;
    this.defaults = merge(this.defaults!, { labels: Object.fromEntries(fresh.map((name) => [name, PLAIN_LABELS])) });
    this.environment.onProgress();
  }

  shows(edits: LayerPatch): boolean {
    const { acquisition } = edits;
    if (!sameOpening(this.source.opening, edits)) return false;
    if (acquisition === this.wantedAcquisition) return true;
    return (
      this.content !== undefined && (acquisition ?? this.content.scene.acquisitions()[0]) === this.content.acquisition
    );
  }

  state(edits: LayerPatch): LayerState {
    if (this.#resolved?.edits !== edits || this.#resolved.defaults !== this.defaults) {
      const own = this.content ? { ...edits, acquisition: this.content.acquisition } : edits;
      const [before, now] = [this.#resolved?.state, resolveLayer(this.defaults, own)];
      // An unchanged state keeps its identity, so that linked viewers do not echo it for ever.
      this.#resolved = {
        defaults: this.defaults,
        edits,
        state: JSON.stringify(before) === JSON.stringify(now) ? before! : now,
      };
    }
    return this.#resolved.state;
  }

  /** A channel's values across the whole image, or across wells. It does not depend on the view. */
  distribution(channel: number): Promise<Distribution> {
    const { samples, renderings } = this.content!;
    if (!this.#distributions.has(channel)) {
      const cuts = sampledCuts(dimensionsOf(samples), renderings[0]?.position ?? {}, samples.length === 1);
      this.#distributions.set(channel, sampleImages(this.environment.loader, samples, cuts, channel));
    }
    return this.#distributions.get(channel)!;
  }

  /** Takes contrast from the data again, where none could be read before. */
  forgetFailures(): void {
    this.content?.scene.forgetFailures();
    this.annotations?.forgetFailures();
    if (!this.annotations && !this.#loadingCode) this.#annotating = undefined;
    this.#distributions.clear();
    for (const channel of this.#unread.splice(0)) this.#findWindow(channel);
  }

  close(): void {
    this.#closed = true;
    this.annotations?.close();
  }

  async #annotate(core: ViewerCore): Promise<void> {
    this.#loadingCode = true;
    try {
      const { Annotations } = await import("./labels/annotations");
      if (!this.#closed) this.annotations = new Annotations(core, this);
    } catch (error) {
      this.environment.report(toProblem(error, this.source.name));
    }
    this.#loadingCode = false;
    if (!this.#closed) this.environment.onProgress();
  }

  async #open(): Promise<void> {
    const scene = await this.source.scene;
    const acquisition = this.#chooseAcquisition(scene.acquisitions());
    const samples = await scene.samples(acquisition);
    const [first] = samples;
    const readLevel = () => first?.image.levels.findIndex((_, level) => first.array(level)) ?? -1;
    if (first && readLevel() < 0) await this.environment.loader.schedule(first.arrayJob(0).run);
    const dtype = first?.array(readLevel())?.dtype;
    if (!first || !dtype) {
      const message = `No readable field was found${acquisition === undefined ? "" : ` in acquisition ${acquisition}`}.`;
      throw new ProblemError("no_images", this.source.name, message);
    }
    if (this.#closed) return;
    const { image, shape } = first;
    const [rendering] = image.renderings;
    const { root } = scene.context.dataset;
    const shared = root.kind === "collection" ? root.channels?.names : undefined;
    const { channels, unwindowed } = defaultChannels(
      image,
      shape,
      dtype,
      shared ? { ...shared.map((label) => ({ label })) } : rendering?.channels,
      shared?.length,
    );
    const { groups, colorModel, markSaturated, luts } = rendering ?? {};
    this.content = {
      scene,
      acquisition,
      samples,
      dtype,
      unit: worldUnit(image),
      dimensions: scene.dimensions ?? dimensionsOf(samples),
      affordable:
        scene instanceof ImageScene
          ? affordableArea(
              first,
              first.array(readLevel())!,
              Object.values(channels).filter(({ visible }) => visible).length,
            )
          : undefined,
      renderings: image.renderings,
    };
    this.defaults = { ...BLANK_LAYER, channels, ...defined({ groups, colorModel, markSaturated, luts }) };
    const { sharedLabels, openedLabels } = this.source;
    this.defaults.labels = Object.fromEntries([...sharedLabels.keys()].map((name) => [name, PLAIN_LABELS]));
    if (openedLabels)
      this.defaults.labels[openedLabels.name] = { ...PLAIN_LABELS, visible: true, source: openedLabels.source ?? null };
    for (const channel of unwindowed.toSorted((a, b) => Number(channels[b]!.visible) - Number(channels[a]!.visible)))
      this.#findWindow(channel);
    if (rendering && !shared)
      unappliedSettings(rendering, this.content, this.source.name).forEach(this.environment.report);
    if (this.content.affordable) {
      const { width, height } = this.content.affordable;
      const message = `The coarsest level of this image is ${width} × ${height} pixels, too much to load at once, so it opens zoomed in. Zooming out works, but slowly; write it with more resolution levels.`;
      this.environment.report(warning("too_few_levels", this.source.name, message));
    }
    this.environment.onProgress();
  }

  #chooseAcquisition(available: number[]): number | undefined {
    const wanted = this.wantedAcquisition;
    if (wanted === undefined || available.includes(wanted)) return wanted ?? available[0];
    if (available.length > 0) {
      const message = `There is no acquisition ${wanted}, only ${available.join(", ")}. The first is shown.`;
      this.environment.report(warning("acquisition_not_found", this.source.name, message));
    }
    return available[0];
  }

  async #findWindow(channel: number): Promise<void> {
    this.unwindowed.add(channel);
    const values = await this.distribution(this.defaults?.channels[channel]?.shows ?? channel).catch(
      () => new Float64Array(),
    );
    const window = autoWindow(values, BLANK_STATE.histogram.percentile);
    if (window) this.defaults = merge(this.defaults!, { channels: { [channel]: { window } } });
    else this.#unread.push(channel);
    this.unwindowed.delete(channel);
    if (!this.#closed) this.environment.onProgress();
  }
}

/** The opening plane, and for a lone image two more along its longest other axis. */
function sampledCuts(dimensions: Dimension[], stated: Record<string, number>, spread: boolean): Cut[] {
  const hidden = dimensions.filter(({ role }) => role !== "x" && role !== "y");
  const opening = Object.fromEntries(
    hidden.map(({ name, size, role }) => [name, Math.min(size - 1, stated[name] ?? (role ? size >> 1 : 0))]),
  );
  const [longest] = hidden.toSorted((a, b) => b.size - a.size);
  const others =
    longest && spread ? [...new Set([1, 3].map((quarter) => Math.floor((longest.size * quarter) / 4)))] : [];
  const positions = others
    .filter((index) => index !== opening[longest!.name])
    .map((index) => ({ ...opening, [longest!.name]: index }));
  return [opening, ...positions].map((position) => ({ horizontal: "x", vertical: "y", position, projection: null }));
}
