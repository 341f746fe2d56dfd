import { useMemo } from "react";
import { delay } from "../../base/concurrency";
import { paneAt, pointInWorld } from "../../engine/stage/pick";
import { wellName } from "../../model/plate";
import { useCore, useLoaded, useTools, useView } from "../../ui/core-context";
import { notesAt } from "../tables/well-notes";
import type { Annotations } from "./annotations";
import { formatValue } from "./use-annotations";

const HOVER_MS = 50;
const MOST_LINES = 14;
const GAP = 14;

interface Part {
  title: string;
  lines: [name: string, value: unknown][];
}

/** The objects, and the well, under the pointer. */
export function HoverCard({ all }: { all: Annotations[] }) {
  const { session, stage, navigation } = useCore();
  const pointer = useTools((tools) => tools.pointer);
  const state = useView((view) => (pointer ? view : undefined));
  const parts = useLoaded(
    useMemo(() => {
      const pane = pointer && paneAt(stage, pointer);
      if (!pane || !state) return undefined;
      return async (signal: AbortSignal) => {
        await delay(HOVER_MS, signal);
        const found: Part[] = [];
        for (const annotations of all) {
          const hits = annotations.tooFar ? [] : await annotations.hits(pointer, signal);
          for (const hit of hits.filter(
            ({ labels }, i) => hits.findIndex((other) => other.labels.set === labels.set) === i,
          )) {
            const { name } = hit.labels.set;
            const first = (line: [string, unknown]) => Number(line[0] === annotations.state.labels[name]?.colorBy);
            const lines = Object.entries(await annotations.propertiesOf(hit)).filter(
              ([key, value]) =>
                value !== null && key !== "_index" && !(/label|index|_id/i.test(key) && String(value) === hit.id),
            );
            found.push({ title: `${name} ${hit.id}`, lines: lines.sort((a, b) => first(b) - first(a)) });
          }
        }
        const { cell, field } = pane.side ? {} : navigation.spotAt(pointInWorld(pane, pointer));
        const [lead] = all;
        if (!lead || !(cell || field)) return found;
        const { heatMap } = lead.state.tables;
        const heat = cell && lead.heatMap.heat(heatMap)?.wells.get(cell.well.path);
        const lines: Part["lines"] = await notesAt(lead, cell?.well.path, field?.path);
        if (heat && !lines.some(([name, value]) => name === heatMap!.column && value === heat.value))
          lines.unshift([`${heatMap!.column} (${heatMap!.statistic ?? "mean"})`, heat.value]);
        const title = cell ? `Well ${wellName(session.plate!.plate, cell.well)}` : field!.name;
        return lines.length > 0 ? [...found, { title, lines }] : found;
      };
    }, [all, session, stage, navigation, pointer, state]),
  );
  if (!pointer || !parts?.length) return null;
  const [[x, y], [width, height]] = [pointer, session.size];
  const most = Math.max(3, Math.min(MOST_LINES, Math.floor(height / 2 / 17 / parts.length) - 2));
  return (
    <div
      className="zs-hover-card"
      role="tooltip"
      style={{
        ...(x < width / 2 ? { left: x + GAP } : { right: width - x + GAP }),
        ...(y < height / 2 ? { top: y + GAP } : { bottom: height - y + GAP }),
      }}
    >
      {parts.map(({ title, lines }) => (
        <div key={title}>
          <strong>{title}</strong>
          <dl>
            {lines.slice(0, most).map(([name, value]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{formatValue(value).slice(0, 200)}</dd>
              </div>
            ))}
          </dl>
          {lines.length > most && <span className="zs-muted">and {lines.length - most} more</span>}
        </div>
      ))}
    </div>
  );
}
