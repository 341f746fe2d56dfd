// The pages on which web servers list a folder, in HTML or JSON.
import { objectOf } from "../../base/json";
import { decodeEntities } from "./markup-entities";
import { decodeName } from "./path-spelling";

export interface PageEntry {
  name: string;
  /** The name as the server spells it in an address. */
  segment: string;
  isFolder: boolean;
}

const isName = (name: string) => name !== "" && name !== "." && name !== ".." && !name.includes("/");

/** nginx gives `{name, type}`, Caddy `{name, is_dir}`, and `zarrscope view` names with a slash after a folder's. */
function jsonEntries(text: string): PageEntry[] | undefined {
  let items: unknown[];
  try {
    items = JSON.parse(text);
  } catch {
    return undefined;
  }
  const entries: PageEntry[] = [];
  for (const item of items) {
    const { name: written, type, is_dir } = typeof item === "string" ? { name: item, is_dir: false } : objectOf(item);
    const isKnown = typeof is_dir === "boolean" || type === "directory" || type === "file" || type === "other";
    if (typeof written !== "string" || !isKnown) return undefined;
    const name = written.replace(/\/$/, "").replace(/\p{Cs}/gu, "\ufffd");
    const isFolder = written.endsWith("/") || is_dir === true || type === "directory";
    if (isName(name)) entries.push({ name, segment: encodeURIComponent(name), isFolder });
  }
  return entries;
}

const squeezed = (text: string) => text.replace(/\s+/g, " ").trim();
const textOf = (html: string) => squeezed(decodeEntities(html.replace(/<[^<>]*>/g, " ").replaceAll("&nbsp;", " ")));

/** Any page may link to something below its own address. A listing says that it is one, or is named after its folder. */
function isListing(html: string, folder: URL): boolean {
  if (/<input\b[^<>]*type=["']?password/i.test(html)) return false;
  const title = textOf(/<title[^<>]*>([^<]*)/i.exec(html)?.[1] ?? "");
  const name = squeezed(decodeName(folder.pathname.split("/").at(-2) ?? ""));
  return /^(index of|directory listing|[./]$)/i.test(title) || (name !== "" && `/${title}/`.includes(`/${name}/`));
}

/** Apache and nginx cut a long name short with "..>", Python marks a symbolic link with "@", and Caddy may add a size. */
function showsName(label: string, name: string): boolean {
  const shown = label.replace(/\ufffd*\.\.>$/, "");
  return shown === label ? label.startsWith(squeezed(name)) : squeezed(name).startsWith(shown.trim());
}

function htmlEntries(page: string, folder: URL): PageEntry[] | undefined {
  const html = page.replace(/<!--.*?(-->|$)|<script\b.*?(<\/script>|$)/gis, "");
  if (!isListing(html, folder)) return undefined;
  const above = decodeName(folder.pathname);
  const entries: PageEntry[] = [];
  for (const rest of html.split(/<a(?=\s)/i).slice(1)) {
    const [, attributes = "", content = ""] = /^((?:"[^"]*"|'[^']*'|[^"'>])*)>(.*)/s.exec(rest) ?? [];
    const [, double, single, bare] = /\shref\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+))/i.exec(attributes) ?? [];
    const href = decodeEntities(double ?? single ?? bare ?? "");
    if (!URL.canParse(href, folder.href)) continue;
    const { origin, pathname } = new URL(href, folder);
    const [, parent = "", segment = "", slash] = /^(.*\/)([^/]+)(\/?)$/.exec(pathname) ?? [];
    const name = decodeName(segment);
    if (origin !== folder.origin || decodeName(parent) !== above || !isName(name)) continue;
    if (showsName(textOf(content.split(/<\/a>/i)[0]!), name)) entries.push({ name, segment, isFolder: slash === "/" });
  }
  return entries;
}

/** What the page at `folder`, whose path ends in a slash, lists directly inside it. Undefined if it is no listing. */
export function parseFolderPage(text: string, folder: URL): PageEntry[] | undefined {
  const entries = /^\s*\[/.test(text) ? jsonEntries(text) : htmlEntries(text, folder);
  return entries && [...new Map(entries.map((entry) => [entry.name, entry])).values()];
}
