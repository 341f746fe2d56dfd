import { isObject, type JsonObject, listOf, objectOf, textOf } from "../../base/json";
import { LIMITS } from "../../base/limits";
import { messageOf, type Problem, ProblemError, warning } from "../../base/problem";
import { decodeText } from "../../base/text";
import type { HttpOptions } from "../../data/stores/http-options";
import { HttpStore } from "../../data/stores/http-store";
import { decodeName } from "../../data/stores/path-spelling";
import { parseSourceUrl } from "../../data/stores/source";
import { plainSource } from "../../data/stores/source-forms";
import type { LayerPatch } from "../../engine/state/view-state";
import type { ForeignLink } from "./foreign-link";
import { landNeuroglancerView } from "./neuroglancer-view";

/** Older links quote with ' and write _ for a comma. */
function parseUrlSafeJson(text: string): unknown {
  const mend = (token: string) => {
    if (token[0] === '"') return token;
    if (token[0] !== "'") return ",";
    return `"${token.slice(1, -1).replace(/\\.|"/gs, (mark) => (mark === "\\'" ? "'" : mark === '"' ? '\\"' : mark))}"`;
  };
  return JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[_&]/gs, mend));
}

async function readState(fragment: string, http: HttpOptions): Promise<JsonObject> {
  const text = decodeName(fragment);
  try {
    if (text.length > LIMITS.viewLength) throw new Error(`it is longer than ${LIMITS.viewLength} characters`);
    if (!/^[\w+-]+:\/\//.test(text)) return objectOf(parseUrlSafeJson(text));
    const file = new HttpStore(parseSourceUrl(text), http);
    const bytes = await file.get("", { maxBytes: LIMITS.viewLength });
    if (!bytes) throw new Error(`there is no ${file.location}`);
    return objectOf(JSON.parse(decodeText(bytes)));
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    const message = `The Neuroglancer link could not be read (${messageOf(error)}). It may have been cut short.`;
    throw new ProblemError("link_invalid", "", message);
  }
}

/** Older states keep their layers by name. */
function layersOf({ layers }: JsonObject): JsonObject[] {
  const all = isObject(layers) ? Object.entries(layers).map(([name, layer]) => ({ name, ...objectOf(layer) })) : layers;
  return listOf(all)
    .map(objectOf)
    .filter(({ type = "auto", archived }) => !archived && ["image", "segmentation", "auto"].includes(String(type)));
}

/** Reads what follows "#!": a viewer's state, or the address of one. */
export async function readNeuroglancerLink(fragment: string, http: HttpOptions): Promise<ForeignLink> {
  const state = await readState(fragment, http);
  const problems: Problem[] = [];
  const found = new Map<string, LayerPatch>();
  for (const layer of layersOf(state)) {
    for (const entry of [layer.source].flat()) {
      const address = textOf(isObject(entry) ? entry.url : entry);
      if (!address) continue;
      try {
        const source = plainSource(address);
        // Neuroglancer needs a layer for each channel of an image; one of ours shows them all.
        found.set(source, { visible: found.get(source)?.visible || layer.visible !== false });
        if (objectOf(objectOf(entry).transform).matrix) {
          const message = `The link moves ${source} by a matrix, which is not carried over: it lies where its metadata puts it.`;
          problems.push(warning("link_transform_ignored", source, message));
        }
      } catch (error) {
        problems.push(warning("link_layer_skipped", address, `A layer of the link is left out: ${messageOf(error)}`));
      }
    }
  }
  if (found.size === 0) {
    const message = `The Neuroglancer link has no Zarr or N5 layer to show. ${problems[0]?.message ?? ""}`;
    throw new ProblemError("link_invalid", "", message.trim());
  }
  if (found.size > LIMITS.layers)
    throw new ProblemError(
      "limit_exceeded",
      "",
      `The Neuroglancer link has more than ${LIMITS.layers} sources. Remove some.`,
    );
  return {
    sources: [...found.keys()],
    view: { layers: [...found.values()] },
    problems,
    landing: [(session) => landNeuroglancerView(session, state)],
  };
}
