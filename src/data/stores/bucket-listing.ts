// S3's ListObjects, which Google Cloud Storage, MinIO and Ceph answer too.

import { LIMITS } from "../../base/limits";
import { ProblemError } from "../../base/problem";
import type { TransportOptions } from "./http-options";
import { request } from "./http-request";
import type { FolderEntries } from "./key-listing";
import { decodeEntities } from "./markup-entities";

interface BucketPage {
  /** Whole keys, and common prefixes with their final slash. */
  keys: string[];
  /** The parameter that asks for the next page. */
  next: ["continuation-token" | "marker", string] | undefined;
}

/** A page holds at most 1,000 keys of 1,024 bytes, each of which may be escaped. */
const PAGE_BYTES = 16 * 2 ** 20;
/** A versioned bucket answers with empty pages while it passes over deleted keys. */
const MOST_PAGES = 2000;

/** The contents of each element of this name. The format never nests an element in one of the same name. */
function elements(xml: string, name: string): string[] {
  return xml
    .split(`<${name}>`)
    .slice(1)
    .map((rest) => rest.split(`</${name}>`, 1)[0] ?? "");
}

function textsOf(xml: string, name: string): string[] {
  return elements(xml, name).map((content) => /^<!\[CDATA\[(.*)\]\]>$/s.exec(content)?.[1] ?? decodeEntities(content));
}

function decodeKey(key: string): string {
  try {
    return decodeURIComponent(key.replaceAll("+", " "));
  } catch {
    return key;
  }
}

/** Keys are in the order of their UTF-8 bytes, which is that of code points and not of JavaScript's strings. */
function lastInKeyOrder(keys: string[]): string | undefined {
  const rank = (key: string) =>
    Array.from(key, (letter) => letter.codePointAt(0)?.toString(16).padStart(6, "0")).join("");
  return keys.length === 0 ? undefined : keys.reduce((last, key) => (rank(key) > rank(last) ? key : last));
}

/** Undefined for anything but a whole listing. */
function parseBucketPage(xml: string): BucketPage | undefined {
  if (!/^\s*(<\?xml[^>]*>\s*)?<ListBucketResult[\s>]/.test(xml) || !/<\/ListBucketResult>\s*$/.test(xml))
    return undefined;
  // A host that ignores encoding-type does not name it, and then "%" and "+" stand for themselves.
  const encoded = textsOf(xml, "EncodingType")[0] === "url";
  const keysIn = (part: string, name: string) => textsOf(part, name).map((text) => (encoded ? decodeKey(text) : text));
  const keys = [
    ...elements(xml, "Contents").flatMap((entry) => keysIn(entry, "Key")),
    ...elements(xml, "CommonPrefixes").flatMap((entry) => keysIn(entry, "Prefix")),
  ];
  if (textsOf(xml, "IsTruncated")[0]?.trim().toLowerCase() !== "true") return { keys, next: undefined };
  const token = textsOf(xml, "NextContinuationToken")[0];
  if (token) return { keys, next: ["continuation-token", token] };
  return { keys, next: ["marker", keysIn(xml, "NextMarker")[0] || lastInKeyOrder(keys) || ""] };
}

/** As a signature spells it, so that no host has to guess what "+" means. */
const encodeStrictly = (text: string) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

function pageUrl(bucket: URL, folder: string, next: BucketPage["next"]): string {
  const parameters = [["delimiter", "/"], ["encoding-type", "url"], ["prefix", folder], ...(next ? [next] : [])];
  // Version 2 has no marker.
  if (next?.[0] !== "marker") parameters.push(["list-type", "2"]);
  const query = parameters.map(([name, value = ""]) => `${name}=${encodeStrictly(value)}`).sort();
  return `${bucket.origin}${bucket.pathname}?${[bucket.search.slice(1), ...query].filter(Boolean).join("&")}`;
}

/** The names directly under `prefix`, a page at a time, each name once. Rejects as `listBucket` does. */
export async function* bucketPages(
  bucket: URL,
  prefix: string,
  options: TransportOptions,
  signal?: AbortSignal,
): AsyncGenerator<FolderEntries> {
  const folder = prefix === "" || prefix.endsWith("/") ? prefix : `${prefix}/`;
  const place = `${bucket.origin}${bucket.pathname.replace(/\/?$/, "/")}${folder}`;
  const invalid = (why: string) => new ProblemError("listing_invalid", "", `${place} could not be listed: ${why}`);
  const asked = new Set<string>();
  const seen = new Set<string>();
  let next: BucketPage["next"];
  do {
    const url = pageUrl(bucket, folder, next);
    if (asked.has(url)) throw invalid("the server repeats a page. Give the address of a store inside it.");
    if (asked.size === MOST_PAGES || seen.size >= LIMITS.listedNames) {
      const message = `${place} holds more than can be listed (${LIMITS.listedNames} names, or ${MOST_PAGES} pages). Give the address of something inside it.`;
      throw new ProblemError("limit_exceeded", "", message);
    }
    asked.add(url);
    const answer = await request(url, options, { signal, optional: !next, maxBytes: PAGE_BYTES });
    if (!answer) throw new ProblemError("not_found", "", `There is no bucket at ${bucket.href}. Check the spelling.`);
    const page = parseBucketPage(new TextDecoder().decode(answer.body));
    if (!page) throw invalid("the server's answer is not a bucket's listing. Check the bucket's address.");
    // A cache in front of a bucket may drop the query, and answer with the top of the bucket.
    if (!page.keys.every((key) => key.startsWith(folder)))
      throw invalid("the server lists another prefix. Give the address of a store inside it.");
    const entries: FolderEntries = { folders: [], files: [] };
    for (const key of page.keys) {
      // Cut here too, for a host that ignores the delimiter. The key of the folder itself has no name.
      const [entry, name, slash] = /^([^/]+)(\/?)/.exec(key.slice(folder.length)) ?? [];
      if (!entry || !name || seen.has(entry)) continue;
      seen.add(entry);
      entries[slash ? "folders" : "files"].push(name);
    }
    yield entries;
    next = page.next;
  } while (next);
}

/**
 * The names, without slashes, directly under `prefix`, which is a folder's literal key with or without its final slash.
 * Both lists are empty where nothing has that prefix. Rejects rather than give a part: with `not_found` for no such
 * bucket, `access_denied`, `listing_invalid`, or `limit_exceeded` past `LIMITS.listedNames`.
 */
export async function listBucket(
  endpointOfBucket: URL,
  prefix: string,
  options: TransportOptions,
  signal?: AbortSignal,
): Promise<FolderEntries> {
  const pages: FolderEntries[] = [];
  for await (const page of bucketPages(endpointOfBucket, prefix, options, signal)) pages.push(page);
  return { folders: pages.flatMap(({ folders }) => folders), files: pages.flatMap(({ files }) => files) };
}
