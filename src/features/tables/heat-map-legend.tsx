import { useMemo } from "react";
import { hasValues } from "../../data/tables/worker/statistics/roles";
import { formatNumber } from "../../model/units";
import { Classes, RampLegend } from "../../ui/controls/legend";
import type { Heat, Scores } from "./heat-map-colors";
import type { HeatMapSettings } from "./state";

const FEW_NAMES = 4;
const FEW_OVERLAPS = 2;
const CAUSES: Record<keyof Scores["unscored"], string> = {
  noControls: "no negative control has a value",
  noSamples: "only controls have values",
  noSpread: "the MAD is 0",
  controlsNotPositive: "the mean of the negative controls is not above 0",
  unreadControls: "the column of controls could not be read",
};

const count = (number: number) => number.toLocaleString("en");

/** Says something of some plates, and names them all. */
function OfPlates({ names, says, className }: { names: string[]; says(plates: string): string; className: string }) {
  if (names.length === 0) return null;
  if (names.length <= FEW_NAMES) return <p className={className}>{says(names.join(", ") || "this plate")}</p>;
  return (
    <details>
      <summary className={className}>{says(`${count(names.length)} plates`)}</summary>
      <p className="zs-muted">{names.join(", ")}</p>
    </details>
  );
}

export function UnscoredPlates({ scores: { unscored, roles } }: { scores: Scores }) {
  const causes = roles ? CAUSES : { ...CAUSES, noControls: "no controls are chosen" };
  return Object.entries(unscored).map(([cause, lost]) => (
    <OfPlates
      key={cause}
      className="zs-fault"
      names={lost}
      says={(some) => `No score for ${some}: ${causes[cause as keyof typeof CAUSES]}.`}
    />
  ));
}

/** What makes values or hits other than they seem: plates without controls, and plates that two sheets have. */
export function Cautions({ scores: { lacking, overlaps = [], unscored } }: { scores: Scores }) {
  // Plates without scores have no hits, and are named for that.
  const named = new Set(Object.values(unscored).flat());
  const repeats = overlaps.map(({ column, plates, used, unused }) => (
    <OfPlates
      key={JSON.stringify([column, plates, unused])}
      className="zs-fault"
      names={plates}
      says={(some) => `Two sheets have “${column}” for ${some}: ${used} is used, and ${unused} is not.`}
    />
  ));
  return (
    <>
      {Object.entries(lacking ?? {}).map(([kind, names]) => (
        <OfPlates
          key={kind}
          className="zs-fault"
          names={names.filter((name) => !named.has(name))}
          says={(some) =>
            kind === "any"
              ? `No controls were found on ${some}, so every well there counts as a sample.`
              : `No ${kind} controls were found on ${some}.`
          }
        />
      ))}
      {repeats.length <= FEW_OVERLAPS ? (
        repeats
      ) : (
        <details>
          <summary className="zs-fault">
            More than one sheet has values for {count(new Set(overlaps.flatMap(({ plates }) => plates)).size)} of the
            plates.
          </summary>
          {repeats}
        </details>
      )}
    </>
  );
}

/** Which wells and plates have no colour, and why. `entries` are the names of a screen's plates. */
export function HeatGaps({ scores, entries }: { scores: Scores; entries: string[] }) {
  const { plates, raw, spread, sheets = 1 } = scores;
  const measured = useMemo(() => plates.index.plates.filter((plate) => hasValues(raw, plate)), [plates, raw]);
  const names = new Set(measured.map(({ name }) => name));
  return (
    <>
      {sheets > 1 && (
        <p className="zs-muted">From {count(sheets)} sheets that have this column for different plates.</p>
      )}
      {spread.count < plates.index.size && (
        <p className="zs-muted">
          {count(spread.count)} of {count(plates.index.size)} wells have a value.
        </p>
      )}
      <UnscoredPlates scores={scores} />
      <Cautions scores={scores} />
      <OfPlates
        className="zs-muted"
        names={entries.filter((name) => !names.has(name))}
        says={(some) => `The table has no values for ${some}.`}
      />
    </>
  );
}

export function HeatLegend({
  heat,
  range,
  onRange,
}: {
  heat: Heat;
  range: HeatMapSettings["range"];
  onRange(range: HeatMapSettings["range"]): void;
}) {
  const { scores, scale } = heat;
  if (scores.categories) return <Classes categories={scores.categories} />;
  const { min, max, low, high } = scores.spread;
  if (scores.spread.count === 0) return null;
  const isClipped = min < scale.low || max > scale.high;
  const offered = range
    ? { label: "Reset the range", range: undefined }
    : isClipped
      ? { label: "Show the whole range", range: [Math.min(min, scale.low), Math.max(max, scale.high)] }
      : !scores.method && (low > min || high < max) && { label: "Leave out outliers", range: [low, high] };
  return (
    <>
      <RampLegend
        lut={heat.colors}
        low={scale.low}
        high={scale.high}
        middle={scale.neutral}
        min={min}
        max={max}
        onChange={onRange}
      />
      {offered && (
        <p className="zs-muted">
          {isClipped && `Values run from ${formatNumber(min)} to ${formatNumber(max)}. `}
          <button
            type="button"
            className="zs-notice-button"
            onClick={() => onRange(offered.range as HeatMapSettings["range"])}
          >
            {offered.label}
          </button>
        </p>
      )}
    </>
  );
}
