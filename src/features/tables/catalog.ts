import type { ByteStore } from "../../base/byte-store";
import { forEachLimited } from "../../base/concurrency";
import { escapes, joinPath, pathWithin } from "../../base/path";
import { type Problem, ProblemError, warning } from "../../base/problem";
import { HttpStore } from "../../data/stores/http-store";
import { LOCAL, parseSourceUrl, storeOf } from "../../data/stores/source";
import { TableClient } from "../../data/tables/worker/client";
import type { ImportResult } from "../../data/tables/worker/service";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { ProblemLog } from "../../engine/session/problem-log";
import type { LayerState } from "../../engine/state/view-state";
import { labelNamesOrNone, sharedLabelsOf } from "../../model/dataset";
import { TOP_VIEW } from "../../model/plane-request";
import { DEFAULT_PLATE_OPTIONS, type PlateInfo } from "../../model/plate";
import { TABLE_LIMITS, type TableContext, type TableEntry, type TableInfo } from "../../model/table";
import type { Loads } from "./loads";
import { PROPERTIES, type SheetLink } from "./state";

const MEMBER = /^(layers|obsm)\//;
/** A table that is kept apart from the image is named by its URL. */
const isAddress = (name: string) => /^https?:\/\//.test(name);

/** A table that can be opened. One that each image has of its own is one entry. */
export interface ListedTable {
  /** As it stands in the view state. */
  key: string;
  name: string;
  scope: "source" | "image" | "sheet";
  type?: string | undefined;
}

/** Older Fractal stores give their two tables of boxes no type. */
const holdsBoxesOnly = ({ name, type }: ListedTable) =>
  type ? type === "roi_table" : /^(FOV|well)_ROI_table$/.test(name);

/** What it takes to find the rows of one label image. */
export interface JoinableLabels {
  set: { name: string; url: string | null };
  image: { path: string };
  pyramid: { path: string };
  store: ByteStore | undefined;
  /** What tables call them. */
  region: string;
  hasProperties: boolean;
}

export type KeyedTable = TableInfo & { key: string };

