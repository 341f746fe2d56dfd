import type { Readable } from "zarrita";
import { ProblemError } from "../../base/problem";
import { archiveStore, splitAtArchive } from "./archive-store";
import { bucketUrl } from "./bucket-url";
import { deferredStore } from "./deferred-store";
import type { TransportOptions } from "./http-options";
import { HttpStore } from "./http-store";
import type { LocalItem } from "./local-folders";
import { LOCAL_PATH, localPathRefusal } from "./local-path";
import { decodeName } from "./path-spelling";
import { fromReadable } from "./readable-store";
import { plainSource } from "./source-forms";
import type { Store } from "./store";

/** Several items that together make one store. Files are placed by their `webkitRelativePath`. */
export interface LocalFiles {
  files: ArrayLike<LocalItem>;
}

/** The URL of a store or of a node inside one, a zarrita store, or something local. A single file is a zip. */
export type Source = string | URL | Readable | LocalItem | LocalFiles;

/** Stands for a source that has no address, in the view state. */
export const UNADDRESSED = "store:";
/** Stands for a file or folder on the user's computer, in the view state. */
export const LOCAL = "local:";

export const METADATA_FILE = /[/\\](zarr\.json|\.zattrs|\.zgroup|\.zarray|\.zmetadata)$/;

export function isLocalSource(source: Source): source is LocalItem | LocalFiles {
  if (typeof source !== "object" || source === null || typeof (source as Readable).get === "function") return false;
  return source instanceof Blob || "files" in source || "kind" in source || "isDirectory" in source;
}

function localName(source: LocalItem | LocalFiles): string {
  const items = "files" in source ? source.files : [source];
  const { name, webkitRelativePath } = (items[0] ?? {}) as Partial<File>;
  return webkitRelativePath?.split("/")[0] || (items.length === 1 && name) || "files";
}

/** What stands for a source in the view state. `ordinal` tells apart those that have no address. */
export function nameOfSource(source: Source, ordinal: number): string {
  if (typeof source === "string" || source instanceof URL) return String(source).trim();
  return isLocalSource(source) ? `${LOCAL}${ordinal}/${localName(source)}` : `${UNADDRESSED}${ordinal}`;
}

/** A kerchunk reference file is known by its contents, or by this before its address. */
const REFERENCES = /^ref:\/\//i;

/** Where the requests for a source go, in whichever form it is written. */
export function parseSourceUrl(source: string | URL): URL {
  const text = plainSource(plainSource(String(source)).replace(REFERENCES, ""));
  const refuse = (why: string) =>
    new ProblemError(
      "invalid_url",
      text,
      `"${text}" ${why} Give the full address of an OME-Zarr folder, starting with https://.`,
    );
  if (LOCAL_PATH.test(text)) throw localPathRefusal(text);
  if (text.startsWith(UNADDRESSED))
    throw refuse("stands for data that a program passed in, which a link cannot carry.");
  if (text.startsWith(LOCAL)) {
    const message = `"${text.replace(/^local:(\d+\/)?/, "")}" is on the computer where this link was made, and a link cannot carry it. Drop it on the page, or choose it again.`;
    throw new ProblemError("local_source", text, message);
  }
  const base = globalThis.document?.baseURI;
  const address = bucketUrl(text) ?? text;
  if (text === "" || !URL.canParse(address, base)) throw refuse("is not a URL.");
  const url = new URL(address, base);
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw refuse(`uses ${url.protocol}, which is not supported.`);
  url.pathname = url.pathname.replace(METADATA_FILE, "");
  return url;
}

/** An ending is only a first guess, which `openRecognising` corrects. */
function addressedStore(address: string, options: TransportOptions): Store {
  const url = parseSourceUrl(address);
  const asFolder = new HttpStore(url, options);
  const [file, inside = ""] = splitAtArchive(url.pathname) ?? [];
  if (REFERENCES.test(plainSource(address)) || (!file && /(?<!\/attributes)\.json$/i.test(url.pathname))) {
    const open = async () => (await import("./reference-store")).openReferences(asFolder);
    return { ...deferredStore(url.href, decodeName(url.pathname.split("/").at(-1)!), open), asFolder };
  }
  if (!file) return asFolder;
  const archive = new HttpStore(new URL(url.origin + file + url.search), options);
  return { ...archiveStore(archive, decodeName(inside)), asFolder };
}

export function storeOf(source: Source, options: TransportOptions = {}): Store {
  if (typeof source === "string" || source instanceof URL) return addressedStore(String(source), options);
  if (isLocalSource(source)) {
    const name = localName(source);
    const items = "files" in source ? Array.from(source.files) : [source];
    return deferredStore(LOCAL + name, name, async () => (await import("./local-store")).openLocal(items, name));
  }
  if (typeof source?.get === "function") return fromReadable(source, UNADDRESSED);
  const message = "A source must be a URL, a zip file, a folder, or a zarrita store with a get method.";
  throw new ProblemError("unsupported_source", "", message);
}
