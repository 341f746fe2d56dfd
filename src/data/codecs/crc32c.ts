import { viewOf } from "../../base/bytes";
import { crc32c } from "../../base/crc";

/** Verifies the trailing checksum, and drops it. */
export function checkCrc32c(bytes: Uint8Array): Uint8Array {
  const body = bytes.subarray(0, -4);
  if (bytes.length < 4 || crc32c(body) !== viewOf(bytes).getUint32(body.length, true)) {
    throw new Error("its CRC-32C checksum does not match");
  }
  return body;
}
