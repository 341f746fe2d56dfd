// HDF5's scale-offset filter: each value less the chunk's minimum, in as few bits as the chunk's range needs.
import { viewOf } from "../../base/bytes";

const HEADER_BYTES = 21;
/** The header says how wide the chunk's minimum is, and HDF5 always writes it so. */
const MINIMUM_BYTES = 8;
const [DECIMAL_SCALING, FLOAT_CLASS] = [0, 1];

/** `values` are the filter's parameters as the file has them. Gives samples in the dataset's byte order. */
export function decodeScaleOffset(bytes: Uint8Array, values: number[], limit: number): Uint8Array {
  const [scaling, factor = 0, count = 0, kind, width = 0, , bigEndian, hasFill, fillLow = 0, fillHigh = 0] = values;
  if (![1, 2, 4, 8].includes(width) || count * width > limit) throw new Error("its parameters do not fit the chunk");
  if (scaling !== DECIMAL_SCALING && factor === width * 8) return bytes;
  if (bytes.length < HEADER_BYTES) throw new Error("it is cut short");
  const header = viewOf(bytes);
  const bits = header.getUint32(0, true);
  if (bits > width * 8) throw new Error("it states more bits than its type has");
  if (header.getUint8(4) < MINIMUM_BYTES) throw new Error("its header is damaged");
  if (HEADER_BYTES + Math.ceil((count * bits) / 8) > bytes.length) throw new Error("it is cut short");
  const out = new Uint8Array(count * width);
  if (bits === width * 8) out.set(bytes.subarray(HEADER_BYTES, HEADER_BYTES + out.length));
  else {
    const fill = new Uint8Array(Uint32Array.of(fillLow, fillHigh).buffer, 0, width);
    const write = writerOf(viewOf(out), header, width, kind === FLOAT_CLASS ? factor | 0 : undefined);
    let position = 0;
    const take = (wanted: number) => {
      let value = 0;
      for (let left = wanted; left > 0; ) {
        const free = 8 - (position % 8);
        const taken = Math.min(free, left);
        const byte = bytes[HEADER_BYTES + Math.floor(position / 8)]!;
        value = value * (1 << taken) + ((byte >> (free - taken)) & ((1 << taken) - 1));
        position += taken;
        left -= taken;
      }
      return value;
    };
    const [highBits, lowBits] = [Math.max(0, bits - 32), Math.min(bits, 32)];
    const [highOnes, lowOnes] = [2 ** highBits - 1, 2 ** lowBits - 1];
    for (let at = 0; at < out.length; at += width) {
      const high = take(highBits);
      const low = take(lowBits);
      if (hasFill && high === highOnes && low === lowOnes) out.set(fill, at);
      else write(at, high, low);
    }
  }
  if (bigEndian) for (let at = 0; at < out.length; at += width) out.subarray(at, at + width).reverse();
  return out;
}

type Write = (at: number, high: number, low: number) => void;

/** Floats were multiplied by ten to the power of `decimals`. Integers wrap, so their sign does not matter. */
function writerOf(out: DataView, header: DataView, width: number, decimals: number | undefined): Write {
  if (decimals !== undefined && width === 4) {
    const [least, scale] = [header.getFloat32(5, true), Math.fround(10 ** decimals)];
    return (at, _, low) => out.setFloat32(at, Math.fround(Math.fround(low) / scale) + least, true);
  }
  if (decimals !== undefined) {
    const least = header.getFloat64(5, true);
    return (at, high, low) => out.setFloat64(at, (high * 2 ** 32 + low) / 10 ** decimals + least, true);
  }
  const [least, wide] = [header.getUint32(5, true), header.getBigUint64(5, true)];
  if (width === 1) return (at, _, low) => out.setUint8(at, low + least);
  if (width === 2) return (at, _, low) => out.setUint16(at, low + least, true);
  if (width === 4) return (at, _, low) => out.setUint32(at, low + least, true);
  return (at, high, low) => out.setBigUint64(at, (BigInt(high) << 32n) + BigInt(low) + wide, true);
}
