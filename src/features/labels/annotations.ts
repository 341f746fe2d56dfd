import { isCancellation, toProblem } from "../../base/problem";
import { LOCAL } from "../../data/stores/source";
import type { Click, ViewerCore } from "../../engine/core";
import type { Batch } from "../../engine/render/frame";
import { isCloseEnough } from "../../engine/scene/scene";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { LayerView } from "../../engine/stage/panes";
import { paneAt, pointInWorld } from "../../engine/stage/pick";
import { BLANK_LAYER, type LayerState } from "../../engine/state/view-state";
import type { DrawList } from "../../engine/tiles/draw-list";
import { probe } from "../../engine/tiles/probe";
import { sharedLabelsOf } from "../../model/dataset";
import type { Point } from "../../model/geometry";
import type { LabelObject, LabelSettings, TableSettings } from "../../model/labels";
import { Catalog, PROPERTIES } from "../tables/catalog";
import { HeatMap } from "../tables/heat-map";
import { Loads } from "../tables/loads";
import { type Notes, wellCaptions } from "../tables/well-notes";
import { Coloring } from "./coloring";
import { LabelScene } from "./label-scene";
import { type FoundLabels, LabelSet } from "./label-set";

/** A table of gene counts has thousands. */
const MOST_COLUMNS = 200;

export interface LabelHit {
  labels: FoundLabels;
  id: string;
}

/** The labels and tables of one layer. This code loads when the first of them is wanted. */
export class Annotations {
  readonly loads: Loads;
  readonly catalog: Catalog;
  readonly coloring: Coloring;
  readonly heatMap: HeatMap;
  readonly #sets = new Map<string, LabelSet>();
  readonly #stopClicks: () => void;
  #selecting: Promise<unknown> | undefined;

