import { useCallback, useEffect, useMemo, useState } from "react";
import { delay } from "../base/concurrency";
import { entryNoun } from "../engine/session/layer-name";
import { type LayerProbe, paneAt, pointInWorld, probeAt } from "../engine/stage/pick";
import type { Sample } from "../model/dtype";
import type { Point } from "../model/geometry";
import { formatNumber, unitSymbol } from "../model/units";
import { useCore, useInput, useLayers, useLoaded, useView } from "./core-context";

/** A pointer that only passes over an overview must not fetch the fields beneath it. */
const HOVER_MS = 40;
const PROGRESS_MS = 120;

/** The fewest digits that still name the stored value exactly. */
function formatSample(value: Sample): string {
  if (typeof value === "bigint" || Number.isInteger(value) || Math.fround(value) !== value) return String(value);
  const digits = [1, 2, 3, 4, 5, 6, 7, 8].find((count) => Math.fround(Number(value.toPrecision(count))) === value) ?? 9;
  return String(Number(value.toPrecision(digits)));
}

function Position({ probe: { placed, level, index } }: { probe: LayerProbe }) {
  const { axes, levels, roles } = placed.pyramid.image;
  const spatial = [roles.x, roles.y, roles.z].filter(
    (axis) => axes[axis] && axes[axis].name in index && (axis !== roles.z || placed.pyramid.shape[axis]! > 1),
  );
  const { scale, translation } = levels[level]!;
  const physical = spatial.flatMap((axis) => {
    const { name, unit } = axes[axis]!;
    return unitSymbol(unit) === "px"
      ? []
      : `${formatNumber(translation[axis]! + index[name]! * scale[axis]!, 6)} ${unitSymbol(unit)}`;
  });
  return (
    <>
      <span>
        {spatial.map((axis) => `${axes[axis]!.name} ${index[axes[axis]!.name]}`).join(", ")}
        {level > 0 && ` in level ${level}`}
      </span>
      {physical.length > 0 && <span className="zs-muted zs-wide-only">{physical.join(", ")}</span>}
    </>
  );
}

function Readout() {
  const { session, stage } = useCore();
  const layers = useLayers();
  const pointer = useInput((input) => input.pointer);
  const state = useView((all) => (pointer ? all : undefined));
  // Passing over a whole screen must not open every plate on the way.
  const isUnread = useCallback(
    (point: Point) => {
      const under = paneAt(stage, point);
      return under !== undefined && session.regionsAt(pointInWorld(under, point))[0]?.ownScale === "unknown";
    },
    [session, stage],
  );
  const probes = useLoaded(
    useMemo(
      () =>
        pointer && state
          ? (signal: AbortSignal) =>
              delay(HOVER_MS, signal).then(() => (isUnread(pointer) ? [] : probeAt(session, stage, pointer, signal)))
          : undefined,
      [session, stage, pointer, state, isUnread],
    ),
  );
  const pane = pointer && paneAt(stage, pointer);
  if (!pane || !state || !layers[0]) return <Summary />;
  const regions = pane.side
    ? []
    : session.regionsAt(pointInWorld(pane, pointer)).filter(({ kind }) => kind !== "plate");
  // Overlapping fields do not add up, so only each layer's topmost counts.
  const topmost = (probes ?? [])
    .filter((probe, i, all) => all.findIndex(({ layer }) => layer === probe.layer) === i)
    .reverse();
  if (!regions.some(({ kind }) => kind === "well" || kind === "entry") && topmost.length === 0) return <Summary />;
  return (
    <>
      {regions.map(({ path, name }) => (
        <strong key={path}>{name}</strong>
      ))}
      {topmost[0] && <Position probe={topmost[0]} />}
      {topmost.flatMap(({ layer, values }) =>
        Object.entries(values).map(([index, value]) => {
          const channel = state.layers[layer]?.channels[Number(index)];
          return (
            <span key={`${layer}/${index}`} className="zs-value" title={channel?.label}>
              <i style={{ background: channel?.lut ? "#888" : channel?.color }} />
              <span className="zs-muted zs-wide-only">{channel?.label}</span> {formatSample(value)}
            </span>
          );
        }),
      )}
    </>
  );
}

function Summary() {
  const { session } = useCore();
  const content = useLayers().find((layer) => layer.content)?.content;
  if (!content) return null;
  const [plate] = session.regionsIn("plate");
  const count = (n: number, noun: string) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
  const sizeOf = (role: string) => content.dimensions.find((dimension) => dimension.role === role)?.size ?? 1;
  const others = content.dimensions.filter(({ size, role }) => size > 1 && role !== "x" && role !== "y");
  const { screen } = session;
  if (screen) {
    const entries = count(screen.entries.length, entryNoun(session));
    return <span className="zs-muted">{content.scene.hasThumbnails ? `${entries} · with overview` : entries}</span>;
  }
  const parts = [
    plate && count(plate.plate.wells.length, "well"),
    plate && `${count(content.scene.fullestWell(content.acquisition).length, "field")} per well`,
    `${sizeOf("x")} × ${sizeOf("y")} px`,
    ...others.toReversed().map(({ name, size }) => `${size} in ${name}`),
    content.dtype,
    count(content.samples[0]!.image.levels.length, "level"),
    plate?.hasOverview && "with overview",
  ];
  return <span className="zs-muted">{parts.filter(Boolean).join(" · ")}</span>;
}

function Progress() {
  const { session, stage } = useCore();
  const [percent, setPercent] = useState<number | undefined>(0);
  const projecting = useView(({ projection }) => projection !== null);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    // Loading that is over before the first tick is not worth a flicker.
    const tick = () => {
      timer = stage.busy ? setTimeout(tick, PROGRESS_MS) : undefined;
      setPercent(stage.busy ? Math.min(99, Math.floor(session.loader.progress * 100)) : undefined);
    };
    const wake = () => {
      timer ??= setTimeout(tick, PROGRESS_MS);
    };
    const stops = [session.state.subscribe(wake), session.layersChanged.on(wake), session.dataChanged.on(wake)];
    tick();
    return () => {
      clearTimeout(timer);
      for (const stop of stops) stop();
    };
  }, [session, stage]);
  if (percent === undefined) return null;
  return (
    <div className="zs-progress">
      {projecting ? "Projecting" : "Loading"}
      <progress aria-label="Loading" max={100} {...(percent > 0 && { value: percent })} />
      {projecting && (
        <button type="button" className="zs-notice-button" onClick={() => session.update({ projection: null })}>
          Cancel
        </button>
      )}
    </div>
  );
}

export function StatusLine() {
  return (
    <div className="zs-status">
      <div className="zs-readout">
        <Readout />
      </div>
      <Progress />
    </div>
  );
}
