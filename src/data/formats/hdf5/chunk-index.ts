// Finds one chunk in any of HDF5's six kinds of index, reading only the nodes on the way to it.
import { offsetOf } from "../../../model/block";
import { stridesOf } from "../../../model/image";
import { openBtree2 } from "./btree2";
import { type Cursor, Malformed, NONE } from "./cursor";
import { extensibleArrayEntry, fixedArrayEntry } from "./entry-arrays";
import type { Hdf5File } from "./file";

export interface StoredChunk {
  address: number;
  bytes: number;
  /** A set bit is a filter that was skipped. */
  mask: number;
}

export type ChunkIndex = (coords: number[]) => Promise<StoredChunk | undefined>;

export interface Grid {
  chunkShape: number[];
  chunkBytes: number;
  /** The dataset's largest shape, by which chunks are numbered. */
  largest: number[];
}

const [SINGLE, IMPLICIT, FIXED_ARRAY, EXTENSIBLE_ARRAY, BTREE2] = [1, 2, 3, 4, 5];

/** Compares the 8-byte numbers at `key` with `wanted`, slowest axis first. */
function compareKey(key: Cursor, wanted: number[]): number {
  for (const value of wanted) {
    const difference = key.uint(8) - value;
    if (difference !== 0) return difference;
  }
  return 0;
}

export function btree1Index(file: Hdf5File, root: number, { chunkShape }: Grid): ChunkIndex {
  const A = file.widths.address;
  const keyBytes = 8 + 8 * (chunkShape.length + 1);
  const [headBytes, entryBytes] = [8 + 2 * A, keyBytes + A];
  return async (coords) => {
    const wanted = coords.map((index, axis) => index * chunkShape[axis]!);
    for (let [address, above] = [root, Number.POSITIVE_INFINITY]; address !== NONE; ) {
      // Nodes nearly always have room for 64 entries. Asking for them at once saves a round trip.
      let node = (await file.read(address, headBytes + 64 * entryBytes)).expect("TREE").skip(1);
      const [level, count] = [node.uint(1), node.uint(2)];
      if (level >= above) throw new Malformed("a chunk index runs in a circle");
      if (count > 64) node = await file.read(address, headBytes + count * entryBytes);
      const entry = (i: number) => {
        node.at = 0;
        return node.skip(headBytes + i * entryBytes).part(entryBytes);
      };
      let [low, high] = [0, count];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (compareKey(entry(middle).skip(8), wanted) <= 0) low = middle + 1;
        else high = middle;
      }
      if (low === 0) return undefined;
      [address, above] = [
        entry(low - 1)
          .skip(keyBytes)
          .address(),
        level,
      ];
      if (level > 0) continue;
      const key = entry(low - 1);
      const [bytes, mask] = [key.uint(4), key.uint(4)];
      return compareKey(key, wanted) === 0 ? { address, bytes, mask } : undefined;
    }
    return undefined;
  };
}

/** The indexes of HDF5 1.10. `layout` is at the byte that says which. */
export function modernIndex(file: Hdf5File, layout: Cursor, flags: number, grid: Grid): ChunkIndex {
  const { chunkShape, chunkBytes, largest } = grid;
  const kind = layout.uint(1);
  if (kind < SINGLE || kind > BTREE2) throw file.unsupported(`chunk index type ${kind}`);
  const single = kind === SINGLE && flags & 2 ? { bytes: layout.length(), mask: layout.uint(4) } : undefined;
  const address = layout.skip([0, 0, 0, 1, 5, 6][kind]!).address();
  if (address === NONE) return async () => undefined;
  const plain = (at: number) => ({ address: at, bytes: chunkBytes, mask: 0 });
  /** An address, and for a filtered chunk its size and mask, before `after` bytes of something else. */
  const chunkOf = (entry: Cursor | undefined, after = 0) => {
    const at = entry?.address() ?? NONE;
    if (!entry || at === NONE) return undefined;
    return entry.left > after
      ? { address: at, bytes: entry.uint(entry.left - after - 4), mask: entry.uint(4) }
      : plain(at);
  };
  // The one axis that may grow counts as the slowest.
  const axes = chunkShape.map((_, axis) => axis);
  const order = [...axes.filter((axis) => largest[axis] === NONE), ...axes.filter((axis) => largest[axis] !== NONE)];
  const strides = stridesOf(
    largest.map((size, axis) => Math.ceil(size / chunkShape[axis]!)),
    order,
  );
  const keyBytes = 8 * chunkShape.length;
  return async (coords) => {
    const number = offsetOf(coords, strides);
    if (kind === SINGLE) return { ...plain(address), ...single };
    if (kind === IMPLICIT) return plain(address + number * chunkBytes);
    if (kind === FIXED_ARRAY) return chunkOf(await fixedArrayEntry(file, address, number));
    if (kind === EXTENSIBLE_ARRAY) return chunkOf(await extensibleArrayEntry(file, address, number));
    const tree = await openBtree2(file, address);
    return chunkOf(await tree.find((record) => compareKey(record.skip(record.left - keyBytes), coords)), keyBytes);
  };
}
