/** Undoes the shuffle of HDF5 and numcodecs, which stores the first byte of every element, then the second, and so on. */
export function unshuffle(bytes: Uint8Array, width: number): Uint8Array {
  if (width <= 1 || width > bytes.length) return bytes;
  if (!Number.isInteger(width)) throw new Error(`${width} is not a size of elements`);
  const plain = new Uint8Array(bytes.length);
  unshuffleInto(plain, bytes, width);
  return plain;
}

/** Bytes past the last whole element were never shuffled. */
export function unshuffleInto(plain: Uint8Array, bytes: Uint8Array, width: number): void {
  const count = Math.floor(bytes.length / width);
  if (width === 2 && plain.byteOffset % 2 === 0) interleavePairs(plain, bytes, count);
  else if (width === 4 && plain.byteOffset % 4 === 0) interleaveFours(plain, bytes, count);
  else {
    for (let byte = 0; byte < width; byte++) {
      for (let i = 0; i < count; i++) plain[i * width + byte] = bytes[byte * count + i]!;
    }
  }
  plain.set(bytes.subarray(count * width), count * width);
}

/** Most images are 16-bit, and writing whole elements takes half the time. */
function interleavePairs(plain: Uint8Array, bytes: Uint8Array, count: number): void {
  const words = new Uint16Array(plain.buffer, plain.byteOffset, count);
  for (let i = 0; i < count; i++) words[i] = bytes[i]! | (bytes[count + i]! << 8);
}

function interleaveFours(plain: Uint8Array, bytes: Uint8Array, count: number): void {
  const words = new Int32Array(plain.buffer, plain.byteOffset, count);
  for (let i = 0; i < count; i++) words[i] = gatherFour(bytes, i, count);
}

const gatherFour = (bytes: Uint8Array, at: number, step: number) =>
  bytes[at]! | (bytes[at + step]! << 8) | (bytes[at + 2 * step]! << 16) | (bytes[at + 3 * step]! << 24);

/** Transposes each of the two squares of 4 × 4 bits in four bytes. */
function transposeSquares(word: number): number {
  const ones = (word ^ (word >>> 7)) & 0x00aa00aa;
  const swapped = word ^ ones ^ (ones << 7);
  const twos = (swapped ^ (swapped >>> 14)) & 0x0000cccc;
  return swapped ^ twos ^ (twos << 14);
}

/**
 * Undoes Blosc's bit shuffle, which stores the first bit of every element, then the second, and so on. It leaves a
 * block as it is unless its elements are a multiple of eight.
 */
export function unshuffleBitsInto(plain: Uint8Array, bytes: Uint8Array, width: number): void {
  const count = Math.floor(bytes.length / width);
  const shuffledBytes = count % 8 === 0 ? count * width : 0;
  const rowBytes = count >> 3;
  for (let byte = 0; byte * count < shuffledBytes; byte++) {
    for (let column = 0; column < rowBytes; column++) {
      // One byte from each of eight rows is a square of bits, whose transpose is one byte of each of eight elements.
      const from = byte * count + column;
      const upper = transposeSquares(gatherFour(bytes, from, rowBytes));
      const lower = transposeSquares(gatherFour(bytes, from + 4 * rowBytes, rowBytes));
      const crossing = (upper ^ (lower << 4)) & 0xf0f0f0f0;
      const to = 8 * column * width + byte;
      scatterFour(plain, to, width, upper ^ crossing);
      scatterFour(plain, to + 4 * width, width, lower ^ (crossing >>> 4));
    }
  }
  plain.set(bytes.subarray(shuffledBytes), shuffledBytes);
}

function scatterFour(plain: Uint8Array, at: number, step: number, word: number): void {
  plain[at] = word;
  plain[at + step] = word >> 8;
  plain[at + 2 * step] = word >> 16;
  plain[at + 3 * step] = word >> 24;
}
