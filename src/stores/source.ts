import type { Readable } from "zarrita";
import { ProblemError } from "../model/problem";
import type { HttpOptions } from "./http-request";
import { HttpStore } from "./http-store";
import { fromReadable } from "./readable-store";
import type { Store } from "./store";

/** The URL of a store or of a node inside one, or a zarrita store. */
export type Source = string | URL | Readable;

/** Stands for a source that has no address, in the view state. */
export const UNADDRESSED = "store:";

const METADATA_FILE = /\/(zarr\.json|\.zattrs|\.zgroup|\.zarray)$/;

export function parseSourceUrl(source: string | URL): URL {
  const text = String(source).trim();
  const refuse = (why: string) =>
    new ProblemError(
      "invalid_url",
      text,
      `"${text}" ${why} Give the full address of an OME-Zarr folder, starting with https://.`,
    );
  if (/^(file:|[a-z]:\\)/i.test(text)) throw refuse("is a path on a computer, which a web page cannot read.");
  if (text.startsWith(UNADDRESSED))
    throw refuse("stands for data that a program passed in, which a link cannot carry.");
  const base = globalThis.document?.baseURI;
  if (text === "" || !URL.canParse(text, base)) throw refuse("is not a URL.");
  const url = new URL(text, base);
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw refuse(`uses ${url.protocol}, which is not supported.`);
  url.pathname = url.pathname.replace(METADATA_FILE, "");
  return url;
}

export function storeOf(source: Source, options: HttpOptions = {}): Store {
  if (typeof source === "string" || source instanceof URL) return new HttpStore(parseSourceUrl(source), options);
  if (typeof source?.get === "function") return fromReadable(source, UNADDRESSED);
  throw new ProblemError("unsupported_source", "", "A source must be a URL, or a zarrita store with a get method.");
}
