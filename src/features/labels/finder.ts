import type { ViewerCore } from "../../engine/core";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { LayerState } from "../../engine/state/view-state";
import { labelNamesOrNone } from "../../model/dataset";

/** With more images than this in view, only the one in the middle is asked for its labels. */
const FEW_IMAGES = 16;
const FEW_WELLS = 4;

const isAnnotated = ({ labels, tables }: LayerState) =>
  tables.heatMap || tables.sheets.length > 0 || Object.values(labels).some(({ visible }) => visible);

/** Lists labels once the picture is complete, and loads the code that draws them when some are turned on. */
export class LabelFinder {
  readonly #listed = new WeakMap<OpenLayer, Set<string>>();
  readonly #listings = new WeakMap<OpenLayer, Promise<unknown>>();

  constructor(private readonly core: ViewerCore) {
    const { session, stage } = core;
    const load = () => {
      for (const [i, state] of session.state.getState().layers.entries())
        if (isAnnotated(state)) {
          session.layers[i]?.annotate(core);
          session.layers[i]?.annotations?.readSheets(state);
        }
    };
    session.state.subscribe(load);
    session.layersChanged.on(load);
    stage.drawn.on(() => stage.busy || this.list());
  }

  /** Resolves when the labels of what is in view are in the state. */
  list(): Promise<unknown> {
    const { session, stage, signal } = this.core;
    for (const [index, layer] of session.layers.entries()) {
      const { content, source } = layer;
      if (!content || signal.aborted) continue;
      const listed = this.#listed.get(layer) ?? new Set();
      this.#listed.set(layer, listed);
      const groups = session.loader.plan.views[stage.views.findIndex((view) => view.layer === index)]?.groups ?? [];
      const seen =
        groups.length > FEW_IMAGES ? [] : groups.flatMap(({ targets }) => targets.map((t) => t.placed.pyramid));
      const near = seen.length <= FEW_IMAGES ? seen : seen.slice(0, groups.length <= FEW_WELLS ? 1 : 0);
      for (const { path, image, isMosaic } of [content.samples[0]!, ...near]) {
        if (isMosaic || listed.has(path)) continue;
        listed.add(path);
        const linked = image.systems?.labels ?? [];
        const listing = labelNamesOrNone(source.dataset!, path, source.report).then((names) => [
          ...new Set([...names, ...linked]),
        ]);
        this.#listings.set(
          layer,
          Promise.all([this.#listings.get(layer), listing.then((names) => layer.addLabels(path, names))]),
        );
      }
    }
    return Promise.all(this.core.session.layers.map((layer) => this.#listings.get(layer)));
  }
}
