import { isObject, listOf, objectOf, textOf } from "../base/json";
import { messageOf, ProblemError } from "../base/problem";
import type { Example } from "../ui/host";
import { matchesOrigin, ORIGIN_PATTERN } from "./origins";

/** What `config.json` beside the site sets. */
export interface SiteConfig {
  title: string;
  /** Undefined leaves the sample. */
  examples?: Example[];
  /** Besides the site's own. */
  dataOrigins: string[];
  /** Pages that may call the viewer in a frame, besides those of the site's own origin. */
  embedOrigins: string[];
  /** Why the file could not be used. */
  fault?: string;
}

const DEFAULTS: SiteConfig = { title: "Zarrscope", dataOrigins: ["*"], embedOrigins: [] };
const KEYS = ["title", "examples", "dataOrigins", "embedOrigins"];
const PATIENCE_MS = 30_000;

function parseConfig(json: unknown): SiteConfig {
  if (!isObject(json)) throw new Error("it is not a JSON object");
  // A misspelt limit must not pass for none.
  const unknown = Object.keys(json).find((key) => !KEYS.includes(key));
  if (unknown) throw new Error(`"${unknown}" is not one of ${KEYS.join(", ")}`);
  const origins = (key: "dataOrigins" | "embedOrigins"): string[] => {
    const list = json[key] ?? DEFAULTS[key];
    if (Array.isArray(list) && list.every((one) => typeof one === "string" && ORIGIN_PATTERN.test(one))) return list;
    throw new Error(`${key} is not a list of origins such as "https://example.org"`);
  };
  const examples = listOf(json.examples).map((entry): Example => {
    const { source, name, description, view } = objectOf(entry);
    if (typeof source !== "string") throw new Error("an example has no source");
    return { source, name: textOf(name) ?? source, description: textOf(description) ?? "", view };
  });
  return {
    title: textOf(json.title) || DEFAULTS.title,
    ...(Array.isArray(json.examples) && { examples }),
    dataOrigins: origins("dataOrigins"),
    embedOrigins: origins("embedOrigins"),
  };
}

/** The browser then holds every request to the list, and so also redirects, which a script cannot see. */
function enforce(origins: string[]): void {
  if (origins.includes("*")) return;
  const content = `connect-src 'self' data: blob: ${origins.map((one) => one.replace(/\/$/, "")).join(" ")}`;
  document.head.append(
    Object.assign(document.createElement("meta"), { httpEquiv: "Content-Security-Policy", content }),
  );
}

async function fetchConfig(): Promise<SiteConfig> {
  const response = await fetch("config.json", { signal: AbortSignal.timeout(PATIENCE_MS) });
  const text = await response.text();
  // Buckets say 403 for an absent file, and single-page hosts answer with the page.
  if ([403, 404, 410].includes(response.status) || (response.ok && /^\s*</.test(text))) return DEFAULTS;
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return parseConfig(JSON.parse(text));
}

/** index.html has asked for the file already, alongside this script. One that cannot be used allows nothing. */
export async function loadSiteConfig(): Promise<SiteConfig> {
  const config = await fetchConfig().catch((error) => ({
    ...DEFAULTS,
    dataOrigins: [],
    fault: `This site's config.json cannot be used (${messageOf(error)}), so no data is read from other sites. Reload the page, or tell whoever runs it.`,
  }));
  enforce(config.dataOrigins);
  return config;
}

export function checkOrigin({ dataOrigins, fault }: SiteConfig, { origin }: URL): void {
  if (origin === location.origin || matchesOrigin(dataOrigins, origin)) return;
  const allowed = [location.origin, ...dataOrigins].join(", ");
  const message = `This site shows data only from ${allowed}, not from ${origin}. Ask whoever runs it to allow that origin.`;
  throw new ProblemError(fault ? "config_invalid" : "origin_not_allowed", "", fault ?? message);
}
