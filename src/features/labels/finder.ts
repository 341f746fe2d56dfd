import type { ViewerCore } from "../../engine/core";
import type { FeatureParts } from "../../engine/feature";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { Pick } from "../../engine/stage/pick";
import { labelNamesOrNone } from "../../model/dataset";
import type { Point } from "../../model/geometry";
import { plainSets } from "./state";

/** With more images than this in view, only the one in the middle is asked for its labels. */
const FEW_IMAGES = 16;
const FEW_WELLS = 4;

/** Lists the labels of what is in view, once the picture is complete. */
export class LabelFinder implements FeatureParts {
  /** The names of labels, by the path of each image that has been asked. */
  readonly #listed = new WeakMap<OpenLayer, Map<string, string[]>>();
  readonly #listings = new WeakMap<OpenLayer, Promise<unknown>>();

  constructor(private readonly core: ViewerCore) {
    core.stage.completed.on(() => this.settled());
  }

  listedOn(layer: OpenLayer, image: string): string[] {
    return this.#listed.get(layer)?.get(image) ?? [];
  }

  /** Every pick has the key, whether or not any labels have loaded. */
  async pick(_: Point, picks: Pick[]): Promise<void> {
    for (const pick of picks) pick.labels ??= {};
  }

  /** Resolves when the labels of what is in view are in the state. */
  settled(): Promise<unknown> {
    const { session, stage, signal } = this.core;
    for (const [index, layer] of session.layers.entries()) {
      const { content, source } = layer;
      if (!content || signal.aborted) continue;
      const listed = this.#listed.get(layer) ?? new Map<string, string[]>();
      this.#listed.set(layer, listed);
      const groups =
        session.loader.plan.views[stage.layout.views.findIndex((view) => view.layer === index)]?.groups ?? [];
      const seen =
        groups.length > FEW_IMAGES ? [] : groups.flatMap(({ targets }) => targets.map((t) => t.placed.pyramid));
      const near = seen.length <= FEW_IMAGES ? seen : seen.slice(0, groups.length <= FEW_WELLS ? 1 : 0);
      for (const { path, image, isMosaic } of [content.samples[0]!, ...near]) {
        if (isMosaic || listed.has(path)) continue;
        listed.set(path, []);
        const linked = image.systems?.labels ?? [];
        const listing = labelNamesOrNone(source.dataset!, path, source.report).then((stored) => {
          const names = [...new Set([...stored, ...linked])];
          listed.set(path, names);
          const fresh = names.filter((name) => !Object.hasOwn(layer.defaults!.labels, name));
          if (fresh.length > 0) layer.addDefaults({ labels: plainSets(fresh) });
        });
        this.#listings.set(layer, Promise.all([this.#listings.get(layer), listing]));
      }
    }
    return Promise.all(this.core.session.layers.map((layer) => this.#listings.get(layer)));
  }
}
