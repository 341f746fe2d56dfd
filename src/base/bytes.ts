export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Gathers a stream. Gives undefined, and cancels the stream, as soon as it passes `limit` bytes. */
export async function collect(
  stream: ReadableStream<Uint8Array>,
  limit: number,
  onProgress?: () => void,
): Promise<Uint8Array | undefined> {
  const reader = stream.getReader();
  const parts: Uint8Array[] = [];
  let length = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    onProgress?.();
    parts.push(part.value);
    length += part.value.length;
    if (length > limit) return reader.cancel().then(() => undefined);
  }
  const whole = new Uint8Array(length);
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Unpacks with the platform's own inflater; undefined past `limit` bytes. */
export function decompress(bytes: Uint8Array, format: CompressionFormat, limit: number) {
  const { readable, writable } = new DecompressionStream(format);
  const writer = writable.getWriter();
  // A failure shows on the reading side too.
  Promise.all([writer.write(bytes as Uint8Array<ArrayBuffer>), writer.close()]).catch(() => {});
  return collect(readable, limit);
}

/** Servers made for single-page sites answer for any absent file with their front page. */
export function isWebPage(bytes: Uint8Array): boolean {
  const first = bytes[0] ?? 0;
  if (first !== 0x3c && first !== 0xef && first !== 0x20 && first !== 0x0a && first !== 0x0d) return false;
  return /^\s*(<\?xml[^>]*>\s*|<!--[^>]*>\s*)*<(!doctype html|html|head|body)/i.test(
    new TextDecoder().decode(bytes.subarray(0, 512)),
  );
}

export const isGzip = (bytes: Uint8Array) => bytes[0] === 0x1f && bytes[1] === 0x8b;
