// Where an address in a list leads, and what a request there may carry.
import { joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import type { EntrySource } from "../../../model/screen";
import { archiveStore, splitAtArchive } from "../../stores/archive-store";
import type { TransportOptions } from "../../stores/http-options";
import { LOCAL_PATH } from "../../stores/local-path";
import { decodeName, encodePath } from "../../stores/path-spelling";
import { METADATA_FILE, parseSourceUrl, storeOf } from "../../stores/source";
import { plainSource } from "../../stores/source-forms";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import type { SourceOptions } from "../format";
import { hasScheme, isAbsolute, splitQuery } from "./addresses";

export interface EntryPlace extends EntrySource {
  store(): Store;
}

/** Where a list was read. */
export interface ListPlace {
  file: Store;
  /** On the web: its address after any redirect. */
  url?: URL;
  /** From `zarrscope view`: the "file:" or "s3://bucket/" whose contents it serves under /data/. */
  served?: string;
}

const refusal = (address: string, why: string) => new ProblemError("invalid_url", "", `"${address}" ${why}`);
const isOnWeb = ({ location }: Store) => /^https?:/.test(location);

/** The list's headers and cookies stay with its origin. The viewer's `storeAt` knows by itself whom its host trusts. */
function webPlace(source: string, { file }: ListPlace, { storeAt, transport }: SourceOptions): EntryPlace {
  const given = file.web?.options ?? transport ?? {};
  const home = isOnWeb(file) ? new URL(file.location).origin : undefined;
  const scoped = (): TransportOptions => {
    const { headers, credentials, ...open } = given;
    if (parseSourceUrl(source).origin !== home) return open;
    return { ...open, credentials, headers: headers && ((url) => (url.origin === home ? headers(url) : {})) };
  };
  return { source, isLocal: false, store: () => storeAt?.(source) ?? storeOf(source, home ? scoped() : given) };
}

/** A folder or file inside `folder`, which has its overview beside it. */
export function placeWithin(folder: Store, path: string): EntryPlace {
  const [archive, inside = ""] = splitAtArchive(path) ?? [];
  const plain = subStore(folder, path);
  function store(): Store {
    if (archive) return archiveStore(subStore(folder, archive), inside);
    return plain.beside ? plain : { ...plain, beside: (suffix) => subStore(folder, path + suffix) };
  }
  return { source: plain.location, isLocal: !isOnWeb(folder), store };
}

/** In a dropped folder or a zip, where nothing above the top can be reached. */
function enclosedPlace(path: string, file: Store): EntryPlace {
  let folder = file.parent?.()?.store;
  if (!folder) throw refusal(path, "starts at the list, which was opened alone. Open the folder that holds both.");
  const names: string[] = [];
  for (const name of joinPath(path.replace(METADATA_FILE, "")).split("/")) {
    if (name !== "..") names.push(name);
    else if (names.pop() === undefined) folder = folder?.parent?.()?.store;
  }
  if (!folder) throw refusal(path, "leaves the folder or zip that was opened. Open one that holds the plates too.");
  return placeWithin(folder, names.join("/"));
}

/** The address at which `zarrscope view` serves a path or an object; undefined if it is not one of those. */
function servedAddress(address: string, { url, served }: ListPlace): string | undefined {
  if (!url || !served) return undefined;
  const under = (path: string) => `${url.origin}/data/${path.replace(/^\/+/, "")}`;
  if (served !== "file:")
    return address.startsWith(served) ? under(encodePath(decodeName(address.slice(served.length)))) : undefined;
  if (/^file:/i.test(address)) return under(new URL(address).pathname);
  return !hasScheme(address) && isAbsolute(address) ? under(encodePath(address.replaceAll("\\", "/"))) : undefined;
}

/** Both readings of a path such as "a%20b", where they differ: as it is written, and with its escapes undone. */
const spellingsOf = (path: string) => [...new Set([path, path.split("/").map(decodeName).join("/")])];

function relativeUrls(address: string, url: URL): string[] {
  const [path, query] = splitQuery(address);
  const encoded = spellingsOf(path).map((spelling) => encodePath(spelling));
  // A signature on the list covers what lies beside it, as it does the files of a store.
  return encoded.reverse().map((spelling) => new URL(spelling + (query || url.search), url).href);
}

/** Where the address may lead, the likeliest first. Throws if it can lead nowhere. */
export function placesOf(written: string, list: ListPlace, options: SourceOptions): EntryPlace[] {
  const { file, url } = list;
  const [, references = "", address = ""] = /^(ref:\/\/)?(.*)$/is.exec(plainSource(written))!;
  const onWeb = (source: string) => webPlace(references + source, list, options);
  const served = servedAddress(address, list);
  if (served) return [onWeb(served)];
  if (hasScheme(address) && !LOCAL_PATH.test(address)) return [onWeb(address)];
  const path = address.replaceAll("\\", "/");
  const { onDisk } = file;
  if (onDisk) {
    const spellings = hasScheme(address) ? [address] : [...new Set([...spellingsOf(path), address])];
    return spellings.map((spelling) => ({ ...onDisk(spelling), isLocal: true }));
  }
  if (LOCAL_PATH.test(address) || (!url && isAbsolute(address))) {
    const advice = 'Give an address that starts at the list, or run "zarrscope view" on the list where the plates are.';
    throw refusal(address, `is a path on a computer, which this list cannot reach. ${advice}`);
  }
  if (!url) return spellingsOf(path).map((spelling) => enclosedPlace(spelling, file));
  return path.startsWith("//") ? [onWeb(url.protocol + path)] : relativeUrls(path, url).map(onWeb);
}
