// Zarr v3's rule for what a reader does not know: it refuses the node, unless the writer said that it need not.
import { type JsonObject, objectOf, textOf } from "../../../base/json";
import { ProblemError } from "../../../base/problem";

const KNOWN_FIELDS = new Set([
  "zarr_format",
  "node_type",
  "attributes",
  "consolidated_metadata",
  "shape",
  "data_type",
  "chunk_grid",
  "chunk_key_encoding",
  "fill_value",
  "codecs",
  "storage_transformers",
  "dimension_names",
]);

export const mayIgnore = (extension: unknown) => objectOf(extension).must_understand === false;

/** An extension is its name alone, or an object with a name. */
export const extensionName = (extension: unknown) => textOf(extension) ?? textOf(objectOf(extension).name) ?? "";

export interface UnknownExtension {
  name: string;
  location: string;
}

/** The fields of a `zarr.json`, and the entries of its `extensions`, that must be understood and are not. */
export function unknownExtensions(document: JsonObject): UnknownExtension[] {
  return Object.entries(document).flatMap(([field, value]) => {
    if (KNOWN_FIELDS.has(field) || value === null || mayIgnore(value)) return [];
    if (field !== "extensions" || !Array.isArray(value)) return [{ name: field, location: field }];
    return value.flatMap((extension, index) =>
      mayIgnore(extension) ? [] : [{ name: extensionName(extension), location: `extensions.${index}` }],
    );
  });
}

/** The reason to refuse a `zarr.json`, if there is one. */
export function extensionRefusal(document: JsonObject, path: string): ProblemError | undefined {
  const unknown = unknownExtensions(document);
  const [first] = unknown;
  if (!first) return undefined;
  const kind = "shape" in document ? "array" : "group";
  const node = path ? `The ${kind} "${path}"` : `The ${kind}`;
  const names = unknown.slice(0, 5).map(({ name }) => `"${name}"`);
  const message = `${node} uses the Zarr extension ${names.join(" and ")}, which is not supported and may change what its data means. If it is safe to ignore, mark it "must_understand": false, or move it into the attributes.`;
  return new ProblemError("unknown_extension", path, message, { location: first.location });
}
