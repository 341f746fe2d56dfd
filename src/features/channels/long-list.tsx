import { type ReactNode, useEffect, useRef, useState } from "react";

/** More than a panel shows at once, so that most lists are one block, and always whole. */
const BLOCK_ROWS = 64;
/** Of a row with its options closed. */
const ROW_PIXELS = 28;

/** Holds its rows only while it is near the visible part of its parent, and keeps its height meanwhile. */
function Block({ rows, first, children }: { rows: number; first: boolean; children(): ReactNode }) {
  const list = useRef<HTMLUListElement>(null);
  const [near, setNear] = useState(first);
  useEffect(() => {
    const element = list.current!;
    const observer = new IntersectionObserver(
      (entries) => setNear(entries.at(-1)!.isIntersecting || element.matches(":focus-within")),
      // The keyboard can reach the next block before it scrolls into view.
      { root: element.parentElement, rootMargin: `${8 * ROW_PIXELS}px 0px` },
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  const shown = near || first;
  return (
    <ul ref={list} style={shown ? undefined : { height: rows * ROW_PIXELS }}>
      {shown && children()}
    </ul>
  );
}

/** A list that scrolls, and costs about the same however many items it has. */
export function LongList({
  items,
  className,
  row,
}: {
  items: number[];
  className: string;
  row(item: number): ReactNode;
}) {
  const starts = Array.from({ length: Math.ceil(items.length / BLOCK_ROWS) }, (_, block) => block * BLOCK_ROWS);
  return (
    <div className={className}>
      {starts.map((start) => {
        const own = items.slice(start, start + BLOCK_ROWS);
        return (
          <Block key={start} rows={own.length} first={start === 0}>
            {() => own.map(row)}
          </Block>
        );
      })}
    </div>
  );
}
