import { isHdf5, SUPERBLOCK_OFFSETS } from "./container-files";
import type { ReadOptions, Store } from "./store";

const SIGNATURE_BYTES = 8;
/** One read covers the usual user blocks, such as MATLAB's. */
const FIRST_BYTES = 4096 + SIGNATURE_BYTES;

/** A zip may hold an HDF5 file at any offset. */
export const isZip = (start: Uint8Array) => start[0] === 0x50 && start[1] === 0x4b && start[2] === 3 && start[3] === 4;

/** Whether the file at `key` is HDF5, whatever its name. */
export async function holdsHdf5(store: Store, key: string, options?: ReadOptions): Promise<boolean> {
  const start = await store.getRange(key, { offset: 0, length: FIRST_BYTES }, options);
  if (!start || isZip(start)) return false;
  if (SUPERBLOCK_OFFSETS.some((offset) => isHdf5(start.subarray(offset)))) return true;
  if (start.length < FIRST_BYTES) return false;
  for (const offset of SUPERBLOCK_OFFSETS.filter((at) => at >= FIRST_BYTES)) {
    const bytes = await store.getRange(key, { offset, length: SIGNATURE_BYTES }, options);
    if (!bytes?.length) return false;
    if (isHdf5(bytes)) return true;
  }
  return false;
}
