import { Download } from "lucide-react";
import { useCallback, useState } from "react";
import { defined } from "../../base/json";
import { formatValue } from "../../model/units";
import { IconButton } from "../../ui/controls/buttons";
import { NumberField, Segments } from "../../ui/controls/fields";
import { useLoaded } from "../../ui/core-context";
import type { Heat, HeatMapSettings, LayerTables } from "../tables";
import { annotationColumns, hitCells, hitHeader } from "./hit-rows";
import { plateColumnWidth } from "./plate-names";
import { RowList, widthOf } from "./row-list";
import { saveRows } from "./save-rows";
import { useAnswer } from "./use-screening";
import { counted } from "./wording";

/** Annotations are asked for in blocks, so that most scrolling needs no answer from the worker. */
const BLOCK = 64;

type Annotations = Awaited<ReturnType<typeof annotationColumns>>;

function HitList({
  tables,
  heat,
  slots,
  annotations,
}: {
  tables: LayerTables;
  heat: Heat;
  slots: Uint32Array;
  annotations: Annotations;
}) {
  const { client } = tables.catalog;
  const { plates } = heat.scores;
  const [from, setFrom] = useState(0);
  const [visited, setVisited] = useState(-1);
  const block = useLoaded(
    useCallback(async () => {
      const wanted = slots.slice(from, from + 3 * BLOCK);
      const cells = await client
        .call("wellCells", { plates: plates.id, tables: annotations.tables, slots: wanted })
        .catch(tables.loads.fail);
      return new Map(cells?.map((line, i) => [wanted[i]!, line]));
    }, [tables, client, plates, annotations, slots, from]),
  );
  const onView = useCallback((first: number) => setFrom(Math.max(0, Math.floor(first / BLOCK - 0.5) * BLOCK)), []);
  const widths = [64, plateColumnWidth(tables, plates.index.plates), 56];
  const columns = [
    ...hitHeader(heat).map((name, i) => ({ name, width: widths[i] ?? widthOf(name, 80), isText: i === 1 || i === 2 })),
    ...annotations.names.map((name) => ({ name, width: widthOf(name, 130), isText: true })),
  ];
  return (
    <RowList
      label="Hits"
      columns={columns}
      count={slots.length}
      cellsAt={(row) =>
        [
          ...hitCells(tables, heat, slots[row]!, row),
          ...(block?.get(slots[row]!) ?? annotations.names.map(() => null)),
        ].map(formatValue)
      }
      current={slots.indexOf(visited)}
      onView={onView}
      onRow={(row) => {
        setVisited(slots[row]!);
        tables.core.navigation.focus(plates.index.at(slots[row]!).path).catch(tables.loads.fail);
      }}
    />
  );
}

export function HitsPanel({ tables, heat }: { tables: LayerTables; heat: Heat }) {
  const { client } = tables.catalog;
  const { plates, values, roles } = heat.scores;
  const rule = tables.state.tables.heatMap?.hits ?? {};
  const { direction = "both" } = rule;
  const annotations = useAnswer(tables, [tables.state.tables.controls?.table], () => annotationColumns(tables));
  const hits = useAnswer(tables, [values, roles, JSON.stringify(rule)], () =>
    client.call("hits", { values, roles, rule, baseline: heat.baseline }),
  );
  const set = (change: HeatMapSettings["hits"]) => tables.editHeatMap({ hits: defined({ ...rule, ...change }) });

  async function save(): Promise<void> {
    const { slots } = hits!;
    const cells = await client.call("wellCells", { plates: plates.id, tables: annotations!.tables, slots });
    const lines = cells.map((line, rank) => [...hitCells(tables, heat, slots[rank]!, rank), ...line]);
    saveRows(tables, "hits", [[...hitHeader(heat), ...annotations!.names], ...lines]);
  }

  const threshold = (side: "above" | "below", sign: string) => {
    const value = rule[side] ?? hits?.[side] ?? Number.NaN;
    return (
      <span className="zs-row zs-muted">
        {sign}
        <NumberField
          label={`Hits at or ${side}`}
          value={Number.isNaN(value) ? null : value}
          onChange={(typed) => set({ [side]: typed })}
          onClear={() => set({ [side]: undefined })}
        />
      </span>
    );
  };
  return (
    <>
      <div className="zs-row zs-screening-bar">
        <Segments
          label="Direction of hits"
          value={direction}
          options={[
            ["both", "Both"],
            ["high", "High"],
            ["low", "Low"],
          ]}
          onChange={(chosen) => set({ direction: chosen })}
        />
        {direction !== "high" && threshold("below", "≤")}
        {direction !== "low" && threshold("above", "≥")}
        <span className="zs-muted zs-screening-status" role="status">
          {hits && `${counted(hits.slots.length, "hit")} among ${counted(hits.samples, "sample")}.`}
          {hits && !roles && " No controls are chosen, so none is left out."}
          {hits &&
            !heat.scores.method &&
            plates.index.plates.length > 1 &&
            " Raw values also differ from plate to plate."}
        </span>
        <IconButton
          icon={Download}
          label="Save the hits as CSV"
          disabled={!hits || !annotations}
          onClick={() => save().catch(tables.loads.fail)}
        />
      </div>
      {hits && annotations && <HitList tables={tables} heat={heat} slots={hits.slots} annotations={annotations} />}
    </>
  );
}
