import { type MouseEvent, useCallback, useEffect, useState } from "react";
import { pointerMapping } from "../../engine/input/pointer-position";
import { formatNumber } from "../../model/units";
import type { LayerTables } from "./layer-tables";
import { useResize, useTableData } from "./use-tables";

const MOST_POINTS = 20_000;
const BINS = 40;
const REACH_PIXELS = 12;
const INSET = 5;
/** With more bars than this, only the first and last have room for a name. */
const MOST_NAMED = 6;

export type Bin = { min: number; max: number } | { categories: string[] };

interface PlotProps {
  tables: LayerTables;
  table: number;
  rows: Uint32Array;
  version: string;
  x: string;
  /** Empty for a histogram. */
  y: string;
  current: number | undefined;
  onRow(row: number): void;
  onBin(bin: Bin): void;
}

const extent = (values: Float64Array) =>
  values.reduce<[number, number]>(([a, b], v) => [Math.min(a, v), Math.max(b, v)], [Infinity, -Infinity]);
const shareOf = (value: number, [min, max]: [number, number]) => (max > min ? (value - min) / (max - min) : 0.5);

async function load({ tables: { catalog }, table, rows, x, y }: PlotProps, signal: AbortSignal) {
  const bars = (column: string, among: Uint32Array) =>
    catalog.client.call("histogram", { table, column, rows: among, bins: BINS }, { signal });
  const namesOf = async (column: string) => {
    const found = await bars(column, new Uint32Array(0));
    return "categories" in found ? found.categories : undefined;
  };
  if (!y) {
    const histogram = await bars(x, rows);
    const names = "categories" in histogram ? histogram.categories : undefined;
    const xs: [number, number] =
      "min" in histogram ? [histogram.min, histogram.max] : [-0.5, histogram.counts.length - 0.5];
    const ys: [number, number] = [0, histogram.counts.reduce((a, b) => Math.max(a, b), 1)];
    return { counts: histogram.counts, xs, ys, xNames: names };
  }
  const points = await catalog.client.call("scatter", { table, x, y, rows, limit: MOST_POINTS }, { signal });
  return { points, xs: extent(points.x), ys: extent(points.y), xNames: await namesOf(x), yNames: await namesOf(y) };
}

/** A histogram or a scatter plot of the rows listed. A point leads to its row, and a bar to the rows in it. */
export function Plot(props: PlotProps) {
  const { tables, table, version, x, y, current, onRow, onBin } = props;
  const [canvas, setCanvas] = useState<HTMLCanvasElement | null>(null);
  const [[width, height], setSize] = useState<[number, number]>([0, 0]);
  useResize(
    canvas,
    useCallback(() => canvas && setSize([canvas.clientWidth, canvas.clientHeight]), [canvas]),
  );
  const data = useTableData(tables, [table, version, x, y], (signal) => load(props, signal));
  const marked = useTableData(tables, [table, current, x, y], async () =>
    current === undefined
      ? undefined
      : tables.catalog.client.call("scatter", { table, x, y: y || x, rows: Uint32Array.of(current) }),
  );
  const inset = data?.points ? INSET : 0;
  const place = (a: number, b: number) =>
    [
      inset + shareOf(a, data!.xs) * (width - 2 * inset),
      height - inset - shareOf(b, data!.ys) * (height - 2 * inset),
    ] as const;

  useEffect(() => {
    const context = canvas?.getContext("2d");
    if (!canvas || !context || !data) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    context.scale(devicePixelRatio, devicePixelRatio);
    const style = getComputedStyle(canvas);
    context.fillStyle = style.getPropertyValue("--zs-accent");
    const { counts = [], points } = data;
    const bar = width / counts.length;
    for (const [i, count] of counts.entries())
      if (count > 0) context.fillRect(i * bar, height, Math.max(1, bar - 1), Math.min(-1, place(0, count)[1] - height));
    context.globalAlpha = points && points.rows.length > 2000 ? 0.35 : 0.75;
    for (const [i, value] of points?.x.entries() ?? []) {
      const [px, py] = place(value, points!.y[i]!);
      context.fillRect(px - 1.5, py - 1.5, 3, 3);
    }
    if (!marked?.rows.length) return;
    const [px, py] = place(marked.x[0]!, marked.y[0]!);
    Object.assign(context, { globalAlpha: 1, strokeStyle: style.getPropertyValue("--zs-warning"), lineWidth: 2 });
    if (points) context.arc(px, py, 5, 0, 2 * Math.PI);
    else context.rect(px, 0, 0, height);
    context.stroke();
  });

  function onClick(event: MouseEvent<HTMLCanvasElement>): void {
    const { offsetWidth, offsetHeight, clientLeft, clientTop } = event.currentTarget;
    const point = pointerMapping(event.currentTarget, [offsetWidth, offsetHeight])(event);
    const offsetX = Math.max(0, point[0] - clientLeft);
    const offsetY = point[1] - clientTop;
    if (data?.counts) {
      const {
        counts,
        xs: [min, max],
        xNames,
      } = data;
      const i = Math.min(counts.length - 1, Math.floor((offsetX / width) * counts.length));
      const edge = (n: number) => (n === counts.length ? max : min + (n * (max - min)) / counts.length);
      if (counts[i]) onBin(xNames ? { categories: [xNames[i]!] } : { min: edge(i), max: edge(i + 1) });
      return;
    }
    let [best, nearest] = [-1, REACH_PIXELS];
    for (const [i, value] of data?.points.x.entries() ?? []) {
      const [px, py] = place(value, data!.points.y[i]!);
      const distance = Math.hypot(px - offsetX, py - offsetY);
      if (distance < nearest) [best, nearest] = [i, distance];
    }
    if (best >= 0) onRow(data!.points.rows[best]!);
  }

  const ends = (range?: [number, number], names?: string[]) =>
    (range ?? []).map((value, i) =>
      names ? names[i === 0 ? Math.ceil(value) : Math.floor(value)] : Number.isFinite(value) && formatNumber(value, 4),
    );
  const [[left, right], [bottom, top]] = [ends(data?.xs, data?.xNames), ends(data?.ys, data?.yNames)];
  const named = data?.counts && data.counts.length <= MOST_NAMED ? data.xNames : undefined;
  const sampled = data?.points && data.points.total > data.points.rows.length;
  return (
    <div className="zs-plot">
      <div className="zs-plot-y zs-muted">
        <span>{top}</span>
        <span>{bottom}</span>
      </div>
      <canvas ref={setCanvas} role="img" aria-label={y ? `${y} against ${x}` : `Histogram of ${x}`} onClick={onClick} />
      {named ? (
        <div className="zs-plot-names zs-muted">
          {named.map((name) => (
            <span key={name} title={name}>
              {name}
            </span>
          ))}
        </div>
      ) : (
        <div className="zs-ends zs-muted">
          <span>{left}</span>
          {sampled && <span>{MOST_POINTS.toLocaleString("en")} of the points</span>}
          <span>{right}</span>
        </div>
      )}
    </div>
  );
}
