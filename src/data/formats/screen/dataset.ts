import { cached, LoadCache } from "../../../base/cache";
import { joinPath, pathWithin } from "../../../base/path";
import { isCancellation, ProblemError, type Report, toProblem } from "../../../base/problem";
import { type Dataset, labelNamesOf, type StoredLabels } from "../../../model/dataset";
import type { ArrayInfo } from "../../../model/image";
import { type EntrySource, type Screen, type ScreenEntry, splitEntryPath } from "../../../model/screen";
import type { Space } from "../../../model/space";
import { openScreenOverview } from "../../overview/screen/reader";
import type { Store } from "../../stores/store";
import { entryFailure, errorInScreen, reporterInScreen } from "./entry-problems";

export interface OpenedEntry {
  dataset: Dataset;
  /** The one that opened. */
  store: Store;
  source: EntrySource;
}

export interface ScreenSource {
  name: string;
  entries: ScreenEntry[];
  columns: string[];
  /** The list, and those that it names. None for a folder. */
  lists: EntrySource[];
  /** Where the screen's overview would be. */
  overview: Store | undefined;
  /** The one that the user has named in its place. */
  namedOverview?: (() => Store) | undefined;
  open(entry: ScreenEntry, report: Report): Promise<OpenedEntry>;
  /** Undefined where only opening it can tell. Throws if its address can lead nowhere. */
  locate(entry: ScreenEntry): (EntrySource & { store(): Store }) | undefined;
  report: Report;
  signal?: AbortSignal | undefined;
  expectWebAssembly?: (() => void) | undefined;
}

function spaceInScreen(name: string, space: Space): Space {
  return { ...space, images: space.images.map((image) => ({ ...image, path: joinPath(name, image.path) })) };
}

/** Hands each path on to the entry that it begins with, which is opened when it is first needed. */
export class ScreenDataset implements Dataset {
  readonly name: string;
  readonly root: { kind: "screen"; screen: Screen };
  readonly lists: EntrySource[];
  readonly #source: ScreenSource;
  readonly #entries: Map<string, ScreenEntry>;
  readonly #opened = new LoadCache<OpenedEntry>();

  constructor(source: ScreenSource) {
    const { entries, columns } = source;
    this.name = source.name;
    this.lists = source.lists;
    this.#source = source;
    this.#entries = new Map(entries.map((entry) => [entry.name, entry]));
    let recorded: Awaited<ReturnType<Screen["overview"]>>;
    const overview = cached(async () => {
      recorded = await this.#readOverview();
      return recorded;
    });
    const plateOf = (dataset: Dataset | undefined) => (dataset?.root.kind === "plate" ? dataset.root.plate : undefined);
    const knownPlate = (name: string) => plateOf(this.#opened.peek(name)?.dataset) ?? recorded?.plates.get(name)?.plate;
    const screen: Screen = {
      entries,
      columns,
      overview,
      knownPlate,
      open: async (name) => (await this.entry(name)).dataset,
      opened: (name) => this.#opened.peek(name)?.dataset,
      sourceOf: async (name) => {
        const { source, isLocal } = this.#locate(name) ?? (await this.entry(name)).source;
        return { source, isLocal };
      },
      async plate(name) {
        await overview();
        return knownPlate(name) ?? plateOf(await screen.open(name));
      },
      fields: async (name, well) =>
        (await overview())?.plates.get(name)?.fields.get(well) ?? (await this.well(joinPath(name, well))).fields,
    };
    this.root = { kind: "screen", screen };
  }

  readonly storedLabels: StoredLabels = {
    names: (image, report) =>
      this.#in(image, (dataset, path, name) => labelNamesOf(dataset, path, reporterInScreen(name, report))),
    describe: (labels) => this.#in(labels, async (dataset, path) => dataset.storedLabels?.describe(path)),
    spaceWith: (image, labels, report) =>
      this.#in(image, async (dataset, path, name) => {
        const inside = pathWithin(name, labels);
        if (inside === undefined) return undefined;
        const space = await dataset.storedLabels?.spaceWith(path, inside, reporterInScreen(name, report));
        return space && spaceInScreen(name, space);
      }),
  };

  async space(path = ""): Promise<Space> {
    if (path === "") {
      const message = "A screen has no coordinate systems of its own. Give the path of an image in it.";
      throw new ProblemError("path_not_found", "", message);
    }
    return this.#in(path, async (dataset, inside, name) => spaceInScreen(name, await dataset.space!(inside)));
  }

  /** A failure names the entry, and is not kept. */
  entry(name: string): Promise<OpenedEntry> {
    return this.#opened.get(name, async () =>
      this.#source.open(this.#named(name), reporterInScreen(name, this.#source.report)).catch((error) => {
        throw entryFailure(name, error);
      }),
    );
  }

  /** Also of an entry that does not open, so that its files can be looked at. */
  async storeOf(name: string): Promise<Store> {
    return this.#opened.peek(name)?.store ?? this.#locate(name)?.store() ?? (await this.entry(name)).store;
  }

  well(path: string, signal?: AbortSignal) {
    return this.#in(path, (dataset, inside) => dataset.well(inside, signal));
  }

  image(path: string, signal?: AbortSignal) {
    return this.#in(path, (dataset, inside) => dataset.image(inside, signal));
  }

  array(path: string, signal?: AbortSignal) {
    return this.#in(path, (dataset, inside) => dataset.array(inside, signal));
  }

  chunk(path: string, array: ArrayInfo, coords: number[], signal?: AbortSignal) {
    return this.#in(path, (dataset, inside) => dataset.chunk(inside, array, coords, signal));
  }

  chunkPath(path: string, array: ArrayInfo, coords: number[]): string {
    const [name, inside] = splitEntryPath(path);
    return joinPath(name, this.#opened.peek(name)?.dataset.chunkPath(inside, array, coords) ?? inside);
  }

  isOutdated(path: string, array: ArrayInfo) {
    return this.#in(path, async (dataset, inside) => (await dataset.isOutdated?.(inside, array)) ?? false);
  }

  labels(image: string) {
    return this.#in(image, async (dataset, inside, name) =>
      (await dataset.labels(inside)).map((labels) => ({ ...labels, path: joinPath(name, labels.path) })),
    );
  }

  async stagePositions() {
    return new Map();
  }

  async overview() {
    return undefined;
  }

  async ancestors() {
    return [];
  }

  #named(name: string): ScreenEntry {
    const entry = this.#entries.get(name);
    if (!entry) throw new ProblemError("path_not_found", name, `The screen has no plate or image "${name}".`);
    return entry;
  }

  #locate(name: string) {
    const entry = this.#named(name);
    try {
      return this.#source.locate(entry);
    } catch (error) {
      throw entryFailure(name, error);
    }
  }

  async #in<T>(path: string, read: (dataset: Dataset, inside: string, name: string) => Promise<T>): Promise<T> {
    const [name, inside] = splitEntryPath(path);
    const { dataset } = this.#opened.peek(name) ?? (await this.entry(name));
    return read(dataset, inside, name).catch((error) => {
      throw errorInScreen(name, error);
    });
  }

  async #readOverview() {
    const { overview, namedOverview, entries, report } = this.#source;
    try {
      const store = namedOverview?.() ?? overview;
      const found = store && (await openScreenOverview(store, entries, this.#source));
      if (found || !namedOverview) return found;
      const message = `No overview could be read at ${store?.location}. The plates are read one by one instead.`;
      throw new ProblemError("overview_unreadable", "", message);
    } catch (error) {
      if (isCancellation(error)) throw error;
      report({ ...toProblem(error, ""), severity: "warning" });
      return undefined;
    }
  }
}
