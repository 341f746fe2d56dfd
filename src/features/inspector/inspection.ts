import { createStore } from "zustand/vanilla";
import { LoadCache } from "../../base/cache";
import { joinPath, pathWithin } from "../../base/path";
import { isCancellation, messageOf } from "../../base/problem";
import type { Entry, NodeDetails, Outline } from "../../data/validate/outline/entry";
import { type Finding, findingsUnder, fold, type Occurrence, type ValidationReport } from "../../data/validate/report";
import { validateLoaded } from "../../data/validate/validate-loaded";
import type { Progress, ValidateOptions } from "../../data/validate/validate-store";
import type { ViewerCore } from "../../engine/core";
import type { OpenSource } from "../../engine/session/open-source";
import { splitEntryPath } from "../../model/screen";
import { tables } from "../tables";
import { isCheckable, loadedDocuments, shownPath, storeOfSource } from "./inspection-source";

export type { RawFile } from "../../data/validate/outline/entry";
export { extentOf, reportText, verdictOf } from "../../data/validate/report-text";
export type { Entry, Finding, NodeDetails, Occurrence, ValidationReport };

export type Severity = Finding["severity"];
export type Mark = Occurrence & Pick<Finding, "severity">;

/** Findings, arranged for looking up by node. */
export class Findings {
  readonly #marks = new Map<string, Mark[]>();
  readonly #worst = new Map<string, Severity>();

