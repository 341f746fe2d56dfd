import { cached } from "../../../base/cache";
import { type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { ProblemError, type Report } from "../../../base/problem";
import { isStoredType } from "../../../model/dtype";
import type { ArrayInfo, CodecStep } from "../../../model/image";
import type { CodecName } from "../../codecs/decode";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";
import { type Container, describeArray, missingArray } from "../conventions/container";
import { listFolders } from "../conventions/listing";
import { StoredDocuments } from "../zarr/documents";
import { RefusedChunks } from "../zarr/refused-chunks";

/** By the names that writers use, the step that undoes each. */
const COMPRESSIONS = new Map(
  Object.entries<CodecName>({
    gzip: "gzip",
    zlib: "zlib",
    bzip2: "bz2",
    bz2: "bz2",
    xz: "lzma",
    lzma: "lzma",
    lz4: "java-lz4",
    blosc: "blosc",
    zstd: "zstd",
    zstandard: "zstd",
  }),
);

function sizes(attributes: JsonObject, key: string, least: number, path: string, rank?: number): number[] {
  const list = attributes[key];
  const fits = Array.isArray(list) && list.length <= LIMITS.axes && list.length === (rank ?? list.length);
  if (fits && list.every((size) => Number.isSafeInteger(size) && size >= least)) return list.toReversed();
  const message = `Dataset "${path}": ${key} must give a whole number of at least ${least} for each of up to ${LIMITS.axes} axes. Mend its attributes.json.`;
  throw new ProblemError("array_metadata_invalid", path, message, { location: key });
}

function compressorsOf({ compression, compressionType }: JsonObject, path: string): CodecStep[] {
  const { type, id } = objectOf(compression);
  const stated = (textOf(type ?? id ?? compression) ?? textOf(compressionType) ?? "raw").toLowerCase();
  const name = COMPRESSIONS.get(stated);
  if (name || stated === "raw") return name ? [{ name, configuration: {} }] : [];
  const message = `Dataset "${path}" uses the compression "${stated}", which is not supported. Write it with gzip, blosc, zstd, lz4, bzip2, xz or none.`;
  throw new ProblemError("unknown_codec", path, message);
}

function parseDataset(attributes: JsonObject, shape: number[], path: string): ArrayInfo {
  const type = String(attributes.dataType).toLowerCase();
  if (!isStoredType(type) || attributes.isLabelMultiset) {
    const what = attributes.isLabelMultiset ? "label multisets" : `the data type "${type}"`;
    throw new ProblemError(
      "unsupported_data_type",
      path,
      `Dataset "${path}" has ${what}; only integers and floats can be shown.`,
    );
  }
  const blockShape = sizes(attributes, "blockSize", 1, path, shape.length);
  const compressors = compressorsOf(attributes, path);
  return describeArray(path, shape, { type, shape: blockShape, bigEndian: true, compressors, framing: "n5" });
}

export function openN5(
  store: Store,
  { signal, report = () => {} }: { signal?: AbortSignal; report?: Report },
): Container {
  const documents = new StoredDocuments(store);
  const chunkName = (path: string, coords: number[]) => joinPath(path, ...coords.toReversed().map(String));
  /** BigStitcher gives a setup, which is a group, all the attributes of a dataset. */
  async function isSetup(path: string, { downsamplingFactors }: JsonObject): Promise<boolean> {
    const isNamed = /(^|\/)setup\d+$/.test(path);
    const listsLevels = Array.isArray(listOf(downsamplingFactors)[0]);
    if (isNamed === listsLevels) return isNamed;
    if (listsLevels && path !== "") return false;
    const listed = await listFolders(store, path);
    return listed?.some((name) => name.startsWith("timepoint")) ?? Boolean(await node(joinPath(path, "timepoint0/s0")));
  }
  const node: Container["node"] = cached(async (path: string) => {
    const key = joinPath(path, "attributes.json");
    const attributes = await documents.read(key, { signal, optional: true }).catch(absentIfRefused);
    // BigDataViewer's setups have a `dataType` too.
    if (!attributes?.dimensions || !attributes.dataType) return attributes && { attributes };
    if (await isSetup(path, attributes)) return { attributes };
    return {
      attributes,
      shape: sizes(attributes, "dimensions", 0, path),
      dataType: String(attributes.dataType).toLowerCase(),
    };
  });
  const refusals = new RefusedChunks(report);
  const block = (key: string, signal?: AbortSignal) => refusals.orAbsent(key, store.get(key, { signal }));
  return {
    format: "n5",
    node,
    children: cached((path: string) => listFolders(store, path)),
    array: cached(async (path: string) => {
      const found = await node(path);
      if (!found?.shape) throw missingArray(path);
      return {
        info: parseDataset(found.attributes, found.shape, path),
        chunk: (coords: number[], signal?: AbortSignal) => block(chunkName(path, coords), signal),
      };
    }),
    chunkName,
  };
}
