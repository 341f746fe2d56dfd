import { Download } from "lucide-react";
import { useMemo, useState } from "react";
import { medianOf } from "../../data/tables/worker/statistics/summaries";
import { IconButton } from "../../ui/controls/buttons";
import type { Heat, LayerTables } from "../tables";
import { plateColumnWidth, plateName } from "./plate-names";
import { QUALITY_COLUMNS, sortedPlates } from "./quality-columns";
import { type ListOrder, RowList } from "./row-list";
import { saveRows } from "./save-rows";
import { editScreening, useAnswer } from "./use-screening";
import { counted, figure, numberOrDash } from "./wording";

/** Above it, an assay is commonly called excellent. */
const GOOD_Z_PRIME = 0.5;

export function QualityPanel({ tables, heat }: { tables: LayerTables; heat: Heat }) {
  const { plates, raw, roles } = heat.scores;
  const qualities = useAnswer(tables, [raw, roles], () =>
    tables.catalog.client.call("quality", { plates: plates.id, values: raw, roles }),
  );
  const [order, setOrder] = useState<ListOrder>();
  const rows = useMemo(() => sortedPlates(qualities ?? [], order), [qualities, order]);
  if (!qualities) return null;

  const cellsOf = (row: number) =>
    QUALITY_COLUMNS.map(({ of }) => of({ ...rows[row]!, plate: plateName(tables, rows[row]!.plate) }));
  const zPrimes = Float64Array.from(rows, ({ zPrime }) => zPrime).filter(Number.isFinite);
  const poor = zPrimes.filter((zPrime) => zPrime < GOOD_Z_PRIME).length;
  const lacking = rows.length - zPrimes.length;
  const summary = [
    `${counted(rows.length, "plate")}, from raw ${heat.rawName}.`,
    rows.length > 1 &&
      zPrimes.length > 0 &&
      `Median Z′ ${numberOrDash(medianOf(zPrimes), 2)}; ${figure(poor)} below ${GOOD_Z_PRIME}.`,
    lacking > 0 && `No Z′ for ${figure(lacking)}: it takes two negative and two positive controls that differ.`,
  ];

  function save(): void {
    const lines = rows.map((_, row) => [...cellsOf(row), heat.rawName]);
    saveRows(tables, "quality", [[...QUALITY_COLUMNS.map(({ key }) => key), "measurement"], ...lines]);
  }

  function visit(row: number): void {
    const { plate } = rows[row]!;
    editScreening(tables, { plate });
    tables.core.navigation.focus(plate).catch(tables.loads.fail);
  }

  return (
    <>
      <div className="zs-row zs-screening-bar">
        <span className="zs-muted zs-screening-status" role="status">
          {summary.filter(Boolean).join(" ")}
        </span>
        <IconButton icon={Download} label="Save the quality of the plates as CSV" onClick={save} />
      </div>
      <RowList
        label="Quality of the plates"
        columns={QUALITY_COLUMNS.with(0, {
          ...QUALITY_COLUMNS[0]!,
          width: plateColumnWidth(tables, plates.index.plates),
        })}
        count={rows.length}
        cellsAt={(row) =>
          cellsOf(row).map((cell, i) =>
            typeof cell === "number" ? numberOrDash(cell, /prime|ssmd|cv/.test(QUALITY_COLUMNS[i]!.key) ? 3 : 4) : cell,
          )
        }
        current={rows.findIndex(({ plate }) => plate === tables.state.screening?.plate)}
        onRow={visit}
        order={order}
        onSort={(column) =>
          setOrder(
            order?.column !== column
              ? { column, descending: false }
              : order.descending
                ? undefined
                : { column, descending: true },
          )
        }
      />
    </>
  );
}
