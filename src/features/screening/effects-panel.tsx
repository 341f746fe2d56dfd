import { useMemo, useState } from "react";
import type { LineEffect } from "../../data/tables/worker/statistics/effects";
import { hasValues } from "../../data/tables/worker/statistics/roles";
import { roundedUp } from "../../data/tables/worker/statistics/spread";
import { Select } from "../../ui/controls/fields";
import type { Heat, LayerTables } from "../tables";
import { editScreening, useAnswer } from "./use-screening";
import { counted, numberOrDash } from "./wording";

const MOST_NAMES = 24;

/** Bars up and down from 0. `reach` is the value at the top. */
function EffectChart({ kind, lines, reach }: { kind: "Row" | "Column"; lines: LineEffect[]; reach: number }) {
  const span = (a: number, b: number) => ({
    top: `${50 - (50 * Math.max(a, b)) / reach}%`,
    height: `${(50 * Math.abs(a - b)) / reach}%`,
  });
  const step = Math.ceil(lines.length / MOST_NAMES);
  return (
    <figure className="zs-effects-chart" style={{ flexGrow: lines.length + 4 }}>
      <figcaption>{kind} effects</figcaption>
      <div className="zs-plot-y zs-muted" aria-hidden>
        <span>+{numberOrDash(reach, 2)}</span>
        <span>0</span>
        <span>−{numberOrDash(reach, 2)}</span>
      </div>
      <ol aria-label={`${kind} effects`}>
        {lines.map(({ name, effect, low, high }, line) => {
          const quartiles = high > low ? ` (quartiles ${numberOrDash(low, 3)} to ${numberOrDash(high, 3)})` : "";
          const said = `${kind} ${name}: ${Number.isNaN(effect) ? "no samples" : numberOrDash(effect, 3) + quartiles}`;
          return (
            <li key={name} title={said} aria-label={said}>
              {Number.isNaN(effect) ? <u /> : <b data-below={effect < 0} style={span(0, effect)} />}
              {high > low && <i style={span(low, high)} />}
              {line % step === 0 && <span className="zs-muted">{name}</span>}
            </li>
          );
        })}
      </ol>
    </figure>
  );
}

/** Rounded, so that the axis says exactly where it ends. */
function reachOf(lines: LineEffect[]): number {
  return roundedUp(lines.reduce((most, { low, high }) => Math.max(most, -low || 0, high || 0), 0) || 1);
}

export function EffectsPanel({ tables, heat }: { tables: LayerTables; heat: Heat }) {
  const { plates, roles, method } = heat.scores;
  // What is left of the effects in B-scores is noise, which the charts would blow up.
  const [values, name] = method === "bScore" ? [heat.scores.raw, heat.rawName] : [heat.scores.values, heat.name];
  const names = useMemo(
    () => plates.index.plates.filter((plate) => plate.name && hasValues(values, plate)).map(({ name }) => name),
    [plates, values],
  );
  const chosen = tables.state.screening?.plate;
  const plate = chosen && plates.index.plate(chosen) ? chosen : undefined;
  const formats = useAnswer(tables, [values, roles, plate], () =>
    tables.catalog.client.call("effects", { plates: plates.id, values, roles, plate }),
  );
  const [format, setFormat] = useState(0);
  const effects = formats?.[format] ?? formats?.[0];
  const reach = effects ? reachOf([...effects.rows, ...effects.columns]) : 1;
  return (
    <>
      <div className="zs-row zs-screening-bar">
        {!plates.index.plate("") && (
          <Select
            label="Plate of the effects"
            value={plate ?? ""}
            options={[
              ["", "All plates"],
              ...[...new Set([...names, ...(plate ? [plate] : [])])].map((name): [string, string] => [name, name]),
            ]}
            onChange={(name) => editScreening(tables, { plate: name || null })}
          />
        )}
        {formats && formats.length > 1 && (
          <Select
            label="Format of the plates"
            value={format}
            options={formats.map(({ rows, columns, plates }, i) => [
              i,
              `${rows.length} × ${columns.length} (${counted(plates, "plate")})`,
            ])}
            onChange={setFormat}
          />
        )}
        <span className="zs-muted zs-screening-status" role="status">
          {effects && `${name}, by median polish of the samples.`}
          {effects &&
            effects.plates > 1 &&
            ` Bars are medians of ${counted(effects.plates, "plate")}, and lines their quartiles.`}
          {effects && method === "bScore" && " B-scores take these effects off."}
          {formats?.length === 0 && "No sample has a value."}
        </span>
      </div>
      {effects && (
        <div className="zs-effects">
          <EffectChart kind="Row" lines={effects.rows} reach={reach} />
          <EffectChart kind="Column" lines={effects.columns} reach={reach} />
        </div>
      )}
    </>
  );
}
