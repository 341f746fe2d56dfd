import { useCallback, useEffect, useRef, useState } from "react";
import { formatBytes } from "../../base/limits";
import { isCancellation, messageOf } from "../../base/problem";
import { type Crop, cropShape } from "../../model/crop";
import type { WorldRect } from "../../model/geometry";
import { formatLength } from "../../model/units";
import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { NumberField, Row, Select } from "../../ui/controls/fields";
import { useCore, useLoaded } from "../../ui/core-context";
import { saveFile } from "../../ui/save-file";
import { planRegion, type RegionSource, regionSource, shownRanges, writePlanned } from "./region-export";

function describeShape(crop: Crop): string {
  const [shape, { axes, roles }] = [cropShape(crop), crop.image];
  const others = shape.flatMap((size, axis) =>
    size > 1 && axis !== roles.x && axis !== roles.y ? `${size} in ${axes[axis]!.name}` : [],
  );
  return [`${shape[roles.x]} × ${shape[roles.y] ?? 1} pixels`, ...others.reverse()].join(", ");
}

function RegionForm({ source, onDone }: { source: RegionSource; onDone(): void }) {
  const core = useCore();
  const { image, shape, path } = source.placed.pyramid.stored;
  const [level, setLevel] = useState(0);
  const [ranges, setRanges] = useState(() => shownRanges(source));
  const axes = image.axes.flatMap(({ name }, axis) => (name in ranges ? { name, last: shape[axis]! - 1 } : []));
  const [progress, setProgress] = useState<number>();
  const [fault, setFault] = useState<string>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);
  const planned = useLoaded(
    useCallback(
      async () => ({ level, ranges, plan: await planRegion(core, source, level, ranges).catch(messageOf) }),
      [core, source, level, ranges],
    ),
  );
  const plan = typeof planned?.plan === "object" ? planned.plan : undefined;
  const refusal = typeof planned?.plan === "string" ? planned.plan : plan?.refusal;
  const current = planned?.level === level && planned.ranges === ranges;

  async function save(): Promise<void> {
    running.current = new AbortController();
    setProgress(0);
    setFault(undefined);
    try {
      saveFile(
        `${plan!.region.name}.ozx`,
        await writePlanned(core, source, plan!, running.current.signal, setProgress),
      );
      onDone();
    } catch (error) {
      if (!isCancellation(error)) setFault(`Nothing was saved. ${messageOf(error)}`);
      setProgress(undefined);
    }
  }

  const { x } = image.roles;
  const levels = image.levels.map(({ scale }, i): [number, string] => [
    i,
    `${i}: ${formatLength(Math.abs(scale[x]!), image.axes[x]!.unit)} per pixel${i === source.level ? " (on screen)" : ""}`,
  ]);
  const setRange = (name: string, from: number, to: number) => setRanges({ ...ranges, [name]: [from, to] });
  return (
    <>
      {source.others > 0 && (
        <p className="zs-muted">
          The region touches {source.others + 1} images. The part in {path}, which has most of it, is exported.
        </p>
      )}
      <Row label="Level">
        <Select label="Level" value={level} options={levels} onChange={(value) => setLevel(value)} />
      </Row>
      {axes.map(({ name, last }) => {
        const [from, to] = ranges[name]!;
        return (
          <Row key={name} label={name}>
            <NumberField
              label={`First ${name}`}
              integer
              min={0}
              max={last}
              value={from}
              onChange={(value) => setRange(name, value, Math.max(value, to))}
            />
            to
            <NumberField
              label={`Last ${name}`}
              integer
              min={0}
              max={last}
              value={to}
              onChange={(value) => setRange(name, Math.min(value, from), value)}
            />
            <Button className="zs-quiet" aria-label={`All of ${name}`} onClick={() => setRange(name, 0, last)}>
              All
            </Button>
          </Row>
        );
      })}
      {plan && (
        <p role="status">
          {describeShape(plan.region.image)}
          {plan.region.labels.length > 0 &&
            `, with labels ${plan.region.labels.map(({ label }) => label.name).join(", ")}`}
          : <strong>{formatBytes(plan.bytes)}</strong> before compression.
        </p>
      )}
      {plan?.notes.map((note) => (
        <p key={note} className="zs-muted">
          {note}
        </p>
      ))}
      {(refusal ?? fault) && (
        <p className="zs-fault" role="alert">
          {refusal ?? fault}
        </p>
      )}
      <div className="zs-actions">
        {progress !== undefined && <progress aria-label="Exporting" value={progress} />}
        <Button onClick={onDone}>Cancel</Button>
        <Button
          className="zs-primary"
          disabled={!plan || !current || refusal !== undefined || progress !== undefined}
          onClick={save}
        >
          Save .ozx
        </Button>
      </div>
    </>
  );
}

export default function RegionDialog({ rect, onClose }: { rect: WorldRect; onClose(): void }) {
  const core = useCore();
  const found = useLoaded(
    useCallback(async () => ({ source: await regionSource(core, rect).catch(messageOf) }), [core, rect]),
  );
  return (
    <Dialog title="Export region" onClose={onClose}>
      {typeof found?.source === "object" ? (
        <RegionForm source={found.source} onDone={onClose} />
      ) : (
        <p className="zs-muted">
          {found ? (found.source ?? "The region holds no image. Drag over the picture.") : "Measuring…"}
        </p>
      )}
    </Dialog>
  );
}
