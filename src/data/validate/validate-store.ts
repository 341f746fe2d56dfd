import { Gate } from "../../base/gate";
import type { Problem } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import { nameOfStore, type SourceOptions } from "../formats/format";
import { isListName } from "../formats/list";
import { ScreenDataset } from "../formats/screen/dataset";
import type { HttpOptions } from "../stores/http-options";
import { mayBeMistaken } from "../stores/opener";
import { openRecognising } from "../stores/recognise";
import type { Store } from "../stores/store";
import { adviseOnMissingOverview, adviseOnServer } from "./advice";
import { fold, type ValidationReport } from "./report";
import { ChunkSampler, type Decode } from "./walk/chunk-sampler";
import { Copies } from "./walk/copies";
import { storedFiles } from "./walk/files";
import { openNodes } from "./walk/nodes";
import { overruledOnOpening, type PixelReview } from "./walk/opening";
import { SharedReads } from "./walk/shared-reads";
import { checkStains } from "./walk/stains";
import { checkZarrFormat, visitGroup } from "./walk/visit";
import { Walk } from "./walk/walk";

export interface Progress {
  /** Of the root's wells or images, or a screen's entries. Both are 0 for a single image. */
  done: number;
  total: number;
  /** Groups and arrays read so far. */
  nodes: number;
}

export interface ValidateOptions extends HttpOptions {
  /** Follow every reference, as is the default. Without it only the root's own metadata is checked. */
  deep?: boolean | undefined;
  /**
   * A deep check reads a sample of every level's chunks. "auto", the default, decodes them, except that across a large
   * plate most are only checked for being whole. "decode" makes no exception, "all" decodes every chunk of the store,
   * and "skip" reads none.
   */
  chunks?: "auto" | "decode" | "all" | "skip" | undefined;
  /** Reads in flight; 16 by default. */
  concurrency?: number | undefined;
  /** Aborting it makes the check reject with the signal's reason. */
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

export interface ViewerParts {
  /** Without it, a deep check says nothing of what the viewer would overrule. */
  reviewPixels?: PixelReview;
  /** Decodes elsewhere than on this thread. */
  decode?: Decode;
  /** The source as the viewer has opened it, if it is a screen. Its entries are then read as the viewer reads them. */
  screen?: Dataset | undefined;
}

/** Rejects only if there is no Zarr store or screen to check, or on cancellation. */
export async function validateStore(
  store: Store,
  options: ValidateOptions = {},
  viewer: ViewerParts = {},
): Promise<ValidationReport> {
  const { concurrency = 16 } = options;
  if (!Number.isInteger(concurrency) || concurrency < 1)
    throw new RangeError("The concurrency must be a whole number from 1.");
  const asScreen = () => checkScreen(store, options, viewer);
  const isList = isListName(nameOfStore(store));
  const listed = (isList || viewer.screen) && (await asScreen());
  if (listed) return listed;
  try {
    const report = await checkRecognising(store, options, viewer);
    const isPlainGroup = report.problems.some(({ code, path }) => code === "not_ome_zarr" && path === "");
    return (isPlainGroup && (await asScreen())) || report;
  } catch (error) {
    const report = !isList && mayBeMistaken(error) && (await asScreen());
    if (report) return report;
    throw error;
  }
}

function checkRecognising(store: Store, options: ValidateOptions, viewer: ViewerParts): Promise<ValidationReport> {
  return openRecognising(store, { store: (found) => check(found, options, viewer), signal: options.signal });
}

/** Undefined if the source is no screen. */
async function checkScreen(store: Store, options: ValidateOptions, viewer: ViewerParts) {
  const { signal, deep = true, onProgress } = options;
  const problems: Problem[] = [];
  const report = (problem: Problem) => problems.push(problem);
  const { screenAt } = await import("../formats/open-screen");
  const screen = viewer.screen ?? (await screenAt(store, { signal, report, transport: options } as SourceOptions));
  if (!(screen instanceof ScreenDataset)) return undefined;
  const total = screen.root.screen.entries.length;
  return (await import("./validate-screen")).validateScreen(screen, {
    source: store.location,
    deep,
    problems: [...problems],
    check: (entry) => checkRecognising(entry, { ...options, onProgress: undefined }, viewer),
    onEntry: (done, nodes) => onProgress?.({ done, total, nodes }),
  });
}

async function check(
  store: Store,
  options: ValidateOptions,
  { reviewPixels, decode }: ViewerParts,
): Promise<ValidationReport> {
  const { deep = true, chunks = "auto", concurrency = 16, signal, onProgress } = options;
  const gate = new Gate(concurrency);
  const reads = new SharedReads(store, gate);
  const nodes = await openNodes(store, storedFiles(reads.ungated, gate, signal), signal);
  const sampler = chunks === "skip" ? undefined : new ChunkSampler(reads.ungated, gate, chunks, decode);
  const parts = { done: 0, found: 0 };
  const tell = () =>
    onProgress?.({ done: parts.done, total: parts.found, nodes: walk.checked.groups + walk.checked.arrays });
  const walk: Walk = new Walk(nodes, { store, signal, sampler, onNode: (node) => copies.compare(node).then(tell) });
  const copies = new Copies(walk);

  const root = await walk.read("", "group");
  const found = walk.describe(root, undefined);
  walk.version = found.version;
  if (root.kind === "array") {
    walk.error(
      "not_ome_zarr",
      "",
      "",
      "This is a single Zarr array, not an OME-Zarr group. If it is a level, check the image above it.",
    );
  } else if (root.kind === "group" && !deep) {
    walk.addFaults("", found.faults);
    checkZarrFormat(walk, { node: root, found });
  } else if (root.kind === "group") {
    await copies.findConsolidated(root);
    if (found.kinds.has("plate")) await copies.findOverview(store);
    const opening =
      reviewPixels && sampler && !found.kinds.has("label")
        ? overruledOnOpening(reviewPixels, reads.gated, copies.overview, signal, decode)
        : [];
    const overruled = Promise.resolve(opening).finally(() => reads.stopKeeping());
    const visiting = visitGroup(walk, root, {
      onPart(change, count) {
        parts[change] += count;
        tell();
      },
    });
    const [findings] = await Promise.all([overruled, visiting]);
    // Changed metadata has been reported already, and changes the pixels too.
    walk.problems.push(...findings.filter(({ code }) => code !== "overview_stale" || copies.overview));
    if (found.kinds.has("plate") || found.kinds.has("well")) await checkStains(walk, found);
    if (found.kinds.has("plate") && !copies.hasOverview) adviseOnMissingOverview(walk, walk.fields);
  }
  if (deep && found.kinds.size === 0)
    walk.problems.push(...(await (await import("./outline/assumptions")).assumptionsAbout(store, signal)));
  await adviseOnServer(walk, store, sampler?.example ?? [...root.files.keys()][0] ?? "", options);
  signal?.throwIfAborted();

  const problems = fold(walk.problems);
  return {
    source: store.location,
    version: `0.${found.version}`,
    valid: problems.every(({ severity }) => severity !== "error"),
    deep,
    complete: walk.complete,
    checked: walk.checked,
    problems,
    advice: fold(walk.advice),
  };
}
