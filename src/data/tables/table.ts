import { LoadCache } from "../../base/cache";
import { ProblemError } from "../../base/problem";
import type { Cell, Column } from "../../model/table";
import { bytesIn, cellOf, lengthOf } from "../../model/table-column";
import { type ColumnReader, type Frame, invalidTable } from "./frame";

const COLUMNS_BYTES = 512 * 2 ** 20;
/** Up to this many rows are read cell by cell rather than by loading their column. */
const FEW_ROWS = 500;

export class ColumnCache extends LoadCache<Column> {
  #tables = 0;

  constructor(budgetBytes = COLUMNS_BYTES) {
    super({ bytes: budgetBytes, sizeOf: bytesIn });
  }

  nextId(): number {
    return this.#tables++;
  }
}

/** A frame whose columns are checked and remembered as they load. */
export class Table {
  readonly id: number;
  readonly path: string;
  readonly names: string[];
  readonly rowCount: number;
  readonly index: string | undefined;
  readonly frame: Frame;
  readonly #cache: ColumnCache;

  constructor(path: string, frame: Frame, cache: ColumnCache) {
    this.id = cache.nextId();
    this.path = path;
    this.names = [...frame.columns.keys()];
    this.rowCount = frame.rowCount;
    this.index = frame.index;
    this.frame = frame;
    this.#cache = cache;
  }

  has(name: string): boolean {
    return this.frame.columns.has(name);
  }

  column(name: string): Promise<Column> {
    return this.#cache.get(`${this.id}:${name}`, async () => {
      const column = await this.#reader(name).load();
      if (lengthOf(column) === this.rowCount) return column;
      throw invalidTable(this.path, `has ${this.rowCount} rows, but ${lengthOf(column)} in column "${name}"`);
    });
  }

  async cells(name: string, rows: readonly number[]): Promise<Cell[]> {
    const outside = rows.find((row) => !(Number.isInteger(row) && row >= 0 && row < this.rowCount));
    if (outside !== undefined) throw new ProblemError("table_row_not_found", this.path, `There is no row ${outside}.`);
    const { cell } = this.#reader(name);
    if (cell && rows.length <= FEW_ROWS && !this.#cache.peek(`${this.id}:${name}`)) return Promise.all(rows.map(cell));
    const column = await this.column(name);
    return rows.map((row) => cellOf(column, row));
  }

  #reader(name: string): ColumnReader {
    const reader = this.frame.columns.get(name);
    if (reader) return reader;
    throw new ProblemError("table_column_not_found", this.path, `Table "${this.path}" has no column "${name}".`);
  }
}
