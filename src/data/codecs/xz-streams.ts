const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const HEADER_BYTES = 12;
const FOOTER_BYTES = 12;
const INDEX_CHECK_BYTES = 4;
/** By the number in a stream's header: none, CRC-32 and CRC-64. */
const CHECK_BYTES: Record<number, number> = { 0: 0, 1: 4, 4: 8 };
const SHA_256 = 10;
/** An LZMA2 chunk's first byte: from here on it is compressed, and from there on it has new properties. */
const CONTROL = { compressed: 0x80, properties: 0xc0 };

/**
 * Follows xz streams through their blocks to the end, without unpacking them, and throws unless the bytes are whole
 * streams and nothing else. The decoder would ask for ever for input that a damaged size promises.
 */
export function checkXzStreams(bytes: Uint8Array): void {
  let at = 0;
  const next = () => {
    const byte = bytes[at++];
    if (byte === undefined) throw new Error("it is cut short");
    return byte;
  };
  const align = () => {
    at = Math.ceil(at / 4) * 4;
  };
  const skipNumber = () => {
    while (next() > 127);
  };
  const skipChunks = () => {
    for (let control = next(); control !== 0; control = next()) {
      const isCompressed = control >= CONTROL.compressed;
      if (isCompressed) at += 2;
      const length = next() * 256 + next() + 1;
      if (control >= CONTROL.properties) at += 1;
      // liblzma holds a range coder to starting with a zero, and this decoder does not.
      if (isCompressed && bytes[at]) throw new Error("an xz block is damaged");
      at += length;
    }
  };
  do {
    if (MAGIC.some((byte, i) => bytes[at + i] !== byte)) {
      throw new Error(at === 0 ? "it does not start with an xz header" : "other bytes follow its end");
    }
    const check = bytes[at + 7] ?? 0;
    const checkBytes = CHECK_BYTES[check];
    if (check === SHA_256) throw new Error("it has a SHA-256 check, which is not supported; use CRC-64");
    if (checkBytes === undefined) throw new Error("its xz header is damaged");
    at += HEADER_BYTES;
    let blocks = 0;
    for (let headerWords = next(); headerWords !== 0; headerWords = next()) {
      at += 4 * headerWords + 3;
      skipChunks();
      align();
      at += checkBytes;
      blocks++;
    }
    // The index has the number of blocks, and two sizes for each.
    for (let i = 0; i <= 2 * blocks; i++) skipNumber();
    align();
    at += INDEX_CHECK_BYTES + FOOTER_BYTES;
    if (at > bytes.length) throw new Error("it is cut short");
  } while (at < bytes.length);
}
