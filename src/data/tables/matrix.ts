import { cached } from "../../base/cache";
import { type JsonObject, listOf } from "../../base/json";
import { checkLimit } from "../../model/table";
import { cellOf, numberColumn } from "../../model/table-column";
import { type ColumnReader, invalidTable } from "./frame";
import type { Nodes } from "./nodes";
import { TableArray } from "./table-array";

export interface Matrix {
  rows: number;
  columns: number;
  column(index: number): ColumnReader;
}

/** Entries of a sparse matrix held at once while it is scanned. */
const SCAN_ENTRIES = 2 ** 21;

function dense(array: TableArray): Matrix {
  return {
    rows: array.length,
    columns: array.info.shape[1] ?? 1,
    column: (index) => ({
      load: async () => numberColumn(await array.numbers(0, array.length, index)),
      cell: async (row) => cellOf(numberColumn(await array.numbers(row, row + 1, index)), 0),
    }),
  };
}

function sparse(nodes: Nodes, path: string, attributes: JsonObject, byRow: boolean): Matrix {
  const [rows = -1, columns = -1] = listOf(attributes.shape ?? attributes.h5sparse_shape).map(Number);
  if (![rows, columns].every((size) => Number.isSafeInteger(size) && size >= 0))
    throw invalidTable(path, "has no shape");
  const parts = cached(async () => {
    const open = (name: string) => TableArray.open(nodes, `${path}/${name}`);
    const [data, indices, indptr] = await Promise.all([open("data"), open("indices"), open("indptr")]);
    const stored = await indptr.numbers(0, (byRow ? rows : columns) + 1);
    const starts = new Float64Array(stored.length).map((_, i) => Number(stored[i]));
    if (starts.some((start, i) => start < (starts[i - 1] ?? 0))) throw invalidTable(path, "has an indptr that falls");
    return { data, indices, starts };
  });

  /** Visits the entries of rows (CSR) or columns (CSC) from `first` up to `last`. */
  async function scan(first: number, last: number, visit: (major: number, minor: number, value: number) => void) {
    const { data, indices, starts } = await parts();
    let major = first;
    for (let start = starts[first]!; start < starts[last]!; start += SCAN_ENTRIES) {
      const end = Math.min(starts[last]!, start + SCAN_ENTRIES);
      const [minors, values] = await Promise.all([indices.numbers(start, end), data.numbers(start, end)]);
      for (let i = 0; i < minors.length; i++) {
        while (start + i >= starts[major + 1]!) major++;
        visit(major, Number(minors[i]), Number(values[i]));
      }
    }
  }

  /** Entries at the same place add up, as in SciPy. */
  async function read(column: number, top: number, bottom: number) {
    const values = new Float64Array(bottom - top);
    if (byRow) {
      await scan(top, bottom, (row, at, value) => {
        if (at === column) values[row - top]! += value;
      });
    } else {
      await scan(column, column + 1, (_, row, value) => {
        if (!(row >= 0 && row < rows)) throw invalidTable(path, "has an entry outside its shape");
        values[row]! += value;
      });
    }
    return { kind: "numeric", values } as const;
  }

  /** In one scan of a CSR matrix. */
  async function readColumns(indices: number[]) {
    const byIndex = new Map(indices.map((index) => [index, new Float64Array(rows)]));
    await scan(0, rows, (row, at, value) => {
      const values = byIndex.get(at);
      if (values) values[row]! += value;
    });
    return indices.map((index) => ({ kind: "numeric", values: byIndex.get(index)! }) as const);
  }

  const column = (index: number): ColumnReader => ({
    load: () => read(index, 0, rows),
    ...(byRow && { cell: async (row: number) => cellOf(await read(index, row, row + 1), 0) }),
    ...(byRow && { batch: { load: readColumns, index } }),
  });
  return { rows, columns, column };
}

/** Undefined if there is no matrix at the path. */
export async function openMatrix(nodes: Nodes, path: string): Promise<Matrix | undefined> {
  const document = await nodes.array(path);
  // AnnData writes None as an array without dimensions.
  if (document && listOf(document.shape).length === 0) return undefined;
  let matrix = document && dense(new TableArray(nodes, path, document));
  if (!matrix) {
    const attributes = await nodes.attributes(path);
    const format = /^cs[rc]/.exec(String(attributes?.["encoding-type"] ?? attributes?.h5sparse_format))?.[0];
    matrix = attributes && format ? sparse(nodes, path, attributes, format === "csr") : undefined;
  }
  checkLimit(matrix?.columns ?? 0, "columns", "columns", path);
  return matrix;
}
