// The ways in which a source turns out to be a screen.
import { isGzip } from "../../../base/bytes";
import { joinPath } from "../../../base/path";
import { hasCode, ProblemError } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import type { Dataset } from "../../../model/dataset";
import { FolderError } from "../../../model/folder";
import { splitEntryPath } from "../../../model/screen";
import { KIND_BYTES } from "../../stores/file-kind";
import { mayBeMistaken } from "../../stores/opener";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import type { SourceOptions } from "../format";
import type { ScreenDataset } from "./dataset";
import type { OpenSource } from "./members";
import { openListedFolder } from "./open-folder";
import { openList } from "./open-list";

export { openFolder, openInnerList, openWholeFolder } from "./open-folder";

/** A layer's `dataset` picks one entry of a list, or something inside it. */
async function narrowed(screen: ScreenDataset, options: SourceOptions, open: OpenSource): Promise<Dataset> {
  const [name, inside] = splitEntryPath(joinPath(options.dataset ?? ""));
  if (!name) return screen;
  const { store } = await screen.entry(name);
  return open(subStore(store, inside), { ...options, dataset: undefined, isEntry: true });
}

/** For a name with a list's ending. A store may have such a name too, and `otherwise` opens that. */
export async function openNamedList<T>(
  store: Store,
  options: SourceOptions,
  open: OpenSource,
  otherwise: () => Promise<T>,
): Promise<Dataset | T> {
  let refusal: unknown;
  const screen = await openList(store.asFolder ?? store, options, open).catch((error) => {
    if (!hasCode(error, "access_denied", "http_error", "list_invalid") || !mayBeNoList(error)) throw error;
    refusal = error;
    return undefined;
  });
  if (screen) return narrowed(screen, options, open);
  return otherwise().catch((error) => {
    if (error instanceof FolderError || !mayBeMistaken(error)) throw error;
    if (refusal) throw refusal;
    if (error.code !== "not_found") throw error;
    throw new ProblemError(error.code, error.path, `No list was found at ${store.location}. Check the spelling.`);
  });
}

/** Servers refuse a folder's own address, and a zip or an HDF5 file may have any name. */
const mayBeNoList = (error: ProblemError) => /is not text/.test(error.message) || mayBeMistaken(error);

async function startsAsText(file: Store, signal: AbortSignal | undefined): Promise<boolean> {
  const start = await file.getRange("", { offset: 0, length: KIND_BYTES }, { signal, optional: true }).catch(() => {});
  signal?.throwIfAborted();
  return Boolean(start && (isGzip(start) || /^\s*[^\s<{[\0][^\0]*$/.test(decodeText(start))));
}

/** A folder of plates on a server, or a list whose name says nothing. Rejects with `failure` if it is neither. */
export async function openAfterFailure(
  store: Store,
  failure: ProblemError,
  options: SourceOptions,
  open: OpenSource,
): Promise<Dataset> {
  const plain = store.asFolder ?? store;
  if (failure instanceof FolderError) {
    const screen = await openListedFolder(plain, failure.folder, options, open);
    if (screen) return narrowed(screen, options, open);
  } else if (await startsAsText(plain, options.signal)) {
    const screen = await openList(plain, options, open).catch((error) => {
      if (!hasCode(error, "list_without_addresses", "list_invalid")) throw error;
    });
    if (screen) return narrowed(screen, options, open);
  }
  throw failure;
}
