import { inflateSync } from "fflate";
import { viewOf } from "../model/bytes";
import { crc32 } from "../model/crc";
import { adler32 } from "./checksums";
import { isGzip } from "./deflate";

const [HAS_CRC, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];

function gzipHeaderBytes(member: Uint8Array): number {
  const flags = member[3] ?? 0;
  let at = 10;
  if (flags & HAS_EXTRA) at += 2 + viewOf(member).getUint16(at, true);
  for (const text of [HAS_NAME, HAS_COMMENT]) if (flags & text) at = member.indexOf(0, at) + 1 || member.length;
  return at + (flags & HAS_CRC ? 2 : 0);
}

/**
 * Unpacks gzip of several members, and gzip or zlib with bytes after its end; undefined past `limit` bytes.
 * The library neither checks a stream nor says where it ended. Finding the checksum of what came out does both.
 */
export function inflateMembers(bytes: Uint8Array, limit: number): Uint8Array | undefined {
  const out = new Uint8Array(Math.floor(limit) + 1);
  const gzip = isGzip(bytes);
  let [rest, length] = [bytes, 0];
  do {
    rest = rest.subarray(gzip ? gzipHeaderBytes(rest) : 2);
    if (rest.length === 0) throw new Error("it is cut short");
    const part = inflateSync(rest, { out: out.subarray(length) });
    length += part.length;
    if (length > limit) return undefined;
    const [view, checksum, trailerBytes] = [viewOf(rest), gzip ? crc32(part) : adler32(part), gzip ? 8 : 4];
    const isTrailer = (at: number) =>
      view.getUint32(at, gzip) === checksum && (!gzip || view.getUint32(at + 4, true) === part.length);
    // No deflate stream is shorter than two bytes.
    let end = 2;
    while (end + trailerBytes <= rest.length && !isTrailer(end)) end++;
    if (end + trailerBytes > rest.length) throw new Error("its checksum does not match");
    rest = rest.subarray(end + trailerBytes);
  } while (gzip && isGzip(rest));
  return out.subarray(0, length);
}
