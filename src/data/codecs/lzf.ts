/** h5py's LZF: runs of literal bytes, and copies of what came before. */
export function decodeLzf(bytes: Uint8Array, limit: number): Uint8Array {
  const out = new Uint8Array(Math.floor(limit));
  let [at, length] = [0, 0];
  while (at < bytes.length) {
    const control = bytes[at++]!;
    if (control < 32) {
      for (let i = 0; i <= control; i++) out[length++] = bytes[at++]!;
    } else {
      const count = (control >> 5) + (control >> 5 === 7 ? bytes[at++]! : 0) + 2;
      let from = length - ((control & 31) << 8) - bytes[at++]! - 1;
      if (from < 0) throw new Error("it refers to bytes before its start");
      for (let i = 0; i < count; i++) out[length++] = out[from++]!;
    }
    if (at > bytes.length) throw new Error("it is cut short");
    if (length > out.length) throw new Error("it unpacks to more than a chunk holds");
  }
  return out.subarray(0, length);
}
