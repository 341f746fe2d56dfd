// HDF5's fixed and extensible arrays, which list chunks by number. An entry that was never written is undefined.
import { type Cursor, Malformed, NONE } from "./cursor";
import type { Hdf5File } from "./file";

const CHECKSUM_BYTES = 4;

async function isBitSet(file: Hdf5File, bitmap: number, bit: number): Promise<boolean> {
  return ((await file.read(bitmap + Math.floor(bit / 8), 1)).uint(1) & (0x80 >> (bit % 8))) !== 0;
}

/** Each page ends in a checksum. */
const pagedOffset = (index: number, perPage: number, entryBytes: number) =>
  index * entryBytes + Math.floor(index / perPage) * CHECKSUM_BYTES;

const entryAt = async (file: Hdf5File, address: number, bytes: number) => (await file.read(address, bytes)).part(bytes);

export async function fixedArrayEntry(file: Hdf5File, address: number, index: number): Promise<Cursor | undefined> {
  const header = (await file.read(address, 24)).expect("FAHD").skip(2);
  const [entryBytes, perPage, count, block] = [header.uint(1), 2 ** header.uint(1), header.length(), header.address()];
  if (block === NONE || index >= count) return undefined;
  const body = block + 6 + file.widths.address;
  if (count <= perPage) return entryAt(file, body + index * entryBytes, entryBytes);
  if (!(await isBitSet(file, body, Math.floor(index / perPage)))) return undefined;
  const pages = body + Math.ceil(Math.ceil(count / perPage) / 8) + CHECKSUM_BYTES;
  return entryAt(file, pages + pagedOffset(index, perPage, entryBytes), entryBytes);
}

export async function extensibleArrayEntry(
  file: Hdf5File,
  address: number,
  index: number,
): Promise<Cursor | undefined> {
  const { address: A, length: L } = file.widths;
  const header = (await file.read(address, 12 + 6 * L + A)).expect("EAHD").skip(2);
  const [entryBytes, offsetBytes, inline] = [header.uint(1), Math.ceil(header.uint(1) / 8), header.uint(1)];
  const [fewestEntries, fewestBlocks, perPage] = [header.uint(1), header.uint(1), 2 ** header.uint(1)];
  const top = header.skip(6 * L).address();
  if (fewestEntries === 0 || fewestBlocks === 0 || !Number.isSafeInteger(index)) {
    throw new Malformed("a chunk index has an impossible header");
  }
  if (top === NONE) return undefined;
  if (index < inline) return entryAt(file, top + 6 + A + index * entryBytes, entryBytes);

  // Tiers double by turns in how many blocks they have and in how large those are.
  let [tier, blocks, perBlock, rest, blocksBefore] = [0, 1, fewestEntries, index - inline, 0];
  while (rest >= blocks * perBlock) {
    rest -= blocks * perBlock;
    blocksBefore += blocks;
    if (tier++ % 2 === 0) perBlock *= 2;
    else blocks *= 2;
  }
  const [nth, within] = [Math.floor(rest / perBlock), rest % perBlock];
  const pointer = async (list: number, i: number) => (await file.read(list + i * A, A)).address();
  const [pointers, directTiers] = [top + 6 + A + inline * entryBytes, 2 * Math.log2(fewestBlocks)];
  const [prefix, pages] = [6 + A + offsetBytes, perBlock > perPage ? perBlock / perPage : 0];
  let block: number;
  if (tier < directTiers) block = await pointer(pointers, blocksBefore + nth);
  else {
    const table = await pointer(pointers, 2 * (fewestBlocks - 1) + tier - directTiers);
    if (table === NONE) return undefined;
    if (pages && !(await isBitSet(file, table + prefix, nth * pages + Math.floor(within / perPage)))) return undefined;
    block = await pointer(table + prefix + blocks * Math.ceil(pages / 8), nth);
  }
  if (block === NONE) return undefined;
  const offset = pages ? CHECKSUM_BYTES + pagedOffset(within, perPage, entryBytes) : within * entryBytes;
  return entryAt(file, block + prefix + offset, entryBytes);
}
