import { absentChunk } from "../../model/block";
import type { Reader } from "../../model/dataset";
import type { ArrayInfo, Chunk } from "../../model/image";
import { damagedChunk } from "../codecs/damaged";
import { decodeChunk } from "../codecs/decode";

export type ChunkReader = (reader: Reader, path: string, array: ArrayInfo, coords: number[]) => Promise<Chunk>;

/** Fetches and decodes a chunk on this thread, for scripts and the indexer. The viewer decodes in workers. */
export async function readChunk(
  reader: Reader,
  path: string,
  array: ArrayInfo,
  coords: number[],
  signal?: AbortSignal,
): Promise<Chunk> {
  const bytes = await reader.chunk(path, array, coords, signal);
  if (!bytes) return absentChunk(array);
  try {
    return await decodeChunk(bytes, array.encoding);
  } catch (error) {
    throw damagedChunk(reader.chunkPath(path, array, coords), error);
  }
}
