import { LIMITS } from "../../base/limits";
import { messageOf, type Problem, warning } from "../../base/problem";
import type { ViewPatch } from "./view-state";

export interface Link {
  sources: string[];
  /** Unchecked JSON. */
  view: unknown;
  controls: boolean;
  problem?: Problem;
}

/** The values of a parameter, not yet decoded. */
export const writtenValues = ({ search }: URL, key: string) =>
  search
    .slice(1)
    .split("&")
    .filter((pair) => pair.startsWith(`${key}=`))
    .map((pair) => pair.slice(key.length + 1));

export const decodeValue = (written: string) => new URLSearchParams(`=${written}`).get("")!;

/**
 * A source may be encoded, or written after "source=" as it is. No encoder leaves a "?", or leaves "://" and writes
 * "%2F", and ours leaves no "+". Decoding such an address would name another file, or break its signature.
 */
export function sourceInLink(written: string): string {
  const [, path = "", query = ""] = /^([^?]*)(.*)$/s.exec(written)!;
  const unencoded = /^[\w+-]+:\/\//.test(path) && /\+|%2F/i.test(path) && !/%3F/i.test(path);
  return (unencoded ? path : decodeValue(path)) + query;
}

export function readLink(address: string): Link {
  const url = new URL(address);
  const link: Link = {
    sources: writtenValues(url, "source")
      .map(sourceInLink)
      .filter((source) => source.trim() !== ""),
    view: undefined,
    controls: url.searchParams.get("controls")?.toLowerCase() !== "false",
  };
  const text = new URLSearchParams(url.hash.slice(1)).get("view") ?? url.searchParams.get("view");
  if (!text) return link;
  try {
    if (text.length > LIMITS.viewLength) throw new Error(`it is longer than ${LIMITS.viewLength} characters`);
    return { ...link, view: JSON.parse(text) };
  } catch (error) {
    const message = `The link's view could not be read (${messageOf(error)}), so the store's own is shown. The link may have been cut short.`;
    return { ...link, problem: warning("view_invalid", "", message) };
  }
}

/** Leaves ":", "/" and "," as they are, which keeps a link legible and shorter. */
const encode = (text: string) =>
  encodeURIComponent(text)
    .replace(/%(3A|2F|2C)/g, decodeURIComponent)
    .replace(/[()']/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);

/** `address` with the sources in its query and the view in its fragment, which no server limits. */
export function writeLink(address: string, sources: string[], view?: ViewPatch): string {
  const url = new URL(address);
  url.searchParams.delete("source");
  url.searchParams.delete("view");
  url.search = [...sources.map((source) => `source=${encode(source)}`), url.searchParams.toString()]
    .filter(Boolean)
    .join("&");
  url.hash = view && sources.length > 0 ? `view=${encode(JSON.stringify(view))}` : "";
  return url.href;
}
