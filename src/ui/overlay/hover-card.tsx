import { useMemo } from "react";
import { delay } from "../../base/concurrency";
import { formatValue } from "../../model/units";
import { useCore, useInput, useLoaded, useView } from "../core-context";

const HOVER_MS = 50;
const MOST_LINES = 14;
const GAP = 14;

/** What features say of the place under the pointer. */
export function HoverCard() {
  const core = useCore();
  const pointer = useInput((input) => input.pointer);
  const state = useView((view) => (pointer ? view : undefined));
  const speakers = core.parts.filter((own) => own.hoverNotes).length;
  const parts = useLoaded(
    useMemo(() => {
      if (!pointer || !state || speakers === 0) return undefined;
      return async (signal: AbortSignal) => {
        await delay(HOVER_MS, signal);
        return (await Promise.all(core.parts.map((own) => own.hoverNotes?.(pointer, signal) ?? []))).flat();
      };
    }, [core, speakers, pointer, state]),
  );
  if (!pointer || !parts?.length) return null;
  const [x, y] = pointer;
  const [width, height] = core.session.size;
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
