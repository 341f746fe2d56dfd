import { ProblemError } from "../../../base/problem";
import { product } from "../../../model/image";
import { toSamples } from "../../codecs/samples";
import { describeArray, type StoredArray } from "../conventions/container";
import { btree1Index, type ChunkIndex, modernIndex } from "./chunk-index";
import { type Cursor, Malformed, NONE } from "./cursor";
import { type Dataspace, type Datatype, parseDataspace, parseDatatype } from "./datatype";
import type { Hdf5File } from "./file";
import { parseFilters } from "./filters";
import { MESSAGE, type ObjectHeader } from "./object-header";
import { framed, inRuns, NO_FILTERS, type Storage } from "./storage";

const [COMPACT, CONTIGUOUS, CHUNKED] = [0, 1, 2];
const BYTE: Datatype = { kind: "number", type: "uint8", bigEndian: false, bytes: 1 };

/** Undefined for what is not a dataset. */
export async function readShapeAndType(header: ObjectHeader) {
  const [space, type] = await Promise.all([header.find(MESSAGE.dataspace), header.find(MESSAGE.datatype)]);
  return space && type && { space: parseDataspace(space), type: parseDatatype(type) };
}

export async function openArray(header: ObjectHeader, path: string, asCharacters = false): Promise<StoredArray> {
  const { file } = header;
  const [described, layout] = await Promise.all([readShapeAndType(header), header.find(MESSAGE.layout)]);
  if (!described || !layout) throw new Malformed(`"${path}" lacks the description of a dataset`);
  const { space } = described;
  const isCharacter = asCharacters && described.type.kind === "text" && described.type.bytes === 1;
  const type = isCharacter ? BYTE : described.type;
  if (type.kind !== "number") {
    const message = `Dataset "${path}" holds ${type.kind === "other" ? type.name : type.kind === "array" ? "array" : "text"} values; only integers and floats can be shown.`;
    throw new ProblemError("unsupported_data_type", path, message);
  }
  if (header.all(MESSAGE.externalData).length > 0) throw file.unsupported(`external raw storage for "${path}"`, path);
  const [filters, fill] = await Promise.all([header.find(MESSAGE.filters), fillBytes(header)]);
  const { chunkShape, read } = parseLayout(file, layout, space, type.bytes, path);
  const compressors = filters ? parseFilters(filters, type.bytes, path) : [];
  const info = describeArray(
    path,
    space.shape,
    { type: type.type, shape: chunkShape, bigEndian: type.bigEndian, compressors, framing: "hdf5" },
    fill?.length === type.bytes ? toSamples(fill.slice(), type.type, type.bigEndian)[0] : undefined,
  );
  return { info, chunk: (coords, signal) => file.explained(() => read(coords, signal)) };
}

async function fillBytes(header: ObjectHeader): Promise<Uint8Array | undefined> {
  const message = await header.find(MESSAGE.fill);
  const isSet = message && (message.uint(1) < 3 ? message.skip(2).uint(1) : message.uint(1) & 0x20);
  const value = isSet ? message : await header.find(MESSAGE.oldFill);
  return value?.take(Math.min(value.uint(4), value.left));
}

function parseLayout(file: Hdf5File, layout: Cursor, space: Dataspace, width: number, path: string): Storage {
  const version = layout.uint(1);
  const oldRank = version < 3 ? layout.uint(1) : 0;
  const kind = layout.uint(1);
  layout.skip(version < 3 ? 5 : 0);
  if (kind === COMPACT) {
    const data = layout.take(version < 3 ? layout.skip(4 * oldRank).uint(4) : layout.uint(2));
    if (data.length < product(space.shape) * width) throw new Malformed(`"${path}" has less data than its shape says`);
    return inRuns(space.shape, width, async (at, length) => data.subarray(at, at + length));
  }
  if (kind === CONTIGUOUS) {
    const address = layout.address();
    return inRuns(space.shape, width, async (at, length, signal) =>
      address === NONE ? undefined : file.samples(address + at, length, signal),
    );
  }
  if (kind !== CHUNKED) throw file.unsupported(`a virtual dataset for "${path}"`, path);

  const flags = version > 3 ? layout.uint(1) : 0;
  const rank = oldRank || layout.uint(1);
  const [root, sizeBytes] = version > 3 ? [NONE, layout.uint(1)] : [layout.address(), 4];
  // The last size is a sample's.
  const chunkShape = Array.from({ length: rank }, () => layout.uint(sizeBytes)).slice(0, -1);
  if (chunkShape.length !== space.shape.length || chunkShape.includes(0)) {
    throw new Malformed(`the chunks of "${path}" do not fit its shape`);
  }
  const grid = { chunkShape, chunkBytes: product(chunkShape) * width, largest: space.largest };
  const find: ChunkIndex = version > 3 ? modernIndex(file, layout, flags, grid) : btree1Index(file, root, grid);
  return {
    chunkShape,
    async read(coords, signal) {
      const chunk = await find(coords);
      signal?.throwIfAborted();
      if (!chunk) return undefined;
      if (chunk.bytes > 2 * grid.chunkBytes + 2 ** 20) throw new Malformed("a chunk has an impossible size");
      const rawEdge = flags & 1 && coords.some((index, axis) => (index + 1) * chunkShape[axis]! > space.shape[axis]!);
      return framed(await file.samples(chunk.address, chunk.bytes, signal), rawEdge ? NO_FILTERS : chunk.mask);
    },
  };
}
