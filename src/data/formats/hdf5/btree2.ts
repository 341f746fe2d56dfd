import { LIMITS } from "../../../base/limits";
import { bytesFor, type Cursor, Malformed, NONE } from "./cursor";
import type { Hdf5File } from "./file";

interface Pointer {
  address: number;
  count: number;
  depth: number;
}

/** Signature, version, type and checksum. */
const NODE_OVERHEAD = 10;
const DEEPEST = 16;

/** A version 2 B-tree, whose records mean something only to its user. */
export interface Btree2 {
  all(): Promise<Cursor[]>;
  /** `compare` is negative for a record before the wanted one, and 0 for it. */
  find(compare: (record: Cursor) => number): Promise<Cursor | undefined>;
}

export async function openBtree2(file: Hdf5File, address: number): Promise<Btree2> {
  const header = (await file.read(address, 40)).expect("BTHD").skip(2);
  const [nodeBytes, recordBytes, depth] = [header.uint(4), header.uint(2), header.uint(2)];
  const root: Pointer = { address: header.skip(2).address(), count: header.uint(2), depth };
  if (depth > DEEPEST || recordBytes === 0) throw new Malformed("an index has an impossible header");

  // A pointer's counts are as wide as the most that could lie below it needs.
  let most = Math.floor((nodeBytes - NODE_OVERHEAD) / recordBytes);
  const countBytes = bytesFor(most);
  const totalBytes = [0];
  for (let level = 1; level <= depth; level++) {
    const pointerBytes = file.widths.address + countBytes + totalBytes[level - 1]!;
    const own = Math.floor((nodeBytes - NODE_OVERHEAD - pointerBytes) / (recordBytes + pointerBytes));
    most = (own + 1) * most + own;
    totalBytes.push(bytesFor(most));
  }

  async function readNode({ address, count, depth }: Pointer) {
    if (address === NONE) return { records: [], children: [] };
    const node = (await file.read(address, nodeBytes)).expect(depth ? "BTIN" : "BTLF").skip(2);
    const list = node.part(count * recordBytes);
    const records = Array.from({ length: count }, () => list.part(recordBytes));
    const children = Array.from({ length: depth ? count + 1 : 0 }, (): Pointer => {
      const child = { address: node.address(), count: node.uint(countBytes), depth: depth - 1 };
      node.skip(totalBytes[depth - 1]!);
      return child;
    });
    return { records, children };
  }

  return {
    async all() {
      let found: Cursor[] = [];
      for (let level = [root]; level.length > 0; ) {
        if (level.reduce((sum, { count }) => sum + count + 1, found.length) > 2 * LIMITS.groupMembers) {
          throw file.unsupported(`a group or object with more than ${LIMITS.groupMembers} members`);
        }
        const nodes = await Promise.all(level.map(readNode));
        found = found.concat(nodes.flatMap(({ records }) => records));
        level = nodes.flatMap(({ children }) => children);
      }
      return found;
    },
    async find(compare) {
      for (let pointer: Pointer | undefined = root; pointer; ) {
        const { records, children } = await readNode(pointer);
        let [low, high] = [0, records.length];
        while (low < high) {
          const middle = (low + high) >> 1;
          const record = records[middle]!;
          const order = compare(record);
          record.at = 0;
          if (order === 0) return record;
          if (order < 0) low = middle + 1;
          else high = middle;
        }
        pointer = children[low];
      }
      return undefined;
    },
  };
}
