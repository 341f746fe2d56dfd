import { defined, numberOf, objectOf } from "../../base/json";
import { type Problem, warning } from "../../base/problem";
import { bucketUrl } from "../../data/stores/bucket-url";
import { decodeName } from "../../data/stores/path-spelling";
import type { Session } from "../../engine/session/session";
import { sourceInLink, writtenValues } from "../../engine/state/link";
import type { LayerPatch, ViewPatch } from "../../engine/state/view-state";
import type { ForeignLink } from "./foreign-link";
import { landVizarrView, type VizarrView } from "./vizarr-view";

/** Every parameter of either dialect, and our own. */
const KNOWN = new Set(
  `source viewState acquisition model_matrix name opacity colormap channel_axis color visibility contrast_limits
   colors names visibilities axis_labels label anndata roi from view controls`.split(/\s+/),
);

/** vizarr writes its address back decoded, so the query of a signed source spills into its own. */
export function sourcesOf({ search }: URL): string[] {
  const sources: string[] = [];
  let spilling = false;
  for (const pair of search.slice(1).split("&")) {
    const [key = ""] = new URLSearchParams(pair).keys();
    if (key === "source") {
      spilling = pair.includes("?");
      sources.push(sourceInLink(pair.replace(/^[^=]*=?/, "")));
    } else if (KNOWN.has(key)) spilling = false;
    else if (spilling) sources.push(`${sources.pop()}&${pair}`);
  }
  return sources.filter((source) => source.trim() !== "");
}

const areNumbers = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isFinite);

function parseView(text: string): VizarrView | undefined {
  const { zoom, target } = objectOf(JSON.parse(text));
  // deck.gl may give a zoom for each axis.
  const level = numberOf(Array.isArray(zoom) ? zoom[0] : zoom);
  if (level === undefined || Math.abs(level) > 90 || !areNumbers(target) || target.length < 2) return undefined;
  return { target: [target[0]!, target[1]!], scale: 2 ** -level };
}

/** From 16 numbers, row by row. */
function parseMatrix(text: string): LayerPatch["transform"] {
  const m: unknown = JSON.parse(text);
  if (!areNumbers(m) || m.length !== 16 || m[0]! * m[5]! === m[1]! * m[4]!) return undefined;
  return [m[0]!, m[4]!, m[1]!, m[5]!, m[3]!, m[7]!];
}

const parseWhole = (text: string) => (/^-?\d+$/.test(text.trim()) ? Number(text) : undefined);

/** `channel_axis` and `color` apply to an array without OME metadata, and to nothing else. */
function bareArrayPatch({ layers }: Session, channelAxis: number | undefined, color: string | undefined): ViewPatch {
  const patches = layers.map(({ source }): LayerPatch => {
    const root = source.dataset?.root;
    if (root?.kind !== "image" || !root.image.axesFrom) return {};
    const count = root.image.axes.length;
    if (channelAxis === undefined || channelAxis < 0 || channelAxis >= count - 2)
      return color === undefined ? {} : { channels: { 0: { color } } };
    const others = ["x", "y", "z", "t"];
    const axes = Array.from({ length: count - 1 }, (_, i) => others[i] ?? `dim_${i}`).reverse();
    return { axes: axes.toSpliced(channelAxis, 0, "c") };
  });
  return { layers: patches };
}

/** Each is named after its folder. An empty one only keeps the place of a source that has none. */
function labelsOf(addresses: string[]) {
  const named = new Map<string, { source: string; visible: true }>();
  for (const source of addresses.filter(Boolean)) {
    const name = decodeName(source.replace(/\/*\?.*/s, "").replace(/.*\//s, ""));
    named.set(named.has(name) ? `${name} (${named.size + 1})` : name, { source, visible: true });
  }
  return named.size > 0 ? { labels: Object.fromEntries(named) } : {};
}

/** A table of the source itself goes by its name there, which lets it join the source's labels. */
function tablesOf(source: string, address: string | undefined) {
  if (!address) return {};
  const own = `${source.replace(/\/+$/, "")}/tables/`;
  const name = address.startsWith(own) ? decodeName(address.slice(own.length)) : (bucketUrl(address) ?? address);
  return { tables: { unlisted: [name], open: name } };
}

/** Reads the parameters of vizarr and of its BioNGFF fork. */
export function readVizarrLink(url: URL): ForeignLink {
  const problems: Problem[] = [];
  function read<T>(key: string, parse: (text: string) => T | undefined, expected: string): T | undefined {
    const text = url.searchParams.getAll(key).at(-1);
    if (!text) return undefined;
    try {
      const value = parse(text);
      if (value !== undefined) return value;
    } catch {
      // Text that is not JSON is as unusable as JSON of the wrong shape.
    }
    problems.push(warning("link_invalid", key, `The link's ${key} is ignored, because it is not ${expected}.`));
    return undefined;
  }
  const view = read("viewState", parseView, 'of the form {"zoom":0,"target":[x,y]}');
  const transform = read("model_matrix", parseMatrix, "a list of 16 numbers that can be inverted");
  const opacity = read("opacity", numberOf, "a number");
  const channelAxis = read("channel_axis", parseWhole, "a whole number");
  const color = read("color", String, "a colour");
  const id = read("acquisition", parseWhole, "a whole number");
  // vizarr's selector writes -1 for none.
  const acquisition = id === -1 ? undefined : id;

  const sources = sourcesOf(url);
  const [labels, tables] = ["label", "anndata"].map((key) =>
    writtenValues(url, key).map((written) => sourceInLink(written).trim().replace(/\/+$/, "")),
  ) as [string[], string[]];
  const layers = sources.map((source, i) => ({
    ...defined({ transform, opacity, acquisition }),
    ...labelsOf(labels.slice(i, i === sources.length - 1 ? undefined : i + 1)),
    ...tablesOf(source, tables[i]),
  }));
  const landing: ForeignLink["landing"] = [];
  if (channelAxis !== undefined || color) landing.push((session) => bareArrayPatch(session, channelAxis, color));
  if (view) landing.push((session) => landVizarrView(session, view, acquisition, transform));
  return { sources, view: { layers }, problems, landing };
}
