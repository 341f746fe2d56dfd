import type { ByteStore } from "../../base/byte-store";
import { escapes, joinPath, pathWithin } from "../../base/path";
import { type Problem, warning } from "../../base/problem";
import { storeOf } from "../../data/stores/source";
import { TableClient } from "../../data/tables/worker/client";
import type { ImportResult } from "../../data/tables/worker/service";
import { entryDataset } from "../../engine/scene/screen/entry-dataset";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { ProblemLog } from "../../engine/session/problem-log";
import type { LayerState } from "../../engine/state/view-state";
import { labelNamesOrNone, type Root, type StoredTables, sharedLabelsOf } from "../../model/dataset";
import { splitEntryPath } from "../../model/screen";
import type { TableEntry, TableInfo } from "../../model/table";
import type { Loads } from "./loads";
import { SheetImports, sheetName, versionOf } from "./sheet-imports";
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

/** The tables of one layer: its source's, its images' and the user's. */
export class Catalog {
  client: TableClient;
  readonly sheets: SheetImports;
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
    problems?: ProblemLog,
  ) {
    this.client = new TableClient({ budget });
    this.sheets = new SheetImports(layer, loads, state, files, () => this.client, problems);
  }

  get store() {
    return this.layer.source.dataset!.storedTables?.store;
  }

  /** Changes when the same names may stand for other tables. */
  get revision(): string {
    const { sheets, unlisted } = this.state().tables;
    return JSON.stringify([sheets, unlisted, sheets.map(({ source }) => versionOf(this.files.get(source)))]);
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
    const [shared, own] = await Promise.all([this.#above(image), image === "" ? [] : this.#find(image)]);
    const inEntry = (path: string) => this.#entryOf(image).some((name) => pathWithin(name, path));
    const taken = new Set(shared.map(({ name }) => name));
    return [
      ...shared.map(
        ({ name, type, path }): ListedTable => ({ key: name, name, type, scope: inEntry(path) ? "image" : "source" }),
      ),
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
      const holder = await this.#holder(isAddress(path) ? "" : path);
      const at = isAddress(path)
        ? { store: storeOf(path, this.layer.source.http), path: "" }
        : await this.storeAt(path);
      const plate = holder?.root.kind === "plate" && { plate: holder.root.plate };
      return at && this.tell(await this.client.call("open", { ...at, members, ...plate }));
    });
    return table && { ...table, key };
  }

  /** The path of a stored table. One that is listed but cannot be read becomes an error here, now that it is wanted. */
  async locate(key: string, image: string): Promise<string | undefined> {
    const shared = (await this.#above(image)).find((entry) => entry.name === key);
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

  /** The sheet as a table, or what has to be asked or put right first. */
  sheet(link: SheetLink): Promise<ImportResult | undefined> {
    this.sheets.forgetRemoved();
    return this.sheets.get(link);
  }

  /** The store that holds a path, and the path in it. Each entry of a screen has a store of its own. */
  async storeAt(path: string): Promise<{ store: ByteStore; path: string } | undefined> {
    const store = (await this.#holder(path))?.stored?.store;
    return store && { store, path };
  }

  /** The source, or the entry of a screen that a path leads into. `stored` takes paths in the source. */
  async #holder(path: string): Promise<{ root: Root; stored: StoredTables | undefined } | undefined> {
    const dataset = this.layer.source.dataset!;
    const { root } = dataset;
    if (root.kind !== "screen") return { root, stored: dataset.storedTables };
    const [name] = splitEntryPath(path);
    if (!name) return undefined;
    return this.loads.get(["entry", name], async () => {
      const own = await root.screen.open(name);
      return { root: own.root, stored: entryDataset(dataset, name, own).storedTables };
    });
  }

  /** The plate or image of a screen that an image is in. Its tables serve all its images. */
  #entryOf(image: string): string[] {
    const [name, inside] = splitEntryPath(image);
    return this.layer.source.dataset!.root.kind === "screen" && inside ? [name] : [];
  }

  async #exists(path: string): Promise<boolean> {
    return (await (await this.#holder(path))?.stored?.hasGroup(path)) === true;
  }

  /** The tables of the source, and those of the entry that holds an image. */
  async #above(image: string): Promise<TableEntry[]> {
    return (await Promise.all(["", ...this.#entryOf(image)].map((owner) => this.#find(owner)))).flat();
  }

  /** The tables in one group. Its own attributes may list some, and are read unless they are `costly`. */
  async #findIn(holder: string, costly = false): Promise<TableEntry[]> {
    const { loads, layer } = this;
    const { root, stored } = (await this.#holder(holder)) ?? {};
    if (!stored) return [];
    const { store } = stored;
    const [grouped, listed = [], unlisted] = await Promise.all([
      loads.get(["group", holder], () => this.#exists(joinPath(holder, "tables"))),
      costly ? [] : loads.get(["list", holder], () => stored.listedIn(holder).catch(() => undefined)),
      // The first proposal has one table, called so, which nothing lists. A plate's fields are spared the guess.
      root?.kind !== "plate" &&
        loads.get(["lone", holder], () => stored.isTable(joinPath(holder, "table")).catch(() => false)),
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
    const isRoot = image === "" || (dataset?.root.kind === "screen" && !image.includes("/"));
    if (!dataset || (isRoot && (await this.#holder(image))?.root.kind !== "image")) return [];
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
        if (!escapes(name) && (await (await this.#holder(direct))?.stored?.isTable(direct)))
          return { name, path: direct };
        if (
          owner === this.layer.content!.samples[0]!.path &&
          !(await this.#exists(joinPath(...this.#entryOf(owner), "tables", name)))
        )
          this.layer.source.report(warning("table_not_found", path, `There is no table at "${path}". Check its name.`));
        return undefined;
      }),
    );
    return [...listed, ...(await Promise.all(more)).filter((entry) => entry !== undefined)];
  }
}
