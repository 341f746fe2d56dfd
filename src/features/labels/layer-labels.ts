import type { Layer } from "@deck.gl/core";
import type { Problem } from "../../base/problem";
import type { Click, ViewerCore } from "../../engine/core";
import type { FeatureParts, HoverNote } from "../../engine/feature";
import { isCloseEnough } from "../../engine/scene/scene";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { DrawnLayout } from "../../engine/stage/frame-of";
import type { LayerView } from "../../engine/stage/panes";
import { type Pick, paneAt, pointInWorld } from "../../engine/stage/pick";
import type { LayerState } from "../../engine/state/view-state";
import { probe } from "../../engine/tiles/probe";
import { sharedLabelsOf } from "../../model/dataset";
import type { Point } from "../../model/geometry";
import type { LayerTables } from "../tables";
import { Coloring } from "./coloring";
import type { LabelFinder } from "./finder";
import { LabelLayer } from "./label-layer";
import { LabelScene } from "./label-scene";
import { type FoundLabels, LabelSet } from "./label-set";
import { focusObject, rowObjectsOf } from "./objects";
import { propertiesOf } from "./properties";
import type { LabelObject, LabelSettings } from "./state";

const LOOKUP_REFUSED: Problem = {
  severity: "error",
  code: "gpu_memory_full",
  path: "labels",
  message:
    "Some labels are not drawn: the graphics device has no memory for their colours. Close other tabs, and choose the colouring again.",
};

export interface LabelHit {
  labels: FoundLabels;
  id: string;
}

const keyOf = (name: string, source: string | null) => JSON.stringify([name, source]);

/** The labels of one layer: drawing them, and finding and selecting their objects. */
export class LayerLabels implements FeatureParts {
  readonly coloring: Coloring;
  /** By `keyOf`, which is also what their views are added as. */
  readonly #sets = new Map<string, LabelSet>();
  readonly close: () => void;
  #clicks = 0;

