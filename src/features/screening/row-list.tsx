import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { clamp } from "../../model/geometry";

const ROW_HEIGHT = 24;
/** Browsers cannot scroll much further. Past it, a pixel of scrolling moves by more than a pixel of rows. */
const TALLEST = 8_000_000;

export interface ListColumn {
  name: string;
  width: number;
  title?: string | undefined;
  isText?: boolean | undefined;
}

export interface ListOrder {
  column: number;
  descending: boolean;
}

/** About enough for a text, within bounds. */
export const widthOf = (text: string, least: number) => clamp(20 + 8 * text.length, least, 260);

interface RowListProps {
  label: string;
  columns: ListColumn[];
  count: number;
  cellsAt(row: number): ReactNode[];
  current: number;
  onRow(row: number): void;
  /** Hears which rows are in view. */
  onView?(first: number, end: number): void;
  order?: ListOrder | undefined;
  onSort?(column: number): void;
}

/** A table of which only the rows in view exist. The arrow keys go from row to row. */
export function RowList({ label, columns, count, cellsAt, current, onRow, onView, order, onSort }: RowListProps) {
  const port = useRef<HTMLDivElement>(null);
  const followsFocus = useRef(false);
  const [{ top, height }, setView] = useState({ top: 0, height: 0 });
  const whole = (count + 1) * ROW_HEIGHT;
  const stretch = whole > TALLEST ? (whole - height) / (TALLEST - height) : 1;
  const first = clamp(Math.ceil((top * stretch) / ROW_HEIGHT), 0, count);
  const end = Math.min(count, first + Math.ceil(height / ROW_HEIGHT));

  useEffect(() => {
    const element = port.current!;
    const measure = () => setView({ top: element.scrollTop, height: element.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    element.addEventListener("scroll", measure);
    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, []);
  useEffect(() => onView?.(first, end), [onView, first, end]);
  useEffect(() => {
    const row = followsFocus.current && port.current!.querySelector<HTMLElement>('[aria-current="true"]');
    if (!row) return;
    row.focus({ preventScroll: true });
    followsFocus.current = false;
  });

  function onKeyDown(event: KeyboardEvent, row: number): void {
    const next = row + ({ Enter: 0, ArrowDown: 1, ArrowUp: -1 }[event.key] ?? Number.NaN);
    if (Number.isNaN(next)) return;
    event.preventDefault();
    event.stopPropagation();
    if (next < 0 || next >= count) return;
    const fitting = Math.max(1, Math.floor(height / ROW_HEIGHT) - 1);
    port.current!.scrollTop = (clamp(first, next - fitting + 1, next) * ROW_HEIGHT) / stretch;
    followsFocus.current = next !== row;
    onRow(next);
  }

  const width = columns.reduce((sum, column) => sum + column.width, 0);
  return (
    <div ref={port} className="zs-grid zs-row-list">
      <div style={{ width, height: Math.min(whole, TALLEST) }}>
        <table aria-label={label} aria-rowcount={count + 1} style={{ width }}>
          <thead>
            <tr>
              {columns.map(({ name, title = name, width, isText }, i) => (
                <th
                  // biome-ignore lint/suspicious/noArrayIndexKey: two tables may have columns of one name.
                  key={i}
                  style={{ width }}
                  title={title}
                  data-text={isText}
                  aria-sort={order?.column !== i ? undefined : order.descending ? "descending" : "ascending"}
                >
                  {onSort ? (
                    <button type="button" onClick={() => onSort(i)}>
                      {name}
                    </button>
                  ) : (
                    <span>{name}</span>
                  )}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {Array.from({ length: end - first }, (_, i) => first + i).map((row) => (
              <tr
                key={row}
                tabIndex={0}
                aria-rowindex={row + 2}
                aria-current={row === current}
                onClick={() => onRow(row)}
                onKeyDown={(event) => onKeyDown(event, row)}
              >
                {cellsAt(row).map((cell, i) => (
                  // biome-ignore lint/suspicious/noArrayIndexKey: a cell is its place.
                  <td key={i} data-text={columns[i]?.isText} title={typeof cell === "string" ? cell : undefined}>
                    {cell}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