  constructor(
    readonly core: ViewerCore,
    readonly layer: OpenLayer,
  ) {
    this.loads = new Loads(layer.source.report, () => core.signal.aborted || core.session.layersChanged.emit());
    const labels = () => this.state.labels;
    const budget = () => core.session.loader.memory.share.tables / core.session.layers.length;
    this.catalog = new Catalog(layer, this.loads, () => this.state.tables, labels, core.session.droppedSheets, budget);
    this.coloring = new Coloring(layer, this.catalog, this.loads);
    this.heatMap = new HeatMap(layer, this.catalog, this.loads);
    this.#stopClicks = core.clicked.on((click) => {
      const selecting = this.#onClick(click).finally(() => {
        if (this.#selecting === selecting) this.#selecting = undefined;
        this.loads.notify();
      });
      this.#selecting = selecting;
    });
  }

  get state(): LayerState {
    const { session } = this.core;
    return session.state.getState().layers[session.layers.indexOf(this.layer)] ?? BLANK_LAYER;
  }

  get busy(): boolean {
    return this.loads.busy || this.#selecting !== undefined;
  }

  /** Whether labels are on, but the view is too far out for them to be loaded. */
  get tooFar(): boolean {
    const { session, stage } = this.core;
    const view = stage.views.find(({ layer, labels }) => labels && session.layers[layer] === this.layer)?.view;
    return !!view && !isCloseEnough(this.layer.content!.scene, view.request, view.camera.scale / view.pixelRatio);
  }

  /** What to add to each well's name, by its path. */
  get captions(): Map<string, Notes> | undefined {
    return wellCaptions(this);
  }

  set(name: string, source = this.state.labels[name]?.source ?? null): LabelSet {
    const key = JSON.stringify([name, source]);
    if (!this.#sets.has(key)) this.#sets.set(key, new LabelSet(name, source, this.layer, this.core.session));
    return this.#sets.get(key)!;
  }

  /** Each setting given is replaced, where a patch would merge filters and heat maps. Null forgets the set. */
  editLabels(name: string, settings: Partial<LabelSettings> | null): void {
    this.#edit(({ labels: { [name]: old, ...others } = {} }) => ({
      labels: settings ? { ...this.#edits.labels, [name]: { ...old, ...settings } } : others,
    }));
  }

  editTables(settings: Partial<TableSettings>): void {
    this.#edit(({ tables }) => ({ tables: { ...tables, ...settings } }));
  }

  addSheet(sheet: File | string): void {
    const source = typeof sheet === "string" ? sheet : LOCAL + sheet.name;
    if (typeof sheet !== "string") this.catalog.files.set(source, sheet);
    this.loads.forget(([kind, name]) => kind === "sheet" && name === source);
    this.core.session.problems.clear(({ path }) => path === source);
    this.editTables({ sheets: [...this.state.tables.sheets.filter((link) => link.source !== source), { source }] });
  }

  /** The views of the labels that lie on a view of the images. */
  views(images: LayerView, { labels }: LayerState): LayerView[] {
    return Object.entries(labels).flatMap(([name, { visible, source, channel }]) => {
      if (!visible) return [];
      const scene = new LabelScene(images.view.scene, this.set(name, source));
      const view = { ...images.view, scene, channels: [channel], byImage: true };
      return [{ ...images, view, labels: { name, source } }];
    });
  }

  /** Reads linked sheets even if nothing shows them, so that their faults are told. */
  readSheets({ tables }: LayerState): void {
    for (const link of tables.sheets) this.catalog.sheet(link);
  }

  /** The style of each label image in a list, by its path. */
  styles({ name, source }: NonNullable<LayerView["labels"]>, list: DrawList, state: LayerState): Batch["labels"] {
    const [drawn, settings] = [new Set(list.runs.map(({ image }) => image)), state.labels[name]];
    const found = [...this.set(name, source).found.values()].filter((labels) =>
      drawn.has(labels?.pyramid.path ?? "\0"),
    );
    return new Map(settings && found.map((labels) => [labels!.pyramid.path, this.coloring.styleOf(labels!, settings)]));
  }

  /** The objects under a point of the canvas, of the sets that are on; topmost image first. */
  async hits(point: Point, signal?: AbortSignal): Promise<LabelHit[]> {
    const { session, stage } = this.core;
    const pane = paneAt(stage, point);
    const views = stage.views.filter((view) => view.pane === pane && session.layers[view.layer] === this.layer);
    const images = views.find(({ labels }) => !labels);
    if (!images || views.length === 1) return [];
    const at = pointInWorld(pane!, point).map((value) => value / images.factor) as Point;
    const under = await probe(session.loader, { ...images.view, channels: [] }, at, signal);
    const found = views.map(async ({ labels, view }) => {
      if (!labels) return [];
      const set = this.set(labels.name, labels.source);
      const own = await Promise.all(under.map(({ placed }) => set.read(placed.pyramid)));
      return (await probe(session.loader, view, at, signal)).flatMap(({ placed, values }) => {
        const [value = 0] = Object.values(values);
        const id = typeof value === "bigint" ? value : Math.trunc(value);
        const holder = own.find((candidate) => candidate?.pyramid.path === placed.pyramid.path);
        return id && holder ? [{ labels: holder, id: String(id) }] : [];
      });
    });
    return (await Promise.all(found)).flat();
  }

  /** An object's own properties as stored, and its row of each joined table. A name that is taken gets the table's. */
  async propertiesOf({ labels, id }: LabelHit): Promise<Record<string, unknown>> {
    const { catalog } = this;
    const { colorBy } = this.state.labels[labels.set.name] ?? {};
    const rows = (await catalog.allJoined(labels)).map(async ({ key, name, id: table, region, columns: all }) => {
      if (key === PROPERTIES && labels.hasProperties)
        return {
          name,
          values: await catalog.client.call("labelProperties", { store: labels.store!, path: region, id }),
        };
      const columns = all.filter((column, i) => i < MOST_COLUMNS || column === colorBy);
      const row = await catalog.client.call("lookUp", { table, labels: region, id, columns });
      return { name, values: row ? catalog.tell(row).values : {} };
    });
    const properties = new Map<string, unknown>();
    for (const row of await Promise.allSettled(rows)) {
      if (row.status === "rejected") this.fail(row.reason);
      else
        for (const [column, value] of Object.entries(row.value.values)) {
          const taken = properties.has(column) && String(properties.get(column)) !== String(value);
          properties.set(taken ? `${row.value.name}/${column}` : column, value);
        }
    }
    return Object.fromEntries(properties);
  }

  /** `Pick.labels` for each image under a point, by its path. */
  async pick(point: Point) {
    const hits = await this.hits(point).catch((error) => this.fail(error) ?? []);
    return Promise.all(
      hits.map(async (hit) => ({
        // Labels of a whole collection belong to all its images.
        image: sharedLabelsOf(this.layer.source.dataset!).has(hit.labels.set.name) ? undefined : hit.labels.image.path,
        name: hit.labels.set.name,
        object: { id: hit.id, properties: await this.propertiesOf(hit) },
      })),
    );
  }

  forgetFailures(): void {
    for (const set of this.#sets.values()) set.forgetFailures();
    if (!this.loads.failed && !this.catalog.client.readFailed) return;
    this.loads.failed = false;
    this.heatMap.reset();
    this.catalog.restart();
    this.loads.forget();
  }

  close(): void {
    this.#stopClicks();
    this.catalog.client.destroy();
  }

  get #edits() {
    const { session } = this.core;
    return session.layerEdits[session.layers.indexOf(this.layer)] ?? {};
  }

  #edit(change: (edits: ViewerCore["session"]["layerEdits"][number]) => object): void {
    const { session } = this.core;
    const index = session.layers.indexOf(this.layer);
    const edits = session.layerEdits.map((old, i) => (i === index ? { ...old, ...change(old) } : old));
    session.history.record(session.layerEdits, "labels");
    session.setLayers(edits, false);
  }

  fail(error: unknown): undefined {
    if (isCancellation(error)) return;
    this.loads.failed = true;
    this.layer.source.report(toProblem(error, ""));
  }

  async #onClick({ point, extend }: Click): Promise<void> {
    if (this.core.tools.getState().tool !== "pan") return;
    const hits = await this.hits(point).catch((error) => this.fail(error) ?? []);
    for (const [name, { visible, selected, onlySelected }] of Object.entries(this.state.labels)) {
      const hit = hits.find(({ labels }) => labels.set.name === name);
      // With only the selection shown, a stray click would leave nothing on screen.
      if (!visible || (!hit && (extend || onlySelected || selected.length === 0))) continue;
      const object: LabelObject[] = hit ? [{ image: hit.labels.image.path, id: hit.id }] : [];
      const others = selected.filter(({ image, id }) => image !== object[0]?.image || id !== object[0].id);
      const toggled = others.length < selected.length ? others : [...selected, ...object];
      this.editLabels(name, { selected: extend ? toggled : object });
    }
  }
}
