// Opens a folder, a bucket's prefix or a zip that holds several plates as a screen.
import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { hasCode, type Problem, ProblemError, toProblem } from "../../../base/problem";
import type { Dataset } from "../../../model/dataset";
import { type Folder, type FolderEntry, FolderError } from "../../../model/folder";
import { isDataFileName, isDataFolderName } from "../../stores/file-kind";
import { storeOf } from "../../stores/source";
import type { Store } from "../../stores/store";
import { openWebFolder } from "../../stores/web-folder";
import { nameOfStore, type SourceOptions } from "../format";
import { isAbsolute, namesAlong } from "./addresses";
import { placeWithin } from "./entry-places";
import { type Candidate, FolderSurvey, isClutter } from "./folder-members";
import { tooManyEntries } from "./list-lines";
import { type OpenSource, screenOf } from "./members";
import { openList } from "./open-list";

const ARCHIVE = /\.(zip|ozx)$/i;
/** Of the sheets in a dropped folder, those that are read to find its list. */
const MOST_SHEETS = 12;
const byPath = new Intl.Collator("en", { numeric: true }).compare;

function screenOfFolder(name: string, store: Store, found: Candidate[], options: SourceOptions, open: OpenSource) {
  if (found.length > LIMITS.screenEntries) throw tooManyEntries(name);
  const members = found.map((place) => ({ name: "", address: place.path, cells: {}, places: () => [place] }));
  return screenOf({ name, members, columns: [], lists: [], overview: store.beside?.(".overview") }, options, open);
}

function listedCandidates(store: Store, entries: FolderEntry[]): Candidate[] {
  return entries
    .filter(({ name }) => !isClutter(name))
    .map(({ name, address }) => ({
      path: name,
      source: address,
      isLocal: false,
      store: () => storeOf(address, store.web?.options),
    }))
    .sort((a, b) => byPath(a.path, b.path));
}

async function namedAsData(store: Store, signal: AbortSignal | undefined): Promise<Candidate[]> {
  if (!store.web) {
    const [folders = [], files = []] = await Promise.all([store.list?.(""), store.listFiles?.()]);
    const names = [...folders.filter(isDataFolderName), ...files.filter(isDataFileName)];
    return names
      .filter((name) => !isClutter(name))
      .sort(byPath)
      .map((path) => ({ path, ...placeWithin(store, path) }));
  }
  const folder = await openWebFolder(store.web.url, store.web.options, signal);
  const data = () => folder?.entries.filter(({ kind }) => kind === "data") ?? [];
  while (folder && !folder.complete && data().length <= LIMITS.screenEntries) await folder.listMore();
  return listedCandidates(store, data());
}

/** Everything in a folder whose name shows it to be data, plate or not. */
export async function openWholeFolder(store: Store, options: SourceOptions, open: OpenSource): Promise<Dataset> {
  const found = await namedAsData(store, options.signal);
  if (found.length > 0) return screenOfFolder(nameOfStore(store), store, found, options, open);
  const message = `${store.location} is not a folder that can be listed, or nothing in it has an ending such as .zarr. Check the address.`;
  throw new ProblemError("not_found", store.location, message);
}

/** `store` is at the address of `folder`, which a server has listed in part. Undefined if it is no screen. */
export async function openListedFolder(store: Store, folder: Folder, options: SourceOptions, open: OpenSource) {
  const candidates = () =>
    listedCandidates(
      store,
      folder.entries.filter(({ name, kind }) => kind === "folder" || /\.(zarr|zip|ozx)$/i.test(name)),
    );
  const survey = new FolderSurvey(options.signal);
  if (!(await survey.holdsPlates(candidates()))) return undefined;
  const hasTooMany = () => folder.entries.filter(({ name }) => /\.zarr$/i.test(name)).length > LIMITS.screenEntries;
  while (!folder.complete && !hasTooMany()) await folder.listMore();
  // Its plates can still be chosen one at a time.
  if (hasTooMany()) throw new FolderError("limit_exceeded", tooManyEntries(folder.name).message, folder);
  return screenOfFolder(folder.name, store, await survey.members(candidates()), options, open);
}

/** The list in a dropped folder or a zip that names most of its stores. A browser has no other way to open that. */
export async function openInnerList(store: Store, options: SourceOptions, open: OpenSource) {
  const stores = (await store.innerStores?.()) ?? [];
  if (stores.length < 2) return undefined;
  const folders = new Set(stores.map((path) => path.split("/").at(-1)));
  let best: { dataset: Dataset; named: number; problems: Problem[]; listen(): void } | undefined;
  for (const file of ((await store.innerSheets?.()) ?? []).slice(0, MOST_SHEETS)) {
    // Only the list that is taken has anything to report.
    const problems: Problem[] = [];
    let report = (problem: Problem) => void problems.push(problem);
    const dataset = await openList(file, { ...options, report: (problem) => report(problem) }, open).catch((error) => {
      options.signal?.throwIfAborted();
      if (hasCode(error, "list_invalid")) options.report?.({ ...toProblem(error, ""), severity: "warning" });
      return undefined;
    });
    const addresses = dataset?.root.screen.entries.map(({ address }) => address) ?? [];
    const named = new Set(addresses.flatMap((address) => namesAlong(address).filter((name) => folders.has(name)))).size;
    // Results name each plate on many lines, and paths of another computer lead nowhere.
    const isOwn = new Set(addresses).size * 2 > addresses.length && !addresses.every(isAbsolute);
    const listen = () => {
      report = (problem) => void options.report?.(problem);
    };
    if (dataset && isOwn && named > (best?.named ?? 0)) best = { dataset, named, problems, listen };
  }
  if (!best || 2 * best.named < folders.size) return undefined;
  best.listen();
  for (const problem of best.problems) options.report?.(problem);
  return best.dataset;
}

/** A folder on this computer, or a zip. Undefined if it is no screen. */
export async function openFolder(store: Store, options: SourceOptions, open: OpenSource): Promise<Dataset | undefined> {
  const listed = await openInnerList(store, options, open);
  if (listed) return listed;
  const [folders = [], files = [], inner = []] = await Promise.all([
    store.list?.(""),
    store.listFiles?.(),
    store.innerStores?.(),
  ]);
  // A folder that only holds stores, such as a batch's, is not one itself.
  const holders = new Set(inner.filter((path) => path.includes("/")).map((path) => path.split("/")[0]));
  const paths = [
    ...folders.filter((name) => !holders.has(name)),
    ...files.filter((name) => ARCHIVE.test(name)),
    ...inner,
  ];
  const candidates = [...new Set(paths.map((path) => joinPath(path)))]
    .filter((path) => !isClutter(path))
    .sort(byPath)
    .map((path) => ({ path, ...placeWithin(store, path) }));
  const survey = new FolderSurvey(options.signal);
  if (!(await survey.holdsPlates(candidates))) return undefined;
  return screenOfFolder(nameOfStore(store), store, await survey.members(candidates), options, open);
}
