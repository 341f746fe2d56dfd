/** Undoes numcodecs' shuffle, which stores the first byte of every element, then the second, and so on. */
export function unshuffle(bytes: Uint8Array, width: number): Uint8Array {
  if (width <= 1) return bytes;
  const count = bytes.length / width;
  if (!Number.isInteger(width) || !Number.isInteger(count) || count === 0) {
    throw new Error(`it is not made of ${width}-byte elements`);
  }
  const plain = new Uint8Array(bytes.length);
  unshuffleInto(plain, bytes, width);
  return plain;
}

/** Bytes past the last whole element were never shuffled. */
export function unshuffleInto(plain: Uint8Array, bytes: Uint8Array, width: number): void {
  const count = Math.floor(bytes.length / width);
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < count; i++) plain[i * width + byte] = bytes[byte * count + i]!;
  }
  plain.set(bytes.subarray(count * width), count * width);
}
