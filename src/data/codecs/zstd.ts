import { lateWebAssembly } from "../../base/late-code";
import { measureZstd } from "./zstd-frames";

/** The library is WebAssembly, and is fetched and compiled on first use. */
export const loadZstd = lateWebAssembly("Zstandard", async () => (await import("./zstd-library")).ready);

export async function decodeZstd(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const { least, most } = measureZstd(bytes);
  if (least > limit) throw new Error("it unpacks to more than a chunk holds");
  if (most === 0) throw new Error("it holds nothing");
  const room = Math.min(most, Math.floor(limit));
  const plain = (await loadZstd()).decode(bytes, room);
  // The library's error codes are negative lengths, which its wrapper turns into an empty result.
  if (plain.length === 0 || plain.length > room) throw new Error("a Zstandard block or checksum is damaged");
  return plain;
}
