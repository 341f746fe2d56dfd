import { type Problem, ProblemError, type Report, toProblem, warning } from "../../base/problem";
import type { DType } from "../../model/dtype";
import { worldUnit } from "../../model/image";
import { type Dimension, dimensionsOf, dimensionsWith } from "../../model/plane-request";
import type { RenderingDefinition } from "../../model/rendering";
import { FirstPicture } from "../opening/first-picture";
import type { Position } from "../opening/opening-plane";
import { affordableArea } from "../scene/opening-view";
import type { Pyramid } from "../scene/pyramid";
import type { Scene } from "../scene/scene";
import { merge } from "../state/merge";
import { resolveLayer } from "../state/resolve";
import type { StateSchema } from "../state/state-schema";
import { type LayerPatch, type LayerState, sameOpening } from "../state/view-state";
import type { Loader } from "../tiles/loader";
import { LayerFeatures } from "./layer-features";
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

export interface LayerEnvironment {
  loader: Loader;
  schema: StateSchema;
  report: Report;
  onProgress(): void;
  /** The position that a link or the user has set. Undefined for a layer that does not decide the opening plane. */
  positionFor(layer: OpenLayer): Position | undefined;
}

/** One entry of the state's `layers`, with the store's own settings for it. */
export class OpenLayer {
  content: LayerContent | undefined;
  defaults: LayerState | undefined;
  failure: Problem | undefined;
  picture: FirstPicture | undefined;
  /** Rejects if the layer cannot be shown. */
  readonly opened: Promise<void>;
  readonly features: LayerFeatures;
  #closed = false;
  #resolved: { defaults: LayerState | undefined; edits: LayerPatch; state: LayerState } | undefined;
  readonly #onImage = (pyramid: Pyramid) => this.#takeImage(pyramid);

  constructor(
    readonly source: OpenSource,
    readonly wantedAcquisition: number | undefined,
    private readonly environment: LayerEnvironment,
  ) {
    this.features = new LayerFeatures(this, environment);
    this.opened = this.#open();
    this.opened.catch((error) => {
      if (this.#closed) return;
      this.failure = toProblem(error, source.name);
      environment.report(this.failure);
      environment.onProgress();
    });
  }

  get busy(): boolean {
    if (this.features.busy) return true;
    return !this.failure && (!this.content || this.picture?.busy === true);
  }

  /** For what the store turns out to say after the layer has opened. */
  addDefaults(patch: LayerPatch): void {
    if (this.#closed || !this.defaults) return;
    this.defaults = merge(this.defaults, patch);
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
      const before = this.#resolved?.state;
      const now = resolveLayer(this.environment.schema, this.defaults, own);
      // An unchanged state keeps its identity, so that linked viewers do not echo it for ever.
      this.#resolved = {
        defaults: this.defaults,
        edits,
        state: JSON.stringify(before) === JSON.stringify(now) ? before! : now,
      };
    }
    return this.#resolved.state;
  }

  forgetFailures(): void {
    this.content?.scene.forgetFailures();
    this.features.forgetFailures();
    this.picture?.forgetFailures();
  }

  close(): void {
    this.#closed = true;
    this.features.close();
    this.picture?.close();
    this.content?.scene.context.imageListeners.delete(this.#onImage);
  }

  async #open(): Promise<void> {
    const scene = await this.source.scene;
    const acquisition = this.#chooseAcquisition(scene.acquisitions());
    const samples = await scene.samples(acquisition);
    const [first] = samples;
    if (first && !first.dtype) await this.environment.loader.schedule(first.arrayJob(0).run);
    const dtype = first?.dtype;
    if (!first || !dtype) {
      const message = `No readable field was found${acquisition === undefined ? "" : ` in acquisition ${acquisition}`}.`;
      throw new ProblemError("no_images", this.source.name, message);
    }
    if (this.#closed) return;
    const { image } = first;
    const [rendering] = image.renderings;
    const { loader, report } = this.environment;
    const picture = new FirstPicture(scene, acquisition, samples, dtype, {
      source: loader,
      report,
      onChange: () => this.#takePicture(),
      edits: () => ({ layer: this.#resolved?.edits ?? {}, position: this.environment.positionFor(this) }),
    });
    this.picture = picture;
    const known = [...scene.context.images].filter((pyramid) => picture.includes(pyramid));
    this.content = {
      scene,
      acquisition,
      samples,
      dtype,
      unit: worldUnit(image),
      dimensions: scene.dimensions ?? dimensionsOf([...samples, ...known]),
      affordable: undefined,
      renderings: image.renderings,
    };
    scene.context.imageListeners.add(this.#onImage);
    const stored = this.environment.schema.storedLayer(scene.context.dataset, this.source.name);
    this.defaults = { ...stored, markSaturated: rendering?.markSaturated ?? false };
    const { root } = scene.context.dataset;
    if (rendering && !(root.kind === "collection" && root.channels))
      unappliedSettings(rendering, this.content, this.source.name).forEach(report);
    if (root.kind === "screen") samples.forEach(this.#onImage);
    this.#limitOpeningView();
    this.#takePicture();
  }

  #takePicture(): void {
    if (this.#closed || !this.defaults) return;
    this.defaults = { ...this.defaults, ...this.picture!.mixing, luts: this.picture!.luts };
    this.environment.onProgress();
  }

  /** A field may be deeper than those read so far, and an image may turn out to have fewer usable levels. */
  #takeImage(pyramid: Pyramid): void {
    const content = this.content!;
    if (content.scene.dimensions || !this.picture!.includes(pyramid)) return;
    const before = content.dimensions;
    content.dimensions = dimensionsWith(before, pyramid, pyramid.context !== content.scene.context);
    if (content.scene.loneImage) this.#limitOpeningView();
    if (content.dimensions !== before || content.scene.loneImage) queueMicrotask(() => this.#takePicture());
  }

  #limitOpeningView(): void {
    const content = this.content!;
    const pyramid = content.scene.loneImage;
    if (!pyramid) return;
    const array = pyramid.image.levels.map((_, level) => pyramid.array(level)).find(Boolean)!;
    const visible = Object.values(this.picture!.mixing.channels).filter((channel) => channel.visible);
    content.affordable = affordableArea(pyramid, array, visible.length);
    if (!content.affordable) return;
    const { width, height } = content.affordable;
    const message = `The coarsest level of this image is ${width} × ${height} pixels, too much to load at once, so it opens zoomed in. Zooming out works, but slowly; write it with more resolution levels.`;
    this.environment.report(warning("too_few_levels", this.source.name, message));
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
}
