import { decompress, isGzip } from "../../base/bytes";
import { lateModule } from "../../base/late-code";

const loadMembers = lateModule(() => import("./deflate-members"));

const streamOf = (bytes: Uint8Array) => new Blob([bytes as Uint8Array<ArrayBuffer>]).stream();

/** Unpacks gzip or zlib, whichever it is: writers confuse the two names. Stops as soon as `limit` is passed. */
export async function inflate(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  // Browsers refuse trailing bytes and further members, which zlib itself allows.
  const whole = await decompress(bytes, isGzip(bytes) ? "gzip" : "deflate", limit).catch(async () =>
    (await loadMembers()).inflateMembers(bytes, limit),
  );
  if (!whole) throw new Error(`it unpacks to more than ${Math.floor(limit)} bytes`);
  return whole;
}

export async function gzip(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await new Response(streamOf(bytes).pipeThrough(new CompressionStream("gzip"))).arrayBuffer());
}
