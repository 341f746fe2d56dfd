import type { Layer } from "@deck.gl/core";
import { defined } from "../../base/json";
import { pathWithin } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { LOCAL } from "../../data/stores/source";
import type { Table } from "../../data/tables/whole-table";
import type { ViewerCore } from "../../engine/core";
import type { FeatureParts, HoverNote } from "../../engine/feature";
import { imageInView } from "../../engine/input/image-places";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { DrawnLayout } from "../../engine/stage/frame-of";
import type { PaneView } from "../../engine/stage/overlay";
import { paneAt, pointInWorld } from "../../engine/stage/pick";
import type { LayerState } from "../../engine/state/view-state";
import type { Point } from "../../model/geometry";
import type { RowPosition } from "../../model/table";
import { Catalog, type JoinableLabels, type KeyedTable } from "./catalog";
import { sourceOnScreen } from "./dropped-sheets";
import { HeatMap } from "./heat-map";
import { Loads } from "./loads";
import { columnRanks } from "./measurements-first";
import { outlineDrawing } from "./rows";
import { isNamesake } from "./sheet-names";
import type { HeatMapSettings, SheetLink, TableSettings } from "./state";
import { WellData } from "./well-data";
import { heatNotes, notesAt, wellCaptions } from "./well-notes";

/** What the rows of a table may stand for. */
export interface RowObjects {
  /** Selects an object and goes to it. Undefined if `region` is none of the layer's labels. */
  showRow(region: string, id: bigint, position?: RowPosition): Promise<{ image: string; found: boolean } | undefined>;
  /** The row of the object that was selected last. */
  selectedRow(table: KeyedTable): Promise<number | undefined>;
}

/** The tables of one layer, and what they put on the picture. */
export class LayerTables implements FeatureParts {
  readonly loads: Loads;
  readonly catalog: Catalog;
  readonly wells: WellData;
  readonly heatMap: HeatMap;
  /** Set by the labels, which lie above tables. */
  objects: RowObjects | undefined;
  readonly #unsubscribe: () => void;
  #isClosed = false;
  /** Dropped files that are being compared with their namesakes. */
  #waiting = 0;
  #adding = Promise.resolve();

  constructor(
    readonly core: ViewerCore,
    readonly layer: OpenLayer,
    droppedFiles: Map<string, File>,
  ) {
    const { session } = core;
    const budget = () => session.loader.memory.share.tables / session.layers.length;
    this.loads = new Loads(layer.source.report, () => core.signal.aborted || session.layersChanged.emit());
    this.catalog = new Catalog(layer, this.loads, () => this.state, droppedFiles, budget, session.problems);
    this.wells = new WellData(layer, this.catalog, this.loads);
    this.heatMap = new HeatMap(layer, this.catalog, this.loads, this.wells);
    this.#unsubscribe = session.state.subscribe(() => this.#readSheets());
    this.#readSheets();
  }

  get state(): LayerState {
    return this.core.session.stateOf(this.layer);
  }

  get busy(): boolean {
    return this.loads.busy || this.#waiting > 0;
  }

  /** What to add to each well's name, by its path. */
  get captions() {
    return wellCaptions(this);
  }

  get heat() {
    return this.heatMap.heat(this.state.tables);
  }

  /** The image whose tables the panels offer. */
  get image(): string {
    const selected = Object.values(this.state.labels).flatMap((set) => set.selected.slice(-1))[0];
    return imageInView(this.core, this.layer, selected?.image);
  }

  /** Each setting given is replaced, where a patch would merge heat maps. */
  edit(settings: Partial<TableSettings>): void {
    const { controls, sheets } = this.state.tables;
    const holdsControls = (links: SheetLink[]) => links.some(({ source }) => source === controls?.table);
    const lost = holdsControls(sheets) && !holdsControls(settings.sheets ?? sheets) && { controls: undefined };
    this.core.session.editLayer(this.layer, "tables", ({ tables }) => ({
      tables: defined({ ...tables, ...lost, ...settings }),
    }));
  }

  /** Changes some settings of the heat map. Undefined takes one away. */
  editHeatMap(change: Partial<HeatMapSettings>): void {
    this.edit({ heatMap: defined({ ...this.state.tables.heatMap, ...change }) as HeatMapSettings });
  }

  /** For a change to what the heat map shows: a range and thresholds are in the units that they were typed for. */
  editHeatValues(change: Partial<HeatMapSettings>): void {
    const direction = this.state.tables.heatMap?.hits?.direction;
    this.editHeatMap({ range: undefined, hits: direction && { direction }, ...change });
  }

