import { inflateSync } from "fflate";
import { decompress, isGzip, viewOf } from "../../base/bytes";
import { crc32 } from "../../base/crc";
import { adler32 } from "./checksums";

const [HAS_CRC, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];

function gzipHeaderBytes(member: Uint8Array): number {
  const flags = member[3] ?? 0;
  let at = 10;
  if (flags & HAS_EXTRA) at += 2 + (member[at] ?? 0) + 256 * (member[at + 1] ?? 0);
  for (const text of [HAS_NAME, HAS_COMMENT]) if (flags & text) at = member.indexOf(0, at) + 1 || member.length;
  return at + (flags & HAS_CRC ? 2 : 0);
}

/**
 * Where the member at the start of `bytes` ends; undefined if it unpacks to more than `room` holds. The library neither
 * checks a stream nor says where it ended, so the checksum of what came out is sought.
 */
function measureMember(bytes: Uint8Array, gzip: boolean, room: Uint8Array): number | undefined {
  const start = gzip ? gzipHeaderBytes(bytes) : 2;
  if (start >= bytes.length) throw new Error("it is cut short");
  let plain: Uint8Array;
  try {
    plain = inflateSync(bytes.subarray(start), { out: room });
  } catch (cause) {
    throw new Error("a deflate block is damaged or cut short", { cause });
  }
  if (plain.length === room.length) return undefined;
  const view = viewOf(bytes);
  const checksum = gzip ? crc32(plain) : adler32(plain);
  const trailerBytes = gzip ? 8 : 4;
  // No deflate stream is shorter than two bytes.
  for (let at = start + 2; at + trailerBytes <= bytes.length; at++) {
    const isTrailer = view.getUint32(at, gzip) === checksum && (!gzip || view.getUint32(at + 4, true) === plain.length);
    if (isTrailer) return at + trailerBytes;
  }
  throw new Error("its checksum does not match");
}

/** Unpacks gzip of several members, and gzip or zlib with bytes after its end; undefined past `limit` bytes. */
export async function inflateMembers(bytes: Uint8Array, limit: number): Promise<Uint8Array | undefined> {
  const out = new Uint8Array(Math.floor(limit) + 1);
  const gzip = isGzip(bytes);
  let rest = bytes;
  let length = 0;
  do {
    const end = measureMember(rest, gzip, out.subarray(length));
    if (end === undefined) return undefined;
    // The platform's zlib has the last word on each member, since it also checks headers and code tables.
    const part = await decompress(rest.subarray(0, end), gzip ? "gzip" : "deflate", limit - length).catch((cause) => {
      throw new Error("a deflate block or header is damaged", { cause });
    });
    if (!part) return undefined;
    out.set(part, length);
    length += part.length;
    rest = rest.subarray(end);
  } while (gzip && isGzip(rest));
  return out.subarray(0, length);
}
