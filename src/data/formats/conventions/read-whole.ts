import { absentChunk, readBox } from "../../../model/block";
import type { TypedArray } from "../../../model/dtype";
import type { Chunk } from "../../../model/image";
import { damagedChunk } from "../../codecs/damaged";
import { decodeChunk } from "../../codecs/decode";
import type { Container, StoredArray } from "./container";

/** Decodes on this thread. `name` is the chunk's, for a message. */
export function decoded(bytes: Uint8Array, { info }: StoredArray, name: string): Promise<Chunk> {
  return decodeChunk(bytes, info.encoding).catch((error) => Promise.reject(damagedChunk(name, error)));
}

/** All samples of an array that holds metadata. The caller checks that it is small. */
export function readWhole(container: Container, path: string, array: StoredArray): Promise<TypedArray> {
  const { info } = array;
  const origin = info.shape.map(() => 0);
  return readBox(info, origin, info.shape, async (coords) => {
    const bytes = await array.chunk(coords);
    return bytes ? decoded(bytes, array, container.chunkName(path, coords)) : absentChunk(info);
  });
}