  /** Takes the controls that a column plainly names, unless the user has chosen. */
  async suggestControls(): Promise<void> {
    if (this.state.tables.controls !== undefined) return;
    const { revision } = this.catalog;
    const controls = await this.wells.likelyControls();
    if (this.#isClosed || revision !== this.catalog.revision) return;
    if (controls && this.state.tables.controls === undefined) this.edit({ controls });
  }

  addSheet(sheet: File | string): void {
    if (typeof sheet === "string") this.#put(sheet);
    else if (this.layer.source.dataset!.root.kind !== "screen") this.#put(LOCAL + sheet.name, sheet);
    else if (this.#waiting === 0 && !this.state.tables.sheets.some(({ source }) => isNamesake(source, sheet.name)))
      this.#put(LOCAL + sheet.name, sheet);
    else {
      // In turn, since each may be the namesake of the next.
      this.#waiting++;
      this.#adding = this.#adding
        .then(async () => {
          const source = await sourceOnScreen(this, sheet);
          if (!this.#isClosed) this.#put(source, sheet);
        })
        .catch(this.loads.fail)
        .finally(() => {
          this.#waiting--;
          this.loads.notify();
        });
    }
  }

  /** A whole table or some of its columns, as the data API gives them. */
  async read(key: string, image: string, columns?: string[]): Promise<Table> {
    if (columns !== undefined && !Array.isArray(columns)) throw new TypeError("columns is a list of names.");
    const table = await this.catalog.open(key, image);
    if (!table) {
      const message = `No table "${key}" could be read${image && ` for "${image}"`}. tables() names those that can be.`;
      throw new ProblemError("table_not_found", key, message);
    }
    // Without the part that failed, the table would look whole.
    const failure = table.problems.find(({ severity, path }) => severity === "error" && pathWithin(table.path, path));
    if (failure && !columns) throw new ProblemError(failure.code, failure.path, failure.message);
    return this.catalog.client.call("read", { table: table.id, columns });
  }

  layers({ views, state }: DrawnLayout): Layer[] {
    const own = views.filter(({ openLayer, addedAs }) => openLayer === this.layer && !addedAs);
    return own.flatMap((view, i) => this.heatMap.deckLayer(state.layers[view.layer]!.tables, view, i) ?? []);
  }

  overlay(view: PaneView) {
    return outlineDrawing(this, view);
  }

  /** Ranks the columns of an object's tables for its hover card. */
  async columnRanks(labels: JoinableLabels) {
    return columnRanks(await this.catalog.allJoined(labels));
  }

  /** What tables say of the well and field under the pointer. */
  async hoverNotes(point: Point): Promise<HoverNote[]> {
    const { session, stage } = this.core;
    const pane = paneAt(stage, point);
    if (!pane || pane.side || session.layers.find(({ content }) => content) !== this.layer) return [];
    const regions = session.regionsAt(pointInWorld(pane, point));
    const well = regions.find(({ kind }) => kind === "well");
    const field = regions.find(({ kind }) => kind === "field");
    if (!well && !field) return [];
    const lines = await notesAt(this, well?.path, field?.path);
    if (well) lines.unshift(...heatNotes(this.heat, well.path, lines));
    const entry = regions.find(({ kind }) => kind === "entry");
    const title = (entry ? `${entry.name} · ` : "") + (well ? `Well ${well.name}` : field!.name);
    return lines.length > 0 ? [{ title, lines }] : [];
  }

  forgetFailures(): void {
    if (!this.loads.failed && !this.catalog.client.readFailed) return;
    this.loads.failed = false;
    this.heatMap.reset();
    this.catalog.restart();
    this.loads.forget();
    this.#readSheets();
  }

  close(): void {
    this.#isClosed = true;
    this.#unsubscribe();
    this.catalog.client.destroy();
  }

  #put(source: string, file?: File): void {
    const { sheets } = this.state.tables;
    const others = sheets.filter((link) => link.source !== source);
    // On a screen, the order says which of two sheets a plate comes from.
    const keepsPlace = others.length < sheets.length && this.layer.source.dataset!.root.kind === "screen";
    // A link's sheet that is dropped again is the one that its answers were given for. A newer file may be another.
    const restored = file && !this.catalog.files.has(source) && sheets.find((link) => link.source === source);
    const added = restored || { source };
    if (file) this.catalog.files.set(source, file);
    this.catalog.sheets.forgetFile(source);
    this.edit({
      sheets: keepsPlace ? sheets.map((link) => (link.source === source ? added : link)) : [...others, added],
    });
    this.#readSheets();
  }

  /** Even if nothing shows them, so that their faults are told. */
  #readSheets(): void {
    this.catalog.sheets.forgetRemoved();
    for (const link of this.state.tables.sheets) this.catalog.sheet(link);
    // Scores and hits that a link or a script asks for take the same controls as those that are clicked for.
    const { tables, screening } = this.state;
    const { kind } = this.layer.source.dataset!.root;
    if ((kind === "plate" || kind === "screen") && (tables.heatMap?.normalize || screening?.panel))
      this.suggestControls();
  }
}
