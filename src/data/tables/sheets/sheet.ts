import type { Line } from "../delimited";
import type { Frame } from "../frame";
import { type Coded, encode } from "./codes";

/** The rows of a sheet: as lines, or, where there are many, as columns and the number of each row's line. */
export type Cells = Line[] | { columns: Coded[]; numbers: Int32Array };

/** A header, whose names differ, and the rows under it. */
export class Sheet {
  readonly length: number;
  /** A column that stands for the titles above the rows. It is not kept if they name one plate only. */
  titleColumn: string | undefined;
  /** Its columns are named by the titles of grids, and hold values whatever those say. */
  isOfGrids = false;
  /** For a file that is typed already: all its columns, of which `names` are only those that may be keys. */
  stored: Frame | undefined;
  readonly #places: Map<string, number>;
  readonly #coded = new Map<string, Coded>();

  constructor(
    readonly names: string[],
    private readonly cells: Cells,
  ) {
    this.length = Array.isArray(cells) ? cells.length : cells.numbers.length;
    this.#places = new Map(names.map((name, at) => [name, at]));
    if (!Array.isArray(cells)) for (const [at, name] of names.entries()) this.set(name, cells.columns[at]!);
  }

  lineNumber(row: number): number {
    return Array.isArray(this.cells) ? this.cells[row]!.number : this.cells.numbers[row]!;
  }

  line(row: number): Line {
    if (Array.isArray(this.cells)) return this.cells[row]!;
    return { number: this.lineNumber(row), cells: this.names.map((name) => this.cell(name, row)) };
  }

  /** A column that is needed once is not worth `keeping`. */
  column(name: string, keeping = true): Coded {
    const coded = this.#coded.get(name) ?? encode(this.length, this.#reader(name));
    if (keeping) this.set(name, coded);
    return coded;
  }

  /** Replaces a column, or adds one that is made from another and is not among `names`. */
  set(name: string, coded: Coded): void {
    this.#coded.set(name, coded);
  }

  has(name: string): boolean {
    return this.#coded.has(name) || this.#places.has(name);
  }

  cell(name: string, row: number): string {
    return this.#reader(name)(row);
  }

  /** The texts of a column among `rows`, without the empty one. */
  distinct(name: string, rows: Int32Array): string[] {
    const { values, codes } = this.column(name);
    const seen = new Uint8Array(values.length);
    for (let i = 0; i < rows.length; i++) seen[codes[rows[i]!]!] = 1;
    return values.filter((_, code) => code > 0 && seen[code]);
  }

  /** Filled cells from all over a column, by which it is judged without being read whole. */
  sample(name: string, most = 200): string[] {
    const cellAt = this.#reader(name);
    const step = Math.max(1, this.length / most);
    const cells: string[] = [];
    for (let row = 0; row < this.length; row += step) cells.push(cellAt(Math.floor(row)));
    return cells.filter(Boolean);
  }

  #reader(name: string): (row: number) => string {
    const coded = this.#coded.get(name);
    if (coded) return (row) => coded.values[coded.codes[row]!]!;
    const { cells } = this;
    const at = this.#places.get(name);
    return (row) => (at !== undefined && Array.isArray(cells) && cells[row]!.cells[at]) || "";
  }
}