  constructor(
    readonly core: ViewerCore,
    readonly layer: OpenLayer,
    readonly tables: LayerTables,
    private readonly finder: LabelFinder,
  ) {
    this.coloring = new Coloring(layer, tables.catalog, tables.loads);
    tables.objects = rowObjectsOf(this);
    this.close = core.clicked.on((click) => {
      this.#clicks++;
      this.#onClick(click).finally(() => {
        this.#clicks--;
        tables.loads.notify();
      });
    });
  }

  get state(): LayerState {
    return this.core.session.stateOf(this.layer);
  }

  get busy(): boolean {
    return this.#clicks > 0;
  }

  /** Whether labels are on, but the view is too far out for them to be loaded. */
  get tooFar(): boolean {
    const view = this.core.stage.layout.views.find((own) => this.#setOf(own))?.view;
    return !!view && !isCloseEnough(this.layer.content!.scene, view.request, view.camera.scale / view.pixelRatio);
  }

  set(name: string, source = this.state.labels[name]?.source ?? null): LabelSet {
    const set =
      this.#sets.get(keyOf(name, source)) ?? new LabelSet(name, source, this.layer, this.core.session, this.finder);
    this.#sets.set(keyOf(name, source), set);
    return set;
  }

  /** Each setting given is replaced, where a patch would merge filters. Null forgets the set. */
  edit(name: string, settings: Partial<LabelSettings> | null): void {
    this.core.session.editLayer(this.layer, "labels", ({ labels = {} }) => {
      const { [name]: old, ...others } = labels;
      return { labels: settings ? { ...labels, [name]: { ...old, ...settings } } : others };
    });
  }

  focusObject(image: string, name: string, id: string | number | bigint): Promise<void> {
    return focusObject(this, image, name, id);
  }

  views(images: LayerView, { labels }: LayerState): LayerView[] {
    return Object.entries(labels).flatMap(([name, { visible, source, channel }]) => {
      if (!visible) return [];
      const scene = new LabelScene(images.view.scene, this.set(name, source));
      const view = { ...images.view, scene, channels: [channel], byImage: true };
      return [{ ...images, view, addedAs: keyOf(name, source) }];
    });
  }

  layers({ views, state }: DrawnLayout): Layer[] {
    return views.flatMap((view, i) => {
      const { list, pane, unitFactor } = view;
      const { labels, opacity } = state.layers[view.layer]!;
      const set = this.#setOf(view);
      const settings = set && labels[set.name];
      if (!settings || list.runs.length === 0) return [];
      const drawn = new Set(list.runs.map(({ image }) => image));
      const found = [...set.found.values()].flatMap((own) => (own && drawn.has(own.pyramid.path) ? own : []));
      const styles = new Map(found.map((own) => [own.pyramid.path, this.coloring.styleOf(own, settings)]));
      const onRefused = () => this.core.session.problems.report(LOOKUP_REFUSED);
      return new LabelLayer({ id: `zarrscope-labels-${i}`, list, pane, unitFactor, styles, opacity, onRefused });
    });
  }

  async pick(point: Point, picks: Pick[]): Promise<void> {
    const own = picks.filter(({ layer }) => this.core.session.layers[layer] === this.layer);
    const hits = own.length === 0 ? [] : ((await this.#hits(point).catch(this.tables.loads.fail)) ?? []);
    for (const hit of hits) {
      const { set, image } = hit.labels;
      const object = { id: hit.id, properties: await propertiesOf(this.tables, hit) };
      // Labels of a whole collection belong to all its images.
      const isShared = sharedLabelsOf(this.layer.source.dataset!).has(set.name);
      for (const pick of own)
        if (isShared || pick.image === image.path) pick.labels = { ...pick.labels, [set.name]: object };
    }
  }

  async hoverNotes(point: Point, signal: AbortSignal): Promise<HoverNote[]> {
    const hits = this.tooFar ? [] : await this.#hits(point, signal);
    const topmost = hits.filter(({ labels }, i) => hits.findIndex((other) => other.labels.set === labels.set) === i);
    const notes = topmost.map(async (hit) => {
      const { name } = hit.labels.set;
      const rankOf = await this.tables.columnRanks(hit.labels);
      const rank = ([column]: [string, unknown]) => (column === this.state.labels[name]?.colorBy ? -1 : rankOf(column));
      const lines = Object.entries(await propertiesOf(this.tables, hit)).filter(
        ([key, value]) =>
          value !== null && key !== "_index" && !(/label|index|_id/i.test(key) && String(value) === hit.id),
      );
      return { title: `${name} ${hit.id}`, lines: lines.sort((a, b) => rank(a) - rank(b)) };
    });
    return Promise.all(notes);
  }

  forgetFailures(): void {
    for (const set of this.#sets.values()) set.forgetFailures();
  }

  #setOf({ openLayer, addedAs = "" }: LayerView): LabelSet | undefined {
    return openLayer === this.layer ? this.#sets.get(addedAs) : undefined;
  }

  /** The objects under a point of the canvas, of the sets that are on; topmost image first. */
  async #hits(point: Point, signal?: AbortSignal): Promise<LabelHit[]> {
    const { session, stage } = this.core;
    const pane = paneAt(stage, point);
    const [images, ...added] = stage.layout.views.filter((view) => view.pane === pane && view.openLayer === this.layer);
    if (!pane || !images || added.length === 0) return [];
    const at = pointInWorld(pane, point).map((value) => value / images.unitFactor) as Point;
    const under = await probe(session.loader, { ...images.view, channels: [] }, at, signal);
    const found = added.map(async (layerView) => {
      const set = this.#setOf(layerView);
      if (!set) return [];
      const own = await Promise.all(under.map(({ placed }) => set.read(placed.pyramid)));
      return (await probe(session.loader, layerView.view, at, signal)).flatMap(({ placed, values }) => {
        const [value = 0] = Object.values(values);
        const id = typeof value === "bigint" ? value : Math.trunc(value);
        const holder = own.find((candidate) => candidate?.pyramid.path === placed.pyramid.path);
        return id && holder ? [{ labels: holder, id: String(id) }] : [];
      });
    });
    return (await Promise.all(found)).flat();
  }

  async #onClick({ point, extend }: Click): Promise<void> {
    if (this.core.input.getState().tool) return;
    const hits = (await this.#hits(point).catch(this.tables.loads.fail)) ?? [];
    for (const [name, { visible, selected, onlySelected }] of Object.entries(this.state.labels)) {
      const hit = hits.find(({ labels }) => labels.set.name === name);
      // With only the selection shown, a stray click would leave nothing on screen.
      if (!visible || (!hit && (extend || onlySelected || selected.length === 0))) continue;
      const object: LabelObject[] = hit ? [{ image: hit.labels.image.path, id: hit.id }] : [];
      const others = selected.filter(({ image, id }) => image !== object[0]?.image || id !== object[0].id);
      const toggled = others.length < selected.length ? others : [...selected, ...object];
      this.edit(name, { selected: extend ? toggled : object });
    }
  }
}
