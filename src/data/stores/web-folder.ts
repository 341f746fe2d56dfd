// Lists an address on any server that can: as a folder page, or as a prefix of a bucket.

import { LIMITS } from "../../base/limits";
import { ProblemError } from "../../base/problem";
import type { Folder, FolderEntry } from "../../model/folder";
import { HIDDEN_STATUS } from "./absence";
import { bucketPages } from "./bucket-listing";
import { isDataFileName, isDataFolderName } from "./file-kind";
import { type PageEntry, parseFolderPage } from "./folder-page";
import type { TransportOptions } from "./http-options";
import { request } from "./http-request";
import { decodeName, encodePath } from "./path-spelling";

export interface WebFolder extends Folder {
  /** The names of the folders inside, whatever their kind. */
  readonly folderNames: readonly string[];
}

type Pages = AsyncGenerator<PageEntry[]>;

const KINDS = ["data", "folder", "file"];
const AMAZON = /(^|\.)s3([.-][\w.-]+)?\.amazonaws\.com(\.cn)?$/;
const GOOGLE = /(^|\.)storage\.googleapis\.com$/;
const collator = new Intl.Collator("en", { numeric: true });

async function* folderPage(folder: URL, options: TransportOptions, signal?: AbortSignal): Pages {
  const answer = await request(folder.href, options, { signal, optional: true, maxBytes: LIMITS.metadataBytes });
  const entries = answer && parseFolderPage(new TextDecoder().decode(answer.body), folder);
  if (!entries) return;
  yield entries.slice(0, LIMITS.listedNames);
  if (entries.length <= LIMITS.listedNames) return;
  const message = `${folder.href} holds more than can be listed (${LIMITS.listedNames} names). Give the address of something inside it.`;
  throw new ProblemError("limit_exceeded", "", message);
}

/** The bucket is named by the first `depth` segments of the path: none where the host names it. */
async function* prefixPages(folder: URL, depth: number, options: TransportOptions, signal?: AbortSignal): Pages {
  const segments = folder.pathname.split("/").slice(1);
  const bucket = new URL(`${folder.origin}/${segments.slice(0, depth).join("/")}${folder.search}`);
  const written = segments.slice(depth).join("/");
  const prefix = decodeName(AMAZON.test(folder.hostname) ? written.replaceAll("+", " ") : written);
  // No URL can name these two.
  const entriesOf = (names: string[], isFolder: boolean) =>
    names.filter((name) => !/^\.\.?$/.test(name)).map((name) => ({ name, segment: encodePath(name), isFolder }));
  let found = false;
  for await (const { folders, files } of bucketPages(bucket, prefix, options, signal)) {
    if (folders.length + files.length === 0) continue;
    found = true;
    yield [...entriesOf(folders, true), ...entriesOf(files, false)];
  }
  // A prefix exists only through its keys, but a bucket may be empty.
  if (!found && prefix === "") yield [];
}

/** Whether the server has said that it does not list this way, rather than failed to answer. */
function isDeclined(error: unknown): boolean {
  if (!(error instanceof ProblemError)) return false;
  const { code, cause } = error;
  if (typeof cause === "number") return cause === HIDDEN_STATUS || cause === 501 || (cause < 500 && cause !== 429);
  return ["not_found", "listing_invalid", "redirect_refused"].includes(code);
}

class PagedFolder implements WebFolder {
  readonly name: string;
  readonly address: string;
  readonly parent: string | undefined;
  entries: FolderEntry[] = [];
  folderNames: string[] = [];
  complete = false;
  readonly #url: URL;
  readonly #pages: Pages;
  #listing = Promise.resolve();

  constructor(url: URL, topDepth: number, first: PageEntry[], pages: Pages) {
    const segments = url.pathname.split("/").slice(1, -1);
    this.name = decodeName(segments.at(-1) ?? url.host);
    this.address = url.href;
    this.parent = segments.length > topDepth ? new URL(`../${url.search}`, url).href : undefined;
    this.#url = url;
    this.#pages = pages;
    this.#add(first);
  }

  listMore(): Promise<void> {
    this.#listing = this.#listing.then(async () => {
      const page = await this.#pages.next();
      if (page.done) this.complete = true;
      else this.#add(page.value);
    });
    return this.#listing;
  }

  #add(page: PageEntry[]): void {
    const { origin, pathname, search } = this.#url;
    const added = page.map(({ name, segment, isFolder }): FolderEntry => {
      const isData = isDataFileName(name) || (isFolder && isDataFolderName(name));
      const kind = isData ? "data" : isFolder ? "folder" : "file";
      return { name, kind, address: `${origin}${pathname}${segment}${kind === "folder" ? "/" : ""}${search}` };
    });
    this.folderNames = this.folderNames.concat(page.filter(({ isFolder }) => isFolder).map(({ name }) => name));
    this.entries = this.entries
      .concat(added)
      .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || collator.compare(a.name, b.name));
  }
}

/** The first page of what is at `url`. Undefined if the server does not list it; rejects if it could not be asked. */
export async function openWebFolder(
  url: URL,
  options: TransportOptions,
  signal?: AbortSignal,
): Promise<WebFolder | undefined> {
  const folder = new URL(url.origin + url.pathname.replace(/\/*$/, "/") + url.search);
  const host = AMAZON.exec(folder.hostname) ?? GOOGLE.exec(folder.hostname);
  const ways: [topDepth: number, pages: Pages][] = host ? [] : [[0, folderPage(folder, options, signal)]];
  // Nothing tells whether an unknown host has its bucket in the path or in its name.
  const depths = host ? [host[1] ? 0 : 1] : folder.pathname === "/" ? [0] : [1, 0];
  for (const depth of depths) ways.push([depth, prefixPages(folder, depth, options, signal)]);
  for (const [topDepth, pages] of ways) {
    const first = await pages.next().catch((error) => (isDeclined(error) ? undefined : Promise.reject(error)));
    if (first && !first.done) return new PagedFolder(folder, topDepth, first.value, pages);
  }
  return undefined;
}
