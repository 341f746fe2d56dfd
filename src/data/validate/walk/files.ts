import { delay } from "../../../base/concurrency";
import type { Gate } from "../../../base/gate";
import { isObject, type JsonObject, nestsDeeper, parseJson, parseLenientJson } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { messageOf } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";

export interface MetadataFile {
  /** Undefined if not even a lenient reading gives an object. */
  json: JsonObject | undefined;
  /** Why it is not strict JSON. Completes "The file …". */
  flaw?: string;
  /** Kept only where there is no `json` to show. */
  text?: string;
}

/** "unknown" is a file that may well be there, but must not be asked for. */
export type Files = (key: string, optional: boolean) => Promise<MetadataFile | "absent" | "unknown">;

/** Characters of text kept so that equal files are parsed and checked once. */
const SHARED_TEXT = 32 * 2 ** 20;
/** How long a check of loaded files may hold the page. */
const SLICE_MS = 8;

function parse(text: string): MetadataFile {
  let json: unknown;
  let flaw: string | undefined;
  try {
    json = parseJson(text);
  } catch (error) {
    flaw = `is not valid JSON (${messageOf(error)})`;
    try {
      json = parseLenientJson(text);
      flaw = "holds comments, trailing commas, NaN or Infinity, which JSON forbids";
    } catch {
      return { json: undefined, flaw, text };
    }
  }
  if (!isObject(json)) return { json: undefined, flaw: "does not hold a JSON object", text };
  if (nestsDeeper(json, LIMITS.metadataDepth)) {
    return { json: undefined, flaw: `nests more than ${LIMITS.metadataDepth} levels deep`, text };
  }
  return { json, ...(flaw && { flaw }) };
}

/** The real files, never a consolidated copy. */
export function storedFiles(store: Store, gate: Gate, signal?: AbortSignal): Files {
  const byText = new Map<string, MetadataFile>();
  let kept = 0;
  return async (key, optional) => {
    const bytes = await gate
      .run(() => {
        signal?.throwIfAborted();
        // Asking a disk for the size first doubles the cost of a small file.
        const limit = /^https?:|\.(zip|ozx)\b/i.test(store.location) && { maxBytes: LIMITS.metadataBytes };
        return store.get(key, { signal, optional, ...limit });
      })
      // Buckets that forbid listing answer 403 for what is not there.
      .catch(absentIfRefused);
    if (!bytes) return "absent";
    if (bytes.length > LIMITS.metadataBytes) return { json: undefined, flaw: "is too large to be metadata" };
    const text = decodeText(bytes);
    const known = byText.get(text);
    if (known) return known;
    const file = parse(text);
    kept += text.length;
    if (kept <= SHARED_TEXT) byText.set(text, file);
    return file;
  };
}

/** What a reader has loaded anyway. */
export function loadedFiles(loaded: (key: string) => JsonObject | undefined): Files {
  let sliceStart = performance.now();
  let pause: Promise<void> | undefined;
  return async (key) => {
    if (performance.now() - sliceStart > SLICE_MS) {
      pause ??= delay(0).then(() => {
        [pause, sliceStart] = [undefined, performance.now()];
      });
      await pause;
    }
    const json = loaded(key);
    return json ? { json } : "unknown";
  };
}
