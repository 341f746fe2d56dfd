import { delay, forEachLimited } from "../../../base/concurrency";
import { LIMITS } from "../../../base/limits";
import { Cursor, Malformed } from "./cursor";
import type { Hdf5File } from "./file";
import { denseMessages } from "./fractal-heap";
import { MESSAGE, type ObjectHeader } from "./object-header";

/** To an object of the same file, or to a path in this or another file. */
export type Link = { address: number } | { path: string; file?: string };

export interface Group {
  names(): Promise<string[]>;
  link(name: string): Promise<Link | undefined>;
}

const [HARD, SOFT, EXTERNAL] = [0, 1, 64];
const SOFT_ENTRY = 2;
const PARALLEL_NODES = 32;

export async function openGroup(header: ObjectHeader): Promise<Group> {
  const { file } = header;
  const [table] = header.all(MESSAGE.symbolTable);
  if (table) return symbolTable(file, table.address(), table.address());
  const [info] = header.all(MESSAGE.linkInfo);
  info?.skip(info.skip(1).uint(1) & 1 ? 8 : 0);
  const dense = info ? await denseMessages(file, info, (record) => record.skip(4)) : [];
  const links = new Map([...header.all(MESSAGE.link), ...dense].flatMap(parseLink));
  return { names: async () => [...links.keys()], link: async (name) => links.get(name) };
}

function parseLink(message: Cursor): [string, Link][] {
  const flags = message.skip(1).uint(1);
  const type = flags & 8 ? message.uint(1) : HARD;
  message.skip((flags & 4 ? 8 : 0) + (flags & 16 ? 1 : 0));
  const name = message.text(message.uint(1 << (flags & 3)));
  if (type === HARD) return [[name, { address: message.address() }]];
  const value = message.take(message.uint(2));
  const decoder = new TextDecoder();
  if (type === SOFT) return [[name, { path: decoder.decode(value) }]];
  const [file = "", path = ""] = decoder.decode(value.subarray(1)).split("\0");
  return type === EXTERNAL ? [[name, { file, path }]] : [];
}

/** The original kind of group: a B-tree sorted by name, so one link costs a few nodes however many there are. */
async function symbolTable(file: Hdf5File, tree: number, heapAddress: number): Promise<Group> {
  const { address: A, length: L } = file.widths;
  const header = (await file.read(heapAddress, 8 + 2 * L + A)).expect("HEAP").skip(4);
  const heapBytes = header.length();
  const { bytes: heap } = await file.read(header.skip(L).address(), heapBytes);
  const textAt = (offset: number) => new Cursor(heap, file.widths).skip(offset).text(heap.length - offset);

  /** Each child with the last name in it. */
  async function branch(address: number) {
    const start = (await file.read(address, 8)).expect("TREE").skip(1);
    const [level, count] = [start.uint(1), start.uint(2)];
    const body = await file.read(address + 8 + 2 * A + L, count * (A + L));
    return { level, children: Array.from({ length: count }, () => ({ address: body.address(), last: body.length() })) };
  }

  async function leaf(address: number): Promise<[string, Link][]> {
    const count = (await file.read(address, 8)).expect("SNOD").skip(2).uint(2);
    const body = await file.read(address + 8, count * (L + A + 24));
    return Array.from({ length: count }, () => {
      const [name, target, kind] = [textAt(body.length()), body.address(), body.uint(4)];
      const scratch = body.skip(4).part(16);
      return [name, kind === SOFT_ENTRY ? { path: textAt(scratch.uint(4)) } : { address: target }];
    });
  }

  return {
    async link(name) {
      const wanted = new TextEncoder().encode(`${name}\0`);
      const reaches = ({ last }: { last: number }) => {
        const at = wanted.findIndex((byte, i) => byte !== heap[last + i]);
        return at < 0 || wanted[at]! < heap[last + at]!;
      };
      for (let [address, above] = [tree, Number.POSITIVE_INFINITY]; ; ) {
        const { level, children } = await branch(address);
        if (level >= above) throw new Malformed("a group's index runs in a circle");
        const child = children.find(reaches);
        if (!child) return undefined;
        if (level === 0) return new Map(await leaf(child.address)).get(name);
        [address, above] = [child.address, level];
      }
    },
    async names() {
      const [seen, names] = [new Set([tree]), [] as string[]];
      for (let nodes = [{ address: tree, isLeaf: false }]; nodes.length > 0; ) {
        const below: typeof nodes = [];
        await forEachLimited(nodes, PARALLEL_NODES, async ({ address, isLeaf }, i) => {
          if (i >= 256 && i % 256 < PARALLEL_NODES) await delay(0);
          if (names.length > LIMITS.groupMembers)
            throw file.unsupported(`a group of more than ${LIMITS.groupMembers} members`);
          if (isLeaf) return void names.push(...(await leaf(address)).map(([name]) => name));
          const { level, children } = await branch(address);
          for (const child of children) {
            if (seen.has(child.address)) throw new Malformed("a group's index runs in a circle");
            seen.add(child.address);
            below.push({ address: child.address, isLeaf: level === 0 });
          }
        });
        nodes = below;
      }
      return names;
    },
  };
}
