import { ChevronRight } from "lucide-react";
import { type KeyboardEvent, useEffect, useRef, useState } from "react";
import { pathWithin } from "../../base/path";
import type { Entry, Findings, NodeDetails } from "./inspection";

const PAGE = 100;

interface Props {
  rootName: string;
  read: Map<string, NodeDetails>;
  expanded: Set<string>;
  selected: string;
  findings: Findings;
  onSelect(path: string): void;
  onExpand(entry: Entry, open: boolean): void;
}

interface Row {
  key: string;
  entry: Entry;
  name: string;
  depth: number;
  parent: string | undefined;
  /** Set on the row that stands for those of its parent's children that are not shown yet. */
  more?: number;
}

export function Tree({ rootName, read, expanded, selected, findings, onSelect, onExpand }: Props) {
  const [limits, setLimits] = useState(new Map<string, number>());
  const tree = useRef<HTMLDivElement>(null);
  const rows: Row[] = [];
  const add = (entry: Entry, above: string[]) => {
    const [{ path }, parent, depth] = [entry, above.at(-1), above.length];
    const name = parent === undefined ? rootName : (pathWithin(parent, path) ?? path);
    rows.push({ key: JSON.stringify([...above, path]), entry: read.get(path) ?? entry, name, depth, parent });
    const children = expanded.has(path) && !above.includes(path) ? (read.get(path)?.children ?? []) : [];
    const limit = limits.get(path) ?? PAGE;
    const shown = children.filter((child, i) => i < limit || pathWithin(child.path, selected) !== undefined);
    for (const child of shown) add(child, [...above, path]);
    const more = children.length - shown.length;
    if (more > 0)
      rows.push({
        key: `more ${JSON.stringify([...above, path])}`,
        entry,
        name: `${more.toLocaleString("en")} more…`,
        depth: depth + 1,
        parent: path,
        more,
      });
  };
  add(read.get("")!, []);
  const current = rows.findIndex(({ entry, more }) => !more && entry.path === selected);
  useEffect(() => void tree.current?.children[current]?.scrollIntoView({ block: "nearest" }), [current]);

  const opens = ({ entry, more }: Row) =>
    !more && entry.kind !== "array" && read.get(entry.path)?.children.length !== 0;
  function choose(row: Row): void {
    const { path } = row.entry;
    if (row.more) return void setLimits(new Map(limits).set(path, (limits.get(path) ?? PAGE) + 5 * PAGE));
    if (opens(row)) onExpand(row.entry, path !== selected || !expanded.has(path));
    onSelect(path);
  }
  function onKeyDown(event: KeyboardEvent, row: Row, at: number): void {
    const focus = (index: number) => (tree.current?.children[index] as HTMLElement | undefined)?.focus();
    const open = opens(row) && expanded.has(row.entry.path);
    const action = {
      ArrowDown: () => focus(at + 1),
      ArrowUp: () => focus(at - 1),
      Home: () => focus(0),
      End: () => focus(rows.length - 1),
      ArrowRight: () => (open ? focus(at + 1) : opens(row) && onExpand(row.entry, true)),
      ArrowLeft: () =>
        open ? onExpand(row.entry, false) : focus(rows.findLastIndex(({ depth }, i) => i < at && depth < row.depth)),
      Enter: () => choose(row),
      " ": () => choose(row),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
  }

  return (
    <div ref={tree} className="zs-tree" role="tree" aria-label="Hierarchy">
      {rows.map((row, at) => {
        const worst = row.more ? undefined : findings.worst(row.entry.path);
        return (
          <div
            key={row.key}
            role="treeitem"
            aria-level={row.depth + 1}
            aria-selected={at === current}
            aria-expanded={opens(row) ? expanded.has(row.entry.path) : undefined}
            tabIndex={at === Math.max(0, current) ? 0 : -1}
            style={{ paddingLeft: 4 + 16 * row.depth }}
            onClick={() => choose(row)}
            onKeyDown={(event) => onKeyDown(event, row, at)}
          >
            <ChevronRight size={14} aria-hidden />
            <span className="zs-tree-name">{row.name}</span>{" "}
            {!row.more && row.name !== row.entry.kind && <span className="zs-muted">{row.entry.kind}</span>}
            {worst && <i role="img" aria-label={`has ${worst}s`} title={`Has ${worst}s`} data-severity={worst} />}
          </div>
        );
      })}
    </div>
  );
}
