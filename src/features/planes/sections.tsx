import { Pause, Play } from "lucide-react";
import { useState } from "react";
import { isShown } from "../../engine/state/resolve";
import type { Dimension } from "../../model/plane-request";
import { PLANES, type Plane, type ProjectionMode } from "../../model/rendering";
import { formatNumber, unitSymbol } from "../../model/units";
import { IconButton } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { NumberField, Row, Segments, Select } from "../../ui/controls/fields";
import { Slider } from "../../ui/controls/slider";
import { useCore, useLayers, useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { choosePlane } from "./planes";

const MODES: [ProjectionMode | "none", string][] = [
  ["none", "Off"],
  ["max", "Max"],
  ["min", "Min"],
  ["mean", "Mean"],
];

function AxisControl({
  dimension: { name, size, unit, scale, translation },
  fps,
  playable,
}: {
  dimension: Dimension;
  fps: number;
  playable: boolean;
}) {
  const { session } = useCore();
  const index = useView(({ position }) => position[name] ?? 0);
  const projection = useView((state) => (state.projection?.axis === name ? state.projection : undefined));
  const playing = useView(({ playback }) => playback?.axis === name);
  const limits = { min: 0, max: size - 1 };
  const at = (i: number) => formatNumber(translation + i * scale);
  const physical =
    unitSymbol(unit) === "px"
      ? ""
      : ` · ${projection ? `${at(projection.from)} to ${at(projection.to)}` : at(index)} ${unitSymbol(unit)}`;
  const go = (to: number) => session.update({ position: { [name]: to } });
  return (
    <div className="zs-axis">
      <div className="zs-row">
        <strong className="zs-axis-name" title={name}>
          {name}
        </strong>
        {projection ? (
          <>
            <NumberField
              label={`${name} from`}
              integer
              {...limits}
              value={projection.from}
              onChange={(from) => session.update({ projection: { ...projection, from } })}
            />
            <NumberField
              label={`${name} to`}
              integer
              {...limits}
              value={projection.to}
              onChange={(to) => session.update({ projection: { ...projection, to } })}
            />
          </>
        ) : (
          <NumberField label={`${name} index`} integer {...limits} value={index} onChange={go} />
        )}
        <span className="zs-muted zs-grow">
          of 0–{size - 1}
          {physical}
        </span>
        {playable && !projection && (
          <IconButton
            icon={playing ? Pause : Play}
            label={`${playing ? "Pause" : "Play"} ${name}`}
            onClick={() => session.update({ playback: playing ? null : { axis: name, fps } })}
          />
        )}
      </div>
      {projection ? (
        <Slider
          labels={[`${name} range start`, `${name} range end`]}
          values={[projection.from, projection.to]}
          {...limits}
          onChange={([from, to]) => session.update({ projection: { ...projection, from, to } })}
        />
      ) : (
        <Slider labels={[name]} values={[index]} {...limits} onChange={([to]) => go(to!)} />
      )}
    </div>
  );
}

function PlanesSection() {
  const { session } = useCore();
  const [plane, threePlanes] = [useView((state) => state.plane), useView((state) => state.threePlanes)];
  const [projection, playback] = [useView((state) => state.projection), useView((state) => state.playback)];
  useLayers();
  const [restingFps, setRestingFps] = useState(10);
  const fps = playback?.fps ?? restingFps;
  const long = session.dimensions.filter(({ size }) => size > 1);
  const hidden = long.filter((dimension) => !isShown(dimension, plane));
  const planes: [Plane | "three", string][] = [
    ...PLANES.map((name): [Plane, string] => [name, name]),
    ["three", "All"],
  ];

  function project(
    mode: ProjectionMode | "none",
    axis = projection?.axis ?? (hidden.find(({ role }) => role) ?? hidden[0]!).name,
  ): void {
    const range =
      projection?.axis === axis ? projection : { from: 0, to: hidden.find(({ name }) => name === axis)!.size - 1 };
    session.update({ projection: mode === "none" ? null : { ...range, axis, mode } });
  }

  if (!long.some(({ role }) => role !== "x" && role !== "y")) return null;
  return (
    <Section title="Planes">
      {(threePlanes ? long : hidden).map((dimension) => (
        <AxisControl key={dimension.name} dimension={dimension} fps={fps} playable={hidden.includes(dimension)} />
      ))}
      {playback && (
        <Row label="Speed">
          <NumberField
            label="Planes per second"
            min={0.1}
            max={120}
            value={fps}
            onChange={(value) => {
              setRestingFps(value);
              session.update({ playback: { ...playback, fps: value } });
            }}
          />
          <span className="zs-muted">per second</span>
        </Row>
      )}
      {long.some(({ role }) => role === "z") && (
        <Row label="View">
          <Segments
            label="Plane"
            value={threePlanes ? "three" : plane}
            options={planes}
            onChange={(choice) => choosePlane(session, choice)}
          />
        </Row>
      )}
      {hidden.length > 0 && (
        <Row label="Projection">
          <Segments
            label="Projection"
            value={projection?.mode ?? "none"}
            options={MODES}
            onChange={(mode) => project(mode)}
          />
        </Row>
      )}
      {projection && hidden.length > 1 && (
        <Row label="Along">
          <Select
            label="Projection axis"
            value={projection.axis}
            options={hidden.map(({ name }) => [name, name])}
            onChange={(axis) => project(projection.mode, axis)}
          />
        </Row>
      )}
    </Section>
  );
}

export default { sections: PlanesSection } satisfies Slots;
