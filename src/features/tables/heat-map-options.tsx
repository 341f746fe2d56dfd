import { useState } from "react";
import { defined } from "../../base/json";
import { valueColumns } from "../../data/tables/places";
import { ColumnPicker } from "../../ui/controls/column-picker";
import { Checkbox, Row, Segments, Select } from "../../ui/controls/fields";
import { useView } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import type { ListedTable } from "./catalog";
import { NORMALIZED } from "./heat-map-colors";
import { HeatGaps, HeatLegend } from "./heat-map-legend";
import css from "./heat-map-options.css?inline";
import type { LayerTables } from "./layer-tables";
import { type HeatMapSettings, NORMALIZATIONS, STATISTICS } from "./state";
import { useLayerState, useTableData } from "./use-tables";

/** Beyond this many, tables are opened for their columns only when the user reaches for the list. */
const FEW_TABLES = 4;
const NAMES = { mean: "Mean", median: "Median", count: "Count" };

export function HeatMapOptions({ tables, listed }: { tables: LayerTables; listed: ListedTable[] }) {
  const { catalog, layer } = tables;
  const { heatMap } = useLayerState(tables).tables;
  const isComparing = useView(({ plate }) => plate.wells.length > 0);
  const [reached, setReached] = useState(false);
  const keys = listed.filter(({ type }) => !type?.includes("roi")).map(({ key }) => key);
  const wanted = reached ? keys : keys.slice(0, FEW_TABLES);
  const groups = useTableData(tables, wanted, async () => {
    const opened = await Promise.all(wanted.map((key) => catalog.open(key, layer.content!.samples[0]?.path ?? "")));
    return opened.flatMap((table) => (table ? { ...table, columns: valueColumns(table) } : []));
  });
  if (keys.length === 0 && !heatMap) return null;
  const { heat } = tables;
  const { progress } = tables.heatMap;
  const { root } = layer.source.dataset!;
  const set = (change: Partial<HeatMapSettings>) =>
    tables.edit({ heatMap: defined({ ...heatMap, ...change }) as HeatMapSettings });
  /** A range and thresholds are in the units of the values that they were typed for. */
  const setValues = (change: Partial<HeatMapSettings>) => {
    const direction = heatMap?.hits?.direction;
    set({ range: undefined, hits: direction && { direction }, ...change });
  };
  return (
    <div className="zs-heat" onPointerEnter={() => setReached(true)} onFocusCapture={() => setReached(true)}>
      <Styles css={css} />
      <Row label="Heat map">
        <ColumnPicker
          label="Heat map"
          none="None"
          groups={groups ?? []}
          table={heatMap?.table}
          column={heatMap?.column}
          onChange={(choice) => (choice ? setValues(choice) : tables.edit({ heatMap: null }))}
        />
      </Row>
      {heatMap && (
        <Row label="By well">
          <Segments
            label="Statistic of each well"
            value={heatMap.statistic ?? "mean"}
            options={STATISTICS.map((name) => [name, NAMES[name]])}
            onChange={(statistic) => setValues({ statistic })}
          />
        </Row>
      )}
      {heatMap && !heat?.scores.categories && (
        <Row label="By plate">
          <Select
            label="Normalisation of each plate"
            value={heatMap.normalize ?? ""}
            options={[
              ["", "Raw values"],
              ...NORMALIZATIONS.map((name): [typeof name, string] => [name, NORMALIZED[name].name]),
            ]}
            onChange={(name) => {
              setValues({ normalize: name || undefined });
              if (name) tables.suggestControls();
            }}
          />
        </Row>
      )}
      {heat && <HeatLegend heat={heat} range={heatMap?.range} onRange={(range) => set({ range })} />}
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
        <Checkbox label="Colour only the rims" checked={heatMap.rims ?? false} onChange={(rims) => set({ rims })} />
      )}
    </div>
  );
}
