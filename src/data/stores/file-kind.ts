import { isHdf5, SUPERBLOCK_OFFSETS } from "./container-files";
import { isZip } from "./hdf5-content";

export type FileKind = "zip" | "hdf5" | "references" | "tiff";

/** Covers HDF5's usual user blocks, and the first keys of a reference file. */
export const KIND_BYTES = 4096 + 8;

/** Version 1's own keys, or the key of any Zarr document. */
const REFERENCE_KEY = /"(refs|templates|gen|([^"]*\/)?(\.zgroup|\.zarray|\.zattrs|zarr\.json))"\s*:\s*["[{]/;

/** What a file is, by its first bytes. */
export function kindOfFile(start: Uint8Array): FileKind | undefined {
  if (isZip(start)) return "zip";
  if (SUPERBLOCK_OFFSETS.some((offset) => isHdf5(start.subarray(offset)))) return "hdf5";
  const text = new TextDecoder().decode(start);
  if (/^(II[*+]\0|MM\0[*+])/.test(text)) return "tiff";
  return /^\s*\{/.test(text) && REFERENCE_KEY.test(text) ? "references" : undefined;
}
