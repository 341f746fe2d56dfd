import { useState } from "react";
import { ColumnPicker } from "../../ui/controls/column-picker";
import { Row, Segments } from "../../ui/controls/fields";
import { Classes, RampLegend } from "../../ui/controls/legend";
import type { ListedTable } from "./catalog";
import type { LayerTables } from "./layer-tables";
import { STATISTICS } from "./state";
import { useLayerState, useTableData } from "./use-tables";
import { isKeyColumn } from "./well-notes";

/** Beyond this many, tables are opened for their columns only when the user reaches for the list. */
const FEW_TABLES = 4;
const NAMES = { mean: "Mean", median: "Median", count: "Count" };

export function HeatMapOptions({ tables, listed }: { tables: LayerTables; listed: ListedTable[] }) {
  const { catalog, layer } = tables;
  const { heatMap } = useLayerState(tables).tables;
  const [reached, setReached] = useState(false);
  const keys = listed.filter(({ type }) => !type?.includes("roi")).map(({ key }) => key);
  const wanted = reached ? keys : keys.slice(0, FEW_TABLES);
  const groups = useTableData(tables, wanted, async () => {
    const opened = await Promise.all(wanted.map((key) => catalog.open(key, layer.content!.samples[0]!.path)));
    return opened.flatMap((table) =>
      table ? { ...table, columns: table.columns.filter((name) => !isKeyColumn(name)) } : [],
    );
  });
  if (keys.length === 0 && !heatMap) return null;
  const heat = tables.heat;
  return (
    <div className="zs-heat" onPointerEnter={() => setReached(true)} onFocusCapture={() => setReached(true)}>
      <Row label="Heat map">
        <ColumnPicker
          label="Heat map"
          none="None"
          groups={groups ?? []}
          table={heatMap?.table}
          column={heatMap?.column}
          onChange={(choice) => tables.edit({ heatMap: choice ? { ...heatMap, ...choice } : null })}
        />
      </Row>
      {heatMap && heat && (
        <>
          <Row label="By well">
            <Segments
              label="Statistic of each well"
              value={heatMap.statistic ?? "mean"}
              options={STATISTICS.map((name) => [name, NAMES[name]])}
              onChange={(statistic) => tables.edit({ heatMap: { ...heatMap, statistic } })}
            />
          </Row>
          {heat.scale.kind === "categories" ? (
            <Classes categories={heat.scale.categories} />
          ) : (
            heat.wells.size > 0 && <RampLegend lut="viridis" {...heat.scale} />
          )}
          {heat.done < heat.total ? (
            <div className="zs-row zs-ends zs-muted">
              Read {heat.done} of {heat.total} wells
              <progress aria-label="Reading tables" max={heat.total} value={heat.done} />
            </div>
          ) : (
            heat.wells.size < heat.total && (
              <span className="zs-muted">
                {heat.wells.size} of {heat.total} wells have a value.
              </span>
            )
          )}
        </>
      )}
    </div>
  );
}
