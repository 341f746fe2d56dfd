// Where groups with many links, and objects with many or large attributes, keep them.
import { delay } from "../../../base/concurrency";
import { openBtree2 } from "./btree2";
import { bytesFor, type Cursor, Malformed, NONE } from "./cursor";
import type { Hdf5File } from "./file";

const [MANAGED, HUGE] = [0, 1];
/** Objects read before the page gets a turn. */
const BATCH = 1000;

async function openHeap(file: Hdf5File, address: number): Promise<(id: Cursor) => Promise<Cursor>> {
  const { address: A, length: L } = file.widths;
  const header = (await file.read(address, 160)).expect("FRHP").skip(3);
  if (header.uint(2) > 0) throw file.unsupported("compressed groups");
  const largestManaged = header.skip(1).uint(4);
  const hugeIndex = header.skip(L).address();
  const width = header.skip(9 * L + A).uint(2);
  const [firstSize, largestDirect, offsetBytes] = [header.length(), header.length(), Math.ceil(header.uint(2) / 8)];
  const [root, rootRows] = [header.skip(2).address(), header.uint(2)];
  if (width < 1 || firstSize < 1 || largestDirect < firstSize || offsetBytes > 8) {
    throw new Malformed("a heap has an impossible header");
  }
  const lengthBytes = Math.min(Math.ceil(Math.log2(largestDirect) / 8), bytesFor(largestManaged));

  /** Blocks lie in rows of `width`. From the third row on each row's are twice as large, and the largest are tables again. */
  async function locate(table: number, offset: number, depth: number): Promise<number> {
    if (depth > 16) throw new Malformed("a heap has no end");
    let [row, size, rest] = [0, firstSize, offset];
    while (rest >= size * width) {
      rest -= size * width;
      if (row++ > 0) size *= 2;
    }
    const entry = 5 + A + offsetBytes + (row * width + Math.floor(rest / size)) * A;
    const block = (await file.read(table, entry + A))
      .expect("FHIB")
      .skip(entry - 4)
      .address();
    if (block === NONE) throw new Malformed("a heap lacks a block");
    return size > largestDirect ? locate(block, rest % size, depth + 1) : block + (rest % size);
  }

  return async (id) => {
    const first = id.uint(1);
    const kind = (first >> 4) & 3;
    if (kind === MANAGED) {
      const [offset, length] = [id.uint(offsetBytes), id.uint(lengthBytes)];
      return file.read(rootRows === 0 ? root + offset : await locate(root, offset, 0), length);
    }
    if (kind !== HUGE) return id.part((first & 15) + 1);
    if (id.left >= A + L) return file.read(id.address(), id.length());
    const wanted = id.uint(Math.min(id.left, 8));
    const record = await (await openBtree2(file, hugeIndex)).find((entry) => entry.skip(A + L).length() - wanted);
    if (!record) throw new Malformed("a heap lacks an object");
    return file.read(record.address(), record.length());
  };
}

/** The messages in a heap. `info` is at the addresses of the heap and of its index, from whose records `idOf` cuts an ID. */
export async function denseMessages(file: Hdf5File, info: Cursor, idOf: (record: Cursor) => Cursor): Promise<Cursor[]> {
  const [heap, index] = [info.address(), info.address()];
  if (heap === NONE) return [];
  const [read, records] = await Promise.all([openHeap(file, heap), openBtree2(file, index).then((tree) => tree.all())]);
  const messages: Cursor[] = [];
  for (let at = 0; at < records.length; at += BATCH) {
    if (at > 0) await delay(0);
    messages.push(...(await Promise.all(records.slice(at, at + BATCH).map(async (record) => read(idOf(record))))));
  }
  return messages;
}