export const sheetName = (source: string) => source.replace(/^local:|[?#].*$/g, "").replace(/^.*\//, "");

/** The tables of one layer: its source's, its images' and the user's. */
export class Catalog {
  client: TableClient;
  /** What is wrong with tables that nobody has asked for yet, by path. The inspector's badge counts it. */
  readonly faults = new Map<string, Problem>();

  constructor(
    private readonly layer: OpenLayer,
    private readonly loads: Loads,
    private readonly state: () => LayerState,
    /** Dropped files, by what stands for them in the state. */
    readonly files: Map<string, File>,
    private readonly budget: () => number,
    /** From which the problems of a sheet are taken back when it is read another way. */
    readonly problems?: ProblemLog,
  ) {
    this.client = new TableClient({ budget });
  }

  get store() {
    return this.#stored?.store;
  }

  /** Changes when the same names may stand for other tables. */
  get revision(): string {
    const { sheets, unlisted } = this.state().tables;
    return JSON.stringify([sheets, unlisted, sheets.map(({ source }) => this.files.get(source)?.lastModified)]);
  }

  /** A worker that has died knows none of the open tables. */
  restart(): void {
    this.client.destroy();
    this.client = new TableClient({ budget: this.budget });
    this.faults.clear();
  }

  tell<T extends { problems: Problem[] }>(answer: T): T {
    for (const problem of answer.problems) this.layer.source.report(problem);
    return answer;
  }

  async list(image: string): Promise<ListedTable[]> {
    const [shared, own] = await Promise.all([this.#find(""), image === "" ? [] : this.#find(image)]);
    const taken = new Set(shared.map(({ name }) => name));
    return [
      ...shared.map(({ name, type }): ListedTable => ({ key: name, name, type, scope: "source" })),
      ...own.map(
        ({ name, type }): ListedTable => ({ key: taken.has(name) ? `*/${name}` : name, name, type, scope: "image" }),
      ),
      ...this.state().tables.sheets.map(
        ({ source }): ListedTable => ({ key: source, name: sheetName(source), scope: "sheet" }),
      ),
    ];
  }

  /** Undefined where there is no such table, or none for this image. */
  async open(key: string, image: string): Promise<KeyedTable | undefined> {
    const link = this.state().tables.sheets.find(({ source }) => source === key);
    if (link) {
      const result = await this.sheet(link);
      return result && "table" in result ? { ...result.table, key } : undefined;
    }
    const path = await this.locate(key, image);
    if (path === undefined) return undefined;
    const members = this.state().tables.unlisted.filter((entry) => MEMBER.test(entry));
    const table = await this.loads.get(["table", path, members], async () => {
      const at = isAddress(path)
        ? { store: storeOf(path, this.layer.source.http), path: "" }
        : { store: this.store!, path };
      return this.tell(await this.client.call("open", { ...at, members, ...this.#context() }));
    });
    return table && { ...table, key };
  }

  /** The path of a stored table. One that is listed but cannot be read becomes an error here, now that it is wanted. */
  async locate(key: string, image: string): Promise<string | undefined> {
    const shared = (await this.#find("")).find((entry) => entry.name === key);
    if (shared) return shared.path;
    const name = key.replace(/^\*\//, "");
    const usual = joinPath(image, "tables", name);
    if (await this.loads.get(["exists", usual], () => this.#exists(usual))) return usual;
    const own = (await this.#find(image, true)).find((entry) => entry.name === name);
    if (own) return own.path;
    for (const [path, fault] of this.faults) {
      const isNear = path.startsWith("tables/") || pathWithin(image, path) !== undefined;
      if (isNear && `/${path}`.endsWith(`/${name}`)) this.layer.source.report({ ...fault, severity: "error" });
    }
    return undefined;
  }

  /** The table, if it has rows for these labels. */
  async joined(key: string, labels: JoinableLabels): Promise<(KeyedTable & { region: string }) | undefined> {
    if (key === PROPERTIES && labels.hasProperties) {
      const { store, pyramid, set } = labels;
      const table = await this.loads.get(["properties", set.url, pyramid.path], () =>
        this.client.call("openProperties", { store: store!, path: pyramid.path }),
      );
      return table && { ...this.tell(table), key, region: pyramid.path };
    }
    const table = await this.open(key, labels.image.path);
    if (table?.level !== "label") return undefined;
    const regions = await this.loads.get(["regions", table.id], async () =>
      this.tell(await this.client.call("regions", { table: table.id })),
    );
    const region = [labels.region, joinPath(labels.image.path, "labels", labels.set.name)].find((path) =>
      regions?.labels.includes(path),
    );
    return region === undefined ? undefined : { ...table, region };
  }

  /** The labels' own properties, and then every table that has rows for them. */
  async allJoined(labels: JoinableLabels) {
    const listed = (await this.list(labels.image.path)).filter((table) => !holdsBoxesOnly(table));
    // Measurements before the boxes of a masking table.
    listed.sort((a, b) => Number(a.type === "masking_roi_table") - Number(b.type === "masking_roi_table"));
    const keys = new Set([...(labels.hasProperties ? [PROPERTIES] : []), ...listed.map(({ key }) => key)]);
    return (await Promise.all([...keys].map((key) => this.joined(key, labels)))).filter((table) => table !== undefined);
  }

  /** The sheet as a table, or what has to be asked first. */
  sheet({ source, answers }: SheetLink): Promise<ImportResult | undefined> {
    return this.loads.get(["sheet", source, answers, this.files.get(source)?.lastModified], async () => {
      // The sheet may describe labels that the picture has not yet needed to list.
      const listed = await labelNamesOrNone(this.layer.source.dataset!, this.layer.content!.samples[0]!.path, () => {});
      const result = await this.client.call("importSheet", {
        file: await this.#read(source),
        name: sheetName(source),
        labels: [...new Set([...listed, ...Object.keys(this.state().labels)])].map((name) => joinPath("labels", name)),
        ...(answers && { answers }),
        ...this.#context(),
        ...(await this.#screen()),
      });
      if ("table" in result) this.tell(result.table);
      return result;
    });
  }

  async #read(source: string): Promise<Blob> {
    const dropped = this.files.get(source);
    if (dropped) return dropped;
    if (source.startsWith(LOCAL)) {
      const message = `"${sheetName(source)}" is on the computer where this link was made. Drop it on the page again.`;
      throw new ProblemError("local_source", source, message);
    }
    const store = new HttpStore(parseSourceUrl(source), this.layer.source.http);
    const bytes = await store.get("", { maxBytes: TABLE_LIMITS.textBytes });
    if (!bytes) throw new ProblemError("not_found", source, `There is no file at ${source}. Check the address.`);
    return new Blob([bytes as Uint8Array<ArrayBuffer>]);
  }

  async #screen() {
    const { root } = this.layer.source.dataset!;
    if (root.kind !== "screen") return {};
    const { entries } = root.screen;
    const plates = new Map<string, PlateInfo>();
    await forEachLimited(entries, 6, async ({ name }) => {
      const plate = await root.screen.plate(name).catch(() => undefined);
      if (plate) plates.set(name, plate);
    });
    return { screen: { entries, plates } };
  }

  #context(): TableContext {
    const { root } = this.layer.source.dataset!;
    const { scene, acquisition } = this.layer.content!;
    if (root.kind === "screen") return {};
    if (root.kind !== "plate") {
      const fields = scene.regionsIn?.(
        { plane: TOP_VIEW, acquisition: undefined, options: DEFAULT_PLATE_OPTIONS },
        "field",
      );
      return fields ? { images: fields.map(({ path }) => path) } : {};
    }
    const [{ path: well } = { path: "" }] = root.plate.wells;
    return { plate: root.plate, images: scene.fullestWell(acquisition).map(({ name }) => joinPath(well, name)) };
  }

  get #stored() {
    return this.layer.source.dataset!.storedTables;
  }

  async #exists(path: string): Promise<boolean> {
    return (await this.#stored?.hasGroup(path)) === true;
  }

  /** The tables in one group. Its own attributes may list some, and are read unless they are `costly`. */
  async #findIn(holder: string, costly = false): Promise<TableEntry[]> {
    const { loads, store, layer } = this;
    if (!store) return [];
    const [grouped, listed = [], unlisted] = await Promise.all([
      loads.get(["group", holder], () => this.#exists(joinPath(holder, "tables"))),
      costly ? [] : loads.get(["list", holder], () => this.#stored!.listedIn(holder).catch(() => undefined)),
      // The first proposal has one table, called so, which nothing lists. A plate's fields are spared the guess.
      layer.source.dataset?.root.kind !== "plate" &&
        loads.get(["lone", holder], () => this.#stored!.isTable(joinPath(holder, "table")).catch(() => false)),
    ]);
    const beside = unlisted ? [...listed, "table"] : listed;
    // Most images have no tables, and then no worker is started. SpatialData's group may have no attributes.
    const spatial = holder === "" && sharedLabelsOf(layer.source.dataset!).size > 0;
    if (!grouped && !spatial && beside.length === 0) return [];
    const found = await loads.get(["find", holder, beside], async () => {
      const { tables, problems } = await this.client.call("find", { store, path: holder, beside });
      for (const problem of problems) {
        if (this.client.readFailed) layer.source.report(problem);
        else this.faults.set(problem.path, { ...problem, severity: "warning" });
      }
      return tables;
    });
    return found ?? [];
  }

  /** The tables in an image's labels. Unless `thorough`, it asks only the labels that are known so far. */
  async #findInLabels(image: string, thorough: boolean): Promise<TableEntry[]> {
    const { dataset } = this.layer.source;
    if (!dataset || (image === "" && dataset.root.kind !== "image")) return [];
    const sets = this.state().labels;
    const listed = thorough
      ? await this.loads.get(["labels", image], () => labelNamesOrNone(dataset, image, () => {}))
      : [];
    const names = [...new Set([...Object.keys(sets), ...(listed ?? [])])].filter(
      (name) => !sets[name]?.source && !escapes(name) && (image === "" || !sharedLabelsOf(dataset).has(name)),
    );
    if (names.length === 0) return [];
    const group = joinPath(image, "labels");
    // A label image's attributes may hold megabytes of properties.
    const inSets = names.map((name) => this.#findIn(joinPath(group, name), !thorough && !sets[name]?.visible));
    return (await Promise.all([this.#findIn(group), ...inSets])).flat();
  }

  async #find(owner: string, thorough = false): Promise<TableEntry[]> {
    const found = (await Promise.all([this.#findIn(owner), this.#findInLabels(owner, thorough)])).flat();
    const taken = new Set<string>();
    const listed = found.map((entry) => {
      const name = taken.has(entry.name) ? (pathWithin(owner, entry.path) ?? entry.path) : entry.name;
      taken.add(name);
      return { ...entry, name };
    });
    const named = this.state().tables.unlisted.filter(
      (name) => !MEMBER.test(name) && !listed.some((t) => t.name === name),
    );
    const more = named.map((name) =>
      this.loads.get(["unlisted", owner, name], async () => {
        if (isAddress(name)) return owner === "" ? { name, path: name } : undefined;
        const path = joinPath(owner, "tables", name);
        if (await this.#exists(path)) return { name, path };
        const direct = joinPath(owner, name);
        if (!escapes(name) && (await this.#stored?.isTable(direct))) return { name, path: direct };
        if (owner === this.layer.content!.samples[0]!.path && !(await this.#exists(joinPath("tables", name))))
          this.layer.source.report(warning("table_not_found", path, `There is no table at "${path}". Check its name.`));
        return undefined;
      }),
    );
    return [...listed, ...(await Promise.all(more)).filter((entry) => entry !== undefined)];
  }
}
