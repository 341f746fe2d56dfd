// The two steps that LZ4, BloscLZ and Snappy are made of. The caller has checked the bounds.

/** Below this many bytes, a loop is quicker than a call that copies. */
const SHORT_RUN = 48;

export function copyLiterals(out: Uint8Array, filled: number, source: Uint8Array, at: number, length: number): void {
  if (length < SHORT_RUN) for (let i = 0; i < length; i++) out[filled + i] = source[at + i]!;
  else out.set(source.subarray(at, at + length), filled);
}

/** Appends `length` bytes that start `distance` before `filled`. */
export function copyMatch(out: Uint8Array, filled: number, distance: number, length: number): void {
  const end = filled + length;
  if (length < SHORT_RUN) {
    for (let at = filled; at < end; at++) out[at] = out[at - distance]!;
    return;
  }
  // A match may reach into its own output. It then repeats, and each copy doubles what there is to copy from.
  const from = filled - distance;
  for (let at = filled; at < end; ) {
    const count = Math.min(at - from, end - at);
    out.copyWithin(at, from, from + count);
    at += count;
  }
}
