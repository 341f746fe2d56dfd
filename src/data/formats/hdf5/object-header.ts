import { Cursor, Malformed } from "./cursor";
import type { Hdf5File } from "./file";

export const MESSAGE = {
  dataspace: 1,
  linkInfo: 2,
  datatype: 3,
  oldFill: 4,
  fill: 5,
  link: 6,
  externalData: 7,
  layout: 8,
  filters: 11,
  attribute: 12,
  continuation: 16,
  symbolTable: 17,
  attributeInfo: 21,
} as const;

interface Message {
  type: number;
  shared: boolean;
  bytes: Uint8Array;
}

const MOST_BLOCKS = 4096;

/** The messages that describe a group, a dataset or a named type. */
export class ObjectHeader {
  readonly file: Hdf5File;
  readonly address: number;
  readonly #messages: Message[];

  constructor(file: Hdf5File, address: number, messages: Message[]) {
    this.file = file;
    this.address = address;
    this.#messages = messages;
  }

  /** Those that are written in the header itself. */
  all(type: number): Cursor[] {
    const own = this.#messages.filter((message) => message.type === type && !message.shared);
    return own.map(({ bytes }) => new Cursor(bytes, this.file.widths));
  }

  async find(type: number): Promise<Cursor | undefined> {
    const message = this.#messages.find((candidate) => candidate.type === type);
    const body = message && new Cursor(message.bytes, this.file.widths);
    return body && message.shared ? followShared(this.file, body, type) : body;
  }
}

/** The message that `pointer` stands for, such as a named type's. */
export async function followShared(file: Hdf5File, pointer: Cursor, type: number): Promise<Cursor> {
  const [version, place] = [pointer.uint(1), pointer.uint(1)];
  if (version === 3 && place === 1) throw file.unsupported("a table of shared messages");
  if (version === 1) pointer.skip(6 + file.widths.length);
  const [body] = (await readHeader(file, pointer.address())).all(type);
  if (!body) throw new Malformed("a shared message is missing");
  return body;
}

export async function readHeader(file: Hdf5File, address: number): Promise<ObjectHeader> {
  const start = await file.read(address, 40);
  const old = start.bytes[0] === 1;
  const flags = old ? 0 : start.expect("OHDR").skip(1).uint(1);
  const size = old
    ? start.skip(8).uint(4)
    : start.skip((flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0)).uint(1 << (flags & 3));
  const extra = old ? 3 : flags & 4 ? 2 : 0;
  const blocks = new Map([[address + (old ? 16 : start.at), size]]);
  const messages: Message[] = [];
  let first = true;
  for (const [at, length] of blocks) {
    let block = (await file.read(at, length)).part(length);
    if (!old && !first) block = block.expect("OCHK").part(length - 8);
    first = false;
    while (block.left >= (old ? 5 : 4) + extra) {
      const [type, bytes, traits] = [block.uint(old ? 2 : 1), block.uint(2), block.uint(1)];
      const body = block.skip(extra).part(bytes);
      if (type === MESSAGE.continuation) blocks.set(body.address(), body.length());
      else if (type !== 0) messages.push({ type, shared: (traits & 2) !== 0, bytes: body.bytes });
    }
    if (blocks.size > MOST_BLOCKS) throw new Malformed("an object's header has no end");
  }
  return new ObjectHeader(file, address, messages);
}