  constructor(
    readonly problems: Finding[] = [],
    readonly advice: Finding[] = [],
  ) {
    for (const problem of problems) {
      const { severity } = problem;
      for (const occurrence of problem.occurrences ?? [problem]) {
        for (const path of new Set([occurrence.path, occurrence.listedIn ?? occurrence.path])) {
          (this.#marks.get(path) ?? this.#marks.set(path, []).get(path)!).push({ ...occurrence, severity });
        }
        const segments = occurrence.path.split("/");
        for (let depth = 0; depth <= segments.length; depth++) {
          const above = segments.slice(0, depth).join("/");
          if (this.#worst.get(above) !== "error") this.#worst.set(above, severity);
        }
      }
    }
  }

  /** What is wrong with a node, or with what it lists. */
  at(path: string): Mark[] {
    return this.#marks.get(path) ?? [];
  }

  /** Of a node and everything in it. */
  worst(path: string): Severity | undefined {
    return this.#worst.get(path);
  }
}

export interface InspectionState {
  /** Of the deep check if one has finished, and until then of what has been loaded anyway. */
  findings: Findings;
  report?: ValidationReport | undefined;
  /** Set while a deep check runs. */
  progress?: Progress | undefined;
  /** Why the last one did not finish. */
  failure?: string | undefined;
}

/** Drawing loads documents in bursts. */
const RECOUNT_MS = 500;
const PROGRESS_MS = 100;
/** Leaves some of a browser's connections to the picture. */
const READS_AT_ONCE = 8;

/** What is known about one source's structure and faults. It asks the store for nothing until told to. */
export class Inspection {
  readonly state = createStore<InspectionState>(() => ({ findings: new Findings() }));
  readonly #closing = new AbortController();
  readonly #details = new LoadCache<NodeDetails>();
  readonly #outline = new LoadCache<Outline>();
  /** By entry of a screen, so that only those with new documents are checked again. */
  readonly #loadedFindings = new Map<string, { documents: number; problems: Finding[]; advice: Finding[] }>();
  #checking: AbortController | undefined;
  #counted = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly core: ViewerCore,
    readonly source: OpenSource,
  ) {
    const { settled, layersChanged } = core.session;
    const schedule = () => {
      this.#timer ??= setTimeout(() => this.#recount(), RECOUNT_MS);
    };
    for (const emitter of [settled, layersChanged])
      this.#closing.signal.addEventListener("abort", emitter.on(schedule));
    this.#recount();
  }

  get isScreen(): boolean {
    return this.source.dataset?.root.kind === "screen";
  }

  get checkable(): boolean {
    return isCheckable(this.source);
  }

  /** Without `entry`, the root. Rejects if the store cannot be reached. */
  async describe(entry?: Entry): Promise<NodeDetails> {
    const path = entry?.path ?? "";
    const details = await this.#details.get(path, async () => {
      const outline = await this.#outline.get("", async () => {
        const { openOutline } = await import("../../data/validate/outline/outline");
        return openOutline(() => storeOfSource(this.source), this.source.dataset, this.#closing.signal);
      });
      return outline.describe(entry ?? outline.root);
    });
    // What failed is tried again when it is next asked for.
    if (details.failure) this.#details.delete(path);
    return details;
  }

  /** For a source that did not open, and so has loaded nothing to count: marks what is wrong with its root. */
  async checkRoot(): Promise<void> {
    if (this.source.dataset) return;
    try {
      const { validateStore } = await import("../../data/validate/validate-store");
      const { problems } = await validateStore(storeOfSource(this.source), {
        deep: false,
        signal: this.#closing.signal,
      });
      if (!this.state.getState().report) this.state.setState({ findings: new Findings(problems) });
    } catch {
      // The reason why it did not open is on show already.
    }
  }

  /** The well of the picture that holds the node at `path`, to pass to `focus`. */
  shownAt(path: string): string | undefined {
    const root = this.source.dataset?.root;
    if (this.core.session.layers[0]?.source !== this.source) return undefined;
    const [name, inside] = root?.kind === "screen" ? splitEntryPath(path) : ["", path];
    const plate =
      root?.kind === "screen" ? root.screen.knownPlate(name) : root?.kind === "plate" ? root.plate : undefined;
    const well = plate?.wells.find((one) => pathWithin(one.path, inside) !== undefined);
    return well && joinPath(name, well.path);
  }

  async check(chunks: ValidateOptions["chunks"]): Promise<void> {
    this.cancel();
    this.#checking = new AbortController();
    const { signal } = this.#checking;
    this.state.setState({ progress: { done: 0, total: 0, nodes: 0 }, failure: undefined });
    let latest: Progress | undefined;
    const ticker = setInterval(
      () => latest && !signal.aborted && this.state.setState({ progress: latest }),
      PROGRESS_MS,
    );
    const onProgress = (progress: Progress) => {
      latest = progress;
    };
    try {
      const [{ validateStore }, { reviewPixels }] = await Promise.all([
        import("../../data/validate/validate-store"),
        import("../../engine/opening/off-screen"),
      ]);
      const report = await validateStore(
        storeOfSource(this.source),
        { chunks, signal, onProgress, concurrency: READS_AT_ONCE },
        // The worker takes the buffer, which may be part of a zip's or a shard's.
        {
          reviewPixels,
          screen: this.isScreen ? this.source.dataset : undefined,
          decode: (bytes, encoding) => this.core.session.loader.pool.call("decode", { bytes: bytes.slice(), encoding }),
        },
      );
      // The tree shows the store as the check has just seen it.
      this.#details.clear();
      this.#outline.clear();
      this.state.setState({ report, findings: new Findings(report.problems, report.advice), progress: undefined });
    } catch (error) {
      if (!signal.aborted && !isCancellation(error))
        this.state.setState({ failure: messageOf(error), progress: undefined });
    } finally {
      clearInterval(ticker);
    }
  }

  cancel(): void {
    this.#checking?.abort();
    this.state.setState({ progress: undefined });
  }

  close(): void {
    this.cancel();
    this.#closing.abort();
    clearTimeout(this.#timer);
  }

  async #recount(): Promise<void> {
    this.#timer = undefined;
    const loaded = loadedDocuments(this.source);
    // What is absent leaves no document to check, so the search for tables keeps its own findings.
    const faults = this.core.session.layers
      .filter(({ source }) => source === this.source)
      .flatMap(({ features }) => [...(features.get(tables)?.catalog.faults.values() ?? [])])
      .map((fault) => ({ ...fault, path: joinPath(shownPath(this.source), fault.path) }));
    const count = loaded.reduce((sum, store) => sum + store.count, faults.length);
    if (loaded.length === 0 || count === this.#counted || this.state.getState().report) return;
    this.#counted = count;
    for (const { name, root, format, count: documents, read } of loaded) {
      if (this.#loadedFindings.get(name)?.documents === documents) continue;
      const found = await validateLoaded(read, format, root, this.#closing.signal).catch((error) =>
        isCancellation(error) ? undefined : Promise.reject(error),
      );
      if (!found || count !== this.#counted || this.state.getState().report) return;
      this.#loadedFindings.set(name, { ...found, documents });
    }
    const all = (kind: "problems" | "advice") =>
      fold([...this.#loadedFindings].flatMap(([name, found]) => findingsUnder(name, found[kind])));
    this.state.setState({ findings: new Findings([...all("problems"), ...fold(faults)], all("advice")) });
  }
}
