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
  for (let byte = 0; byte < width; byte++) {
    for (let i = 0; i < count; i++) plain[i * width + byte] = bytes[byte * count + i]!;
  }
  plain.set(bytes.subarray(count * width), count * width);
}
