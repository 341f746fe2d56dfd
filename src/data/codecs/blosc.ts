// Blosc's container. The JavaScript build of C-Blosc drops the library's error code and hands back whatever was in its
// memory, so the container is read here, with the library's checks, and only its streams go to other decoders.

import { isGzip, viewOf } from "../../base/bytes";
import { lateModule } from "../../base/late-code";
import { inflate } from "./deflate";
import { unpackLz4Block } from "./lz4";
import { unshuffleBitsInto, unshuffleInto } from "./shuffle";
import { decodeZstd } from "./zstd";

const HEADER_BYTES = 16;
const FORMAT_VERSION = 2;
const STREAM_VERSION = 1;
const FLAGS = { byteShuffle: 1, stored: 2, bitShuffle: 4, reserved: 8, unsplit: 16 };
/** A block is packed as one stream for each byte of an element, if elements are this narrow and this many. */
const SPLIT = { widest: 16, fewest: 128 };

/** Fills `out` exactly, or fails. */
type Unpack = (out: Uint8Array, stream: Uint8Array) => void | Promise<void>;

const loadBloscLz = lateModule(() => import("./blosclz"));
const loadSnappy = lateModule(() => import("./snappy"));

/** By the number in the header's flags. */
const UNPACKERS: Unpack[] = [
  async (out, stream) => (await loadBloscLz()).unpackBloscLz(out, stream),
  unpackLz4Block,
  async (out, stream) => (await loadSnappy()).unpackSnappy(out, stream),
  async (out, stream) => {
    if (isGzip(stream)) throw new Error("a block is not zlib");
    setExactly(out, await inflate(stream, out.length));
  },
  async (out, stream) => setExactly(out, await decodeZstd(stream, out.length)),
];

function setExactly(out: Uint8Array, plain: Uint8Array): void {
  if (plain.length !== out.length) throw new Error(`a block has ${plain.length} bytes instead of ${out.length}`);
  out.set(plain);
}

interface Header {
  flags: number;
  /** Of an element, in bytes. */
  width: number;
  plainBytes: number;
  blockBytes: number;
  storedBytes: number;
}

function readHeader(bytes: Uint8Array, limit: number): Header {
  if (bytes.length < HEADER_BYTES || bytes[0] !== FORMAT_VERSION) {
    throw new Error("it does not start with a Blosc header");
  }
  const view = viewOf(bytes);
  const flags = view.getUint8(2);
  const width = view.getUint8(3);
  const plainBytes = view.getUint32(4, true);
  const blockBytes = view.getUint32(8, true);
  const storedBytes = view.getUint32(12, true);
  if (storedBytes > bytes.length) throw new Error(`it is cut short: ${bytes.length} of ${storedBytes} bytes are there`);
  if (plainBytes > limit) throw new Error(`it unpacks to ${plainBytes} bytes, more than a chunk holds`);
  const isSound =
    flags & FLAGS.stored
      ? storedBytes === HEADER_BYTES + plainBytes
      : bytes[1] === STREAM_VERSION && storedBytes >= HEADER_BYTES + 4 * Math.ceil(plainBytes / blockBytes);
  if (!isSound || flags & FLAGS.reserved || width === 0 || blockBytes === 0 || blockBytes > plainBytes) {
    throw new Error("its Blosc header is damaged");
  }
  return { flags, width, plainBytes, blockBytes, storedBytes };
}

function unshufflerOf({ flags, width }: Header) {
  if (flags & FLAGS.byteShuffle && width > 1) return unshuffleInto;
  return flags & FLAGS.bitShuffle ? unshuffleBitsInto : undefined;
}

export async function decodeBlosc(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const header = readHeader(bytes, limit);
  const { flags, width, plainBytes, blockBytes, storedBytes } = header;
  if (flags & FLAGS.stored) return bytes.slice(HEADER_BYTES, storedBytes);
  const unpack = UNPACKERS[flags >> 5];
  if (!unpack) throw new Error(`it names compressor number ${flags >> 5}, which Blosc does not have`);
  const splits = !(flags & FLAGS.unsplit) && width <= SPLIT.widest && blockBytes / width >= SPLIT.fewest;
  if (splits && blockBytes % width !== 0) throw new Error("its blocks are not made of whole elements");

  const view = viewOf(bytes);
  const within = (at: number, length: number) => {
    if (at + length > storedBytes) throw new Error("a block lies past its end");
    return at;
  };
  const out = new Uint8Array(plainBytes);
  const unshuffle = unshufflerOf(header);
  const shuffled = unshuffle && new Uint8Array(blockBytes);
  for (let index = 0; index * blockBytes < plainBytes; index++) {
    const target = out.subarray(index * blockBytes, (index + 1) * blockBytes);
    const block = shuffled?.subarray(0, target.length) ?? target;
    const streamBytes = splits && block.length === blockBytes ? blockBytes / width : block.length;
    let at = view.getUint32(HEADER_BYTES + 4 * index, true);
    for (let filled = 0; filled < block.length; filled += streamBytes) {
      const length = view.getUint32(within(at, 4), true);
      const stream = bytes.subarray(within(at + 4, length), at + 4 + length);
      // A stream that would not shrink is stored as it is.
      if (length === streamBytes) block.set(stream, filled);
      else await unpack(block.subarray(filled, filled + streamBytes), stream);
      at += 4 + length;
    }
    unshuffle?.(target, block, width);
  }
  return out;
}
