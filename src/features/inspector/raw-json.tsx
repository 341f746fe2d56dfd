import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import type { Mark, RawFile } from "./inspection";
import { jsonLines, lineFinder } from "./json-lines";

/** Lines shown at first, and added at each click. Marked lines and their neighbours show in any case. */
const PAGE = 400;
const CONTEXT = 3;
const UNPARSED_CHARACTERS = 20_000;

interface Props {
  file: RawFile;
  marks: Mark[];
  /** From a problem's location to one in this file. */
  prefix(location: string): string;
  /** To scroll to. */
  location: string | undefined;
}

export function RawJson({ file, marks, prefix, location }: Props) {
  const [limit, setLimit] = useState(PAGE);
  const sought = useRef<HTMLDivElement>(null);
  const places = marks.map((mark) => prefix(mark.location!)).join("\n");
  const { lines, lineOf } = useMemo(() => {
    const lines = jsonLines(file.json ?? {}, new Set(places.split("\n")));
    return { lines, lineOf: lineFinder(lines) };
  }, [file, places]);
  useEffect(() => void (location && sought.current?.scrollIntoView({ block: "center" })), [location]);

  const byLine = new Map<number, Mark[]>();
  const near = new Set<number>();
  for (const mark of marks) {
    const at = lineOf(prefix(mark.location!));
    byLine.set(at, [...(byLine.get(at) ?? []), mark]);
    if (byLine.size > limit && mark.location !== location) continue;
    for (let i = at - CONTEXT; i <= at + CONTEXT; i++) near.add(i);
  }
  const shown = (i: number) => i < limit || near.has(i);
  const rows: ReactNode[] = [];
  for (const [i, { depth, key, text }] of lines.entries()) {
    if (!shown(i) && shown(i - 1)) {
      rows.push(
        <button key={i} type="button" className="zs-place" onClick={() => setLimit(Math.max(i, limit) + 5 * PAGE)}>
          Show more lines…
        </button>,
      );
    }
    if (!shown(i)) continue;
    const here = byLine.get(i) ?? [];
    const severity =
      here.length === 0 ? undefined : here.some((mark) => mark.severity === "error") ? "error" : "warning";
    rows.push(
      <div
        key={i}
        ref={here.some((mark) => mark.location === location) ? sought : undefined}
        data-severity={severity}
        style={{ paddingLeft: `${1 + 2 * depth}ch` }}
      >
        <code>
          {key !== undefined && <span className="zs-muted">{JSON.stringify(key)}: </span>}
          {text}
        </code>
        {here.map((mark) => (
          <p key={mark.location + mark.message} role="note" data-severity={mark.severity}>
            {mark.message}
          </p>
        ))}
      </div>,
    );
  }
  return (
    <figure className="zs-json" aria-label={file.name}>
      <figcaption>{file.name}</figcaption>
      {file.json ? rows : <pre>{file.text?.slice(0, UNPARSED_CHARACTERS)}</pre>}
    </figure>
  );
}
