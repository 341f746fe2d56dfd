import type { Line } from "../delimited";
import type { Frame } from "../frame";

/** A column as its distinct texts, so that each is looked at once. Code 0 is the empty cell. */
export interface Coded {
  values: string[];
  codes: Int32Array;
}

export function encode(length: number, textAt: (row: number) => string): Coded {
  const known = new Map([["", 0]]);
  const codes = new Int32Array(length);
  let last = "";
  let code = 0;
  for (let row = 0; row < length; row++) {
    const text = textAt(row);
    if (text !== last) {
      code = known.get(text) ?? known.size;
      if (code === known.size) known.set(text, code);
      last = text;
    }
    codes[row] = code;
  }
  return { values: [...known.keys()], codes };
}

/** Numbers the distinct combinations of codes among `rows` from 0, in the order in which they first come. */
export function combine(rows: Int32Array, columns: Int32Array[]): { codes: Int32Array; count: number } {
  const codes = new Int32Array(rows.length);
  let count = Math.min(1, rows.length);
  for (const column of columns) {
    const known = new Map<number, number>();
    for (let i = 0; i < rows.length; i++) {
      const key = column[rows[i]!]! * count + codes[i]!;
      const code = known.get(key) ?? known.size;
      if (code === known.size) known.set(key, code);
      codes[i] = code;
    }
    count = known.size;
  }
  return { codes, count };
}

export function range(length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** A header, whose names differ, and the lines under it. */
export class Sheet {
  /** A column that stands for the titles above the rows. It is not kept if they name one plate only. */
  titleColumn: string | undefined;
  /** For a file that is typed already: all its columns, of which `names` are only those that may be keys. */
  stored: Frame | undefined;
  readonly #coded = new Map<string, Coded>();

  constructor(
    readonly names: string[],
    readonly lines: Line[],
  ) {}

  column(name: string): Coded {
    const at = this.names.indexOf(name);
    const coded = this.#coded.get(name) ?? encode(this.lines.length, (row) => this.lines[row]!.cells[at] ?? "");
    this.#coded.set(name, coded);
    return coded;
  }

  /** Replaces a column, or adds one that is made from another and is not among `names`. */
  set(name: string, coded: Coded): void {
    this.#coded.set(name, coded);
  }

  has(name: string): boolean {
    return this.#coded.has(name) || this.names.includes(name);
  }

  cell(name: string, row: number): string {
    const coded = this.#coded.get(name);
    return coded ? coded.values[coded.codes[row]!]! : (this.lines[row]!.cells[this.names.indexOf(name)] ?? "");
  }

  /** The texts of a column among `rows`, without the empty one. */
  distinct(name: string, rows: Int32Array): string[] {
    const { values, codes } = this.column(name);
    const seen = new Uint8Array(values.length);
    for (const row of rows) seen[codes[row]!] = 1;
    return values.filter((_, code) => code > 0 && seen[code]);
  }

  /** Filled cells from all over a column, by which it is judged without being read whole. */
  sample(name: string, most = 200): string[] {
    const at = this.names.indexOf(name);
    const step = Math.max(1, this.lines.length / most);
    const cells: string[] = [];
    for (let row = 0; row < this.lines.length; row += step) cells.push(this.lines[Math.floor(row)]!.cells[at] ?? "");
    return cells.filter(Boolean);
  }
}
