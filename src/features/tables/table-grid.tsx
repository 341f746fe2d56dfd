import { useCallback, useEffect, useState } from "react";
import { clamp } from "../../model/geometry";
import type { RowQuery } from "../../model/table";
import { formatValue } from "../../model/units";
import type { LayerTables } from "./layer-tables";
import { useResize, useTableData } from "./use-tables";

const CELL = { width: 124, height: 24 };
/** Browsers cannot scroll much further. Past it, a pixel of scrolling moves by more than a pixel of rows. */
const TALLEST = 8_000_000;
/** Rows are asked for in blocks, so that most scrolling needs no answer from the worker. */
const BLOCK = 32;

interface GridProps {
  rows: Uint32Array;
  /** Tells these rows from the ones before. */
  version: string;
  tables: LayerTables;
  table: number;
  columns: string[];
  current: number | undefined;
  sort: RowQuery["sort"];
  onSort(column: string): void;
  onRow(row: number): void;
}

/** Only the cells in view exist, and only their columns are loaded. */
export function TableGrid({ tables, table, columns, rows, version, current, sort, onSort, onRow }: GridProps) {
  const [element, setElement] = useState<HTMLDivElement | null>(null);
  const [{ left, top, width, height }, setPort] = useState({ left: 0, top: 0, width: 0, height: 0 });
  const measure = useCallback(() => {
    if (element)
      setPort({
        left: element.scrollLeft,
        top: element.scrollTop,
        width: element.clientWidth,
        height: element.clientHeight,
      });
  }, [element]);
  useResize(element, measure);
  const whole = (rows.length + 1) * CELL.height;
  const stretch = whole > TALLEST ? (whole - height) / (TALLEST - height) : 1;
  const first = clamp(Math.floor((top * stretch) / CELL.height), 0, rows.length);
  const last = Math.min(rows.length, first + Math.ceil(height / CELL.height));
  const [from, to] = [Math.floor(first / BLOCK) * BLOCK, Math.ceil(last / BLOCK) * BLOCK];
  const firstColumn = Math.floor(left / CELL.width);
  const seen = columns.slice(firstColumn, Math.ceil((left + width) / CELL.width));
  const page = useTableData(tables, [table, version, from, to, seen], async (signal) => {
    const wanted = rows.slice(from, to);
    const { cells } = tables.catalog.tell(
      await tables.catalog.client.call("page", { table, rows: wanted, columns: seen }, { signal }),
    );
    return { table, columns: seen, cells: new Map(cells.map((line, i) => [wanted[i]!, line])) };
  });

  useEffect(() => {
    const at = current === undefined ? -1 : rows.indexOf(current) * CELL.height;
    if (!element || at < 0) return;
    const offset = at - element.scrollTop * stretch;
    if (offset < 0 || offset > element.clientHeight - 2 * CELL.height)
      element.scrollTop = (at - element.clientHeight / 2 + CELL.height) / stretch;
  }, [element, current, rows, stretch]);

  const shift = { marginLeft: firstColumn * CELL.width, width: seen.length * CELL.width };
  return (
    <div ref={setElement} className="zs-grid" onScroll={measure}>
      <div style={{ width: columns.length * CELL.width, height: Math.min(whole, TALLEST) }}>
        <table aria-rowcount={rows.length + 1} aria-colcount={columns.length} style={shift}>
          <thead>
            <tr>
              {seen.map((column) => (
                <th
                  key={column}
                  aria-sort={sort?.column !== column ? undefined : sort.descending ? "descending" : "ascending"}
                >
                  <button type="button" title={`Sort by ${column}`} onClick={() => onSort(column)}>
                    {column}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {Array.from(rows.subarray(first, last), (row, i) => (
              <tr
                key={row}
                tabIndex={0}
                aria-rowindex={first + i + 2}
                aria-current={row === current}
                onClick={() => onRow(row)}
                onKeyDown={({ key }) => key === "Enter" && onRow(row)}
              >
                {seen.map((column) => {
                  const cell = page?.table === table ? page.cells.get(row)?.[page.columns.indexOf(column)] : undefined;
                  return (
                    <td key={column} title={String(cell ?? "")}>
                      {formatValue(cell)}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
