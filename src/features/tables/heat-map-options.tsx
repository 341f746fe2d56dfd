import { useState } from "react";
import { Checkbox, Row, Segments } from "../../ui/controls/fields";
import { useView } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import type { ListedTable } from "./catalog";
import { ColumnChoice, measuringKeys, NormalizationChoice } from "./heat-map-choice";
import { HeatGaps, HeatLegend } from "./heat-map-legend";
import css from "./heat-map-options.css?inline";
import type { LayerTables } from "./layer-tables";
import { STATISTICS } from "./state";
import { useLayerState } from "./use-tables";

/** Beyond this many, tables are opened for their columns only when the user reaches for the list. */
const FEW_TABLES = 4;
const NAMES = { mean: "Mean", median: "Median", count: "Count" };

export function HeatMapOptions({ tables, listed }: { tables: LayerTables; listed: ListedTable[] }) {
  const { heatMap } = useLayerState(tables).tables;
  const isComparing = useView(({ plate }) => plate.wells.length > 0);
  const [reached, setReached] = useState(false);
  const keys = measuringKeys(listed);
  const wanted = reached ? keys : keys.slice(0, FEW_TABLES);
  if (keys.length === 0 && !heatMap) return null;
  const { heat } = tables;
  const { progress } = tables.heatMap;
  const { root } = tables.layer.source.dataset!;
  return (
    <div className="zs-heat" onPointerEnter={() => setReached(true)} onFocusCapture={() => setReached(true)}>
      <Styles css={css} />
      <Row label="Heat map">
        <ColumnChoice tables={tables} keys={wanted} label="Heat map" />
      </Row>
      {heatMap && (
        <Row label="By well">
          <Segments
            label="Statistic of each well"
            value={heatMap.statistic ?? "mean"}
            options={STATISTICS.map((name) => [name, NAMES[name]])}
            onChange={(statistic) => tables.editHeatValues({ statistic })}
          />
        </Row>
      )}
      {heatMap && !heat?.scores.categories && (
        <Row label="By plate">
          <NormalizationChoice tables={tables} label="Normalisation of each plate" />
        </Row>
      )}
      {heat && <HeatLegend heat={heat} range={heatMap?.range} onRange={(range) => tables.editHeatMap({ range })} />}
      {progress ? (
        <div className="zs-row zs-ends zs-muted">
          Read {progress.done} of {progress.total} wells
          <progress aria-label="Reading tables" max={progress.total} value={progress.done} />
        </div>
      ) : (
        heat && (
          <HeatGaps
            scores={heat.scores}
            entries={root.kind === "screen" ? root.screen.entries.map(({ name }) => name) : []}
          />
        )
      )}
      {heatMap && isComparing && (
        <Checkbox
          label="Colour only the rims"
          checked={heatMap.rims ?? false}
          onChange={(rims) => tables.editHeatMap({ rims })}
        />
      )}
    </div>
  );
}
