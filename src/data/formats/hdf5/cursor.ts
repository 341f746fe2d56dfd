/** Something in a file's own structures that cannot be so. Whoever knows the file's name words it for the user. */
export class Malformed extends Error {}

/** The address of what was never written, and the size of what has no bound. */
export const NONE = -1;

/** How many bytes a file gives to an address and to a length. */
export interface Widths {
  address: number;
  length: number;
}

/** The bytes needed to write numbers up to `largest`. */
export const bytesFor = (largest: number) => Math.floor(Math.log2(Math.max(1, largest)) / 8) + 1;

/** Reads little-endian fields in turn, and never past the end. */
export class Cursor {
  readonly bytes: Uint8Array;
  readonly widths: Widths;
  at = 0;

  constructor(bytes: Uint8Array, widths: Widths) {
    this.bytes = bytes;
    this.widths = widths;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  skip(count: number): this {
    if (!(count >= 0 && count <= this.left)) throw new Malformed("a record ends early");
    this.at += count;
    return this;
  }

  take(count: number): Uint8Array {
    return this.skip(count).bytes.subarray(this.at - count, this.at);
  }

  /** The next `count` bytes, to be read on their own. */
  part(count: number): Cursor {
    return new Cursor(this.take(count), this.widths);
  }

  uint(width: number): number {
    this.skip(width);
    let value = 0;
    for (let i = 1; i <= width; i++) value = value * 256 + this.bytes[this.at - i]!;
    return value;
  }

  address(): number {
    return this.#orNone(this.widths.address);
  }

  length(): number {
    return this.#orNone(this.widths.length);
  }

  /** Text in a field of `count` bytes, up to its first zero. */
  text(count: number): string {
    const bytes = this.take(count);
    const end = bytes.indexOf(0);
    return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
  }

  expect(signature: string): this {
    if (String.fromCharCode(...this.take(4)) !== signature) throw new Malformed(`a ${signature} record is missing`);
    return this;
  }

  #orNone(width: number): number {
    const value = this.uint(width);
    return value >= 2 ** (8 * width) - 1 ? NONE : value;
  }
}
