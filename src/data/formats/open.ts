// The one way to open a source, whatever its format. All but OME-Zarr loads on first use.

import { isObject } from "../../base/json";
import { joinPath } from "../../base/path";
import { hasCode, ProblemError } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import { WHOLE_FOLDER } from "../../model/folder";
import { mayBeMistaken } from "../stores/opener";
import { openRecognising } from "../stores/recognise";
import type { Store } from "../stores/store";
import { subStore } from "../stores/sub-store";
import { foundAt, nameOfStore, type SourceOptions } from "./format";
import { formatNamed, isListName } from "./list";
import { NgffDataset } from "./ngff/dataset";
import { openZarr } from "./ngff/open";

export type { SourceOptions };

const NOT_ZARR = ["not_found", "not_zarr", "access_denied", "cors_refused"];

/** Whether a name in the address has a format's ending, with no Zarr store further down the path. */
function namesFormat(address: string): boolean {
  const names = address.replace(/^(https?:[^?]*)\?.*/s, "$1").split(/[/\\]/);
  return names.findLastIndex(formatNamed) > names.findLastIndex((name) => /\.(zarr|ozx)$/i.test(name));
}

const screens = () => import("./screen/recognise");

export async function openSource(store: Store, options: SourceOptions = {}): Promise<Dataset> {
  const openStored = () => openAsStored(store, options);
  if (options.isEntry) return openStored();
  if (options.dataset === WHOLE_FOLDER) return (await screens()).openWholeFolder(store, options, openSource);
  if (isListName(nameOfStore(store))) return (await screens()).openNamedList(store, options, openSource, openStored);
  return openStored().catch(async (error) => {
    if (!mayBeMistaken(error)) throw error;
    return (await screens()).openAfterFailure(store, error, options, openSource);
  });
}

function openAsStored(store: Store, options: SourceOptions): Promise<Dataset> {
  return openRecognising(store, {
    store(found, named) {
      options.onStore?.(found);
      return openStore(found, namesFormat(named), options);
    },
    file: async (format, file, inside) => (await format.load()).open(foundAt(file, inside), options),
    hinted: namesFormat(store.location),
    signal: options.signal,
  });
}

/** As `openSource`, with a label image's own image in its place. Where that cannot be read, the labels lie on themselves. */
export async function openForViewing(store: Store, options: SourceOptions): Promise<Dataset> {
  const addressed = await openSource(store, { ...options, locate: true });
  if (!(addressed instanceof NgffDataset) || addressed.root.kind !== "image" || addressed.root.image.axesFrom)
    return addressed;
  const labels = (await addressed.optional(""))["image-label"];
  if (!isObject(labels)) return addressed;
  return (await import("./ngff/image-beneath")).openImageBeneath(addressed, labels, options, openSource);
}

/** Opens the nearest of the store and those above it that has a format's ending. Undefined if nothing is there. */
async function openByName(store: Store, inside: string, options: SourceOptions): Promise<Dataset | undefined> {
  const format = formatNamed(nameOfStore(store));
  if (format) return (await format.load()).open(foundAt(store, inside), options);
  const up = store.parent?.();
  return up && openByName(up.store, joinPath(up.name, inside), options);
}

async function openStore(store: Store, named: boolean, options: SourceOptions): Promise<Dataset> {
  const dataset = named && (await openByName(store, "", options));
  if (dataset) return dataset;
  const inner = subStore(store, options.dataset ?? "");
  // A server's store can list only once everything else has failed.
  const mayBeScreen = !options.isEntry && inner.list !== undefined;
  const asScreen = async () => (mayBeScreen ? (await screens()).openFolder(inner, options, openSource) : undefined);
  const isLoose = async () => mayBeScreen && Boolean((await inner.innerStores?.().catch(() => []))?.length);
  try {
    const opened = await openZarr(inner, options, asScreen);
    const mayHaveList = opened.root.kind === "collection" && (await isLoose());
    return (mayHaveList && (await (await screens()).openInnerList(inner, options, openSource))) || opened;
  } catch (error) {
    const isFolder =
      hasCode(error, "not_zarr", "not_found") || (hasCode(error, "metadata_invalid") && (await isLoose()));
    const screen = isFolder && (await asScreen());
    if (screen) return screen;
    if (named && hasCode(error, "not_found", "not_zarr")) {
      const message = `No N5, HDF5 or BigDataViewer data was found at ${store.location}. Check the spelling, and that it was copied whole.`;
      throw new ProblemError("not_found", store.location, message, { cause: error });
    }
    const found =
      !named && hasCode(error, ...NOT_ZARR) && (await (await import("./by-contents")).openByContents(store, options));
    if (found) return found;
    throw error;
  }
}

/** For a description: the names beside it that hold its pixels. Undefined for any other file. */
export async function companionsOf(name: string, read: () => Promise<string>): Promise<string[] | undefined> {
  return (await formatNamed(name)?.load())?.companions?.(name, read);
}
