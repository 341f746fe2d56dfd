import type { Plugin } from "vite";

/** As `docs/reference/limits.md` states. The build lowers syntax for them; APIs and CSS features it cannot lower. */
const TARGETS = ["safari17", "ios17", "firefox115", "chrome120", "edge120"];

const SET_METHODS = "union intersection difference symmetricDifference isSubsetOf isSupersetOf isDisjointFrom";
const ITERATOR_HELPERS = "map filter take drop flatMap reduce toArray forEach some every find";
const each = (owner: string, names: string) => names.split(" ").map((name) => `${owner}.${name}`);

/** What one of those browsers lacks, as paths from the global object. A browser test deletes them all. */
export const MISSING_APIS = [
  ...each("Iterator.prototype", ITERATOR_HELPERS),
  ...each("Set.prototype", SET_METHODS),
  ...each("Map.prototype", "getOrInsert getOrInsertComputed"),
  ...each("String.prototype", "isWellFormed toWellFormed"),
  ...each("DataView.prototype", "getFloat16 setFloat16"),
  ...each("Uint8Array.prototype", "toBase64 toHex setFromBase64"),
  ...each("ArrayBuffer.prototype", "transfer transferToFixedLength resize"),
  ...each("Element.prototype", "checkVisibility currentCSSZoom computedStyleMap moveBefore ariaLabel ariaHidden"),
  ...each("HTMLElement.prototype", "showPopover hidePopover togglePopover"),
  ...each("Uint8Array", "fromBase64 fromHex"),
  ...each("Promise", "withResolvers try"),
  ...each("Math", "f16round sumPrecise"),
  ...["Response.prototype.bytes", "Blob.prototype.bytes", "Document.prototype.startViewTransition"],
  ...["AbortSignal.any", "Object.groupBy", "Map.groupBy", "Array.fromAsync", "URL.parse", "RegExp.escape"],
  ...["Error.isError", "ReadableStream.from", "Intl.Segmenter", "Iterator.from", "scheduler.yield"],
  ...["scheduler.postTask", "Float16Array", "requestIdleCallback", "DisposableStack", "Temporal"],
];

/** Names that other objects have too, so that only the test can tell. */
const AMBIGUOUS = /\.prototype\.(resize|transfer)$/;

function patternOf(api: string): string {
  const [owner, method] = api.split(".prototype.");
  if (!method) return `\\b${api.replace(".", "\\.")}\\b`;
  if (owner === "Iterator") return `\\.(keys|values|entries)\\(\\)\\s*\\.${method}\\(`;
  return /^aria|Zoom$/.test(method) ? `\\.${method}\\b` : `\\.${method}\\(`;
}

const IN_SCRIPT = new RegExp(
  MISSING_APIS.filter((api) => !AMBIGUOUS.test(api))
    .map(patternOf)
    .join("|"),
  "g",
);
const IN_CSS =
  /:has\(|:popover-open|:dir\(|@starting-style|@scope|@property|\b(light-dark|round|anchor)\(|\bsubgrid\b|\b(field-sizing|anchor-name|content-visibility):|\(from |\dr?lh\b/g;

/** Uses that do no harm, by a part of the module's path. Each tests for the API first, unless it says otherwise. */
const HARMLESS: Record<string, string[]> = {
  // Only for a <ViewTransition>, which no panel has.
  "/react-dom/": [".startViewTransition("],
  "/zarrita/": ["Float16Array", ".getFloat16("],
  "/@luma.gl/": ["Float16Array"],
  "/stage/picture-size.": [".currentCSSZoom"],
  // The jq worker supplies it.
  "/jq-wasm/": ["Uint8Array.fromBase64"],
};

/** The features that a module uses and one of the oldest browsers lacks. */
export function tooNewIn(path: string, code: string): string[] {
  const allowed = Object.entries(HARMLESS).flatMap(([part, uses]) => (path.includes(part) ? uses : []));
  const withoutComments = code.replace(/^\s*(\/\/.*|\/\*[\s\S]*?\*\/)/gm, "");
  const found = withoutComments.match(/\.css(\?|$)/.test(path) ? IN_CSS : IN_SCRIPT);
  return [...new Set(found)].filter((use) => !allowed.includes(use));
}

/** Fails the build if any bundled code, ours or a library's, needs a newer browser. */
export function oldestBrowsers(): Plugin {
  return {
    name: "oldest-browsers",
    config: () => ({ build: { target: TARGETS } }),
    generateBundle(_, bundle) {
      const modules = Object.values(bundle).flatMap((chunk) =>
        chunk.type === "chunk" ? Object.entries(chunk.modules) : [],
      );
      // An inline worker is the text of a bundle that has been checked already.
      const uses = modules
        .filter(([path]) => !path.includes("?worker"))
        .flatMap(([path, { code }]) => tooNewIn(path, code ?? "").map((use) => `${use} in ${path}`));
      if (uses.length > 0) this.error(`Not in all of ${TARGETS.join(", ")}:\n${uses.join("\n")}`);
    },
  };
}
