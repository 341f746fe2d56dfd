const TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = value & 1 ? (value >>> 1) ^ 0x82f63b78 : value >>> 1;
  return value;
});

/** Verifies the trailing checksum, and drops it. */
export function checkCrc32c(bytes: Uint8Array): Uint8Array {
  const body = bytes.subarray(0, -4);
  let crc = 0xffffffff;
  for (let i = 0; i < body.length; i++) crc = TABLE[(crc ^ body[i]!) & 255]! ^ (crc >>> 8);
  if (bytes.length < 4 || ~crc >>> 0 !== new DataView(bytes.buffer, bytes.byteOffset).getUint32(body.length, true)) {
    throw new Error("its CRC-32C checksum does not match");
  }
  return body;
}
