import { cached, LoadCache } from "../../../base/cache";
import { joinPath } from "../../../base/path";
import { isCancellation, type Problem, ProblemError, type Report, toProblem } from "../../../base/problem";
import { type Dataset, labelNamesOf, type StoredLabels } from "../../../model/dataset";
import type { ArrayInfo } from "../../../model/image";
import { type Screen, type ScreenEntry, splitEntryPath } from "../../../model/screen";
import { openScreenOverview } from "../../overview/screen/reader";
import type { Store } from "../../stores/store";

export interface ScreenSource {
  name: string;
  entries: ScreenEntry[];
  columns: string[];
  /** Where the screen's overview would be. */
  overview: Store | undefined;
  open(entry: ScreenEntry, report: Report): Promise<Dataset>;
  report: Report;
  signal?: AbortSignal | undefined;
  expectWebAssembly?: (() => void) | undefined;
}

/** An entry's problem as the screen's: among hundreds of plates, "B/3" alone says nothing. */
function inScreen<T extends Pick<Problem, "path" | "message">>(name: string, { path, message }: T) {
  return { path: /^[a-z][\w+-]*:|^\//i.test(path) ? name : joinPath(name, path), message: `${name}: ${message}` };
}

function errorInScreen(name: string, error: unknown): unknown {
  if (!(error instanceof ProblemError)) return error;
  const { path, message } = inScreen(name, error);
  const { code, location, cause } = error;
  return new ProblemError(code, error.path && path, message, { cause, ...(location && { location }) });
}

/** Hands each path on to the entry that it begins with, which is opened when it is first needed. */
export class ScreenDataset implements Dataset {
  readonly name: string;
  readonly root: { kind: "screen"; screen: Screen };
  readonly #source: ScreenSource;
  readonly #entries: Map<string, ScreenEntry>;
  readonly #opened = new LoadCache<Dataset>();

  constructor(source: ScreenSource) {
    const { entries, columns } = source;
    this.name = source.name;
    this.#source = source;
    this.#entries = new Map(entries.map((entry) => [entry.name, entry]));
    let recorded: Awaited<ReturnType<Screen["overview"]>>;
    const overview = cached(async () => {
      recorded = await this.#readOverview();
      return recorded;
    });
    const plateOf = (dataset: Dataset | undefined) => (dataset?.root.kind === "plate" ? dataset.root.plate : undefined);
    const knownPlate = (name: string) => plateOf(this.#opened.peek(name)) ?? recorded?.plates.get(name)?.plate;
    const screen: Screen = {
      entries,
      columns,
      overview,
      knownPlate,
      open: (name) => this.#open(name),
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
      this.#in(image, (dataset, path, name) => labelNamesOf(dataset, path, this.#reporter(name, report))),
    describe: (labels) => this.#in(labels, async (dataset, path) => dataset.storedLabels?.describe(path)),
    spaceWith: async () => undefined,
  };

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
    return joinPath(name, this.#opened.peek(name)?.chunkPath(inside, array, coords) ?? inside);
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

  #reporter(name: string, report: Report): Report {
    return (problem) => report({ ...problem, ...inScreen(name, problem) });
  }

  #open(name: string): Promise<Dataset> {
    return this.#opened.get(name, async () => {
      const entry = this.#entries.get(name);
      if (!entry) throw new ProblemError("path_not_found", name, `The screen has no plate or image "${name}".`);
      return this.#source.open(entry, this.#reporter(name, this.#source.report)).catch((error) => {
        throw errorInScreen(name, error);
      });
    });
  }

  async #in<T>(path: string, read: (dataset: Dataset, inside: string, name: string) => Promise<T>): Promise<T> {
    const [name, inside] = splitEntryPath(path);
    const dataset = this.#opened.peek(name) ?? (await this.#open(name));
    return read(dataset, inside, name).catch((error) => {
      throw errorInScreen(name, error);
    });
  }

  async #readOverview() {
    const { overview, entries, report } = this.#source;
    try {
      return overview && (await openScreenOverview(overview, entries, this.#source));
    } catch (error) {
      if (isCancellation(error)) throw error;
      report({ ...toProblem(error, ""), severity: "warning" });
      return undefined;
    }
  }
}
