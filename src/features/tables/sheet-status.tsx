import { lazy, Suspense, useState } from "react";
import type { ImportResult } from "../../data/tables/worker/service";
import { Button } from "../../ui/controls/buttons";
import type { LayerTables } from "./layer-tables";
import { sheetName } from "./sheet-imports";
import type { SheetLink } from "./state";
import { useTableData } from "./use-tables";

const SheetDialog = lazy(() => import("./sheet-dialog"));

export function summaryOf(result: ImportResult): string {
  if ("question" in result) return "Waiting for an answer.";
  if ("failure" in result)
    return result.failure.code === "csv_other_plate" ? "For other plates." : "Could not be read.";
  const { matched, table, own } = result;
  const [part, all, places] = [own.matched, own.count, matched].map((count) => count.toLocaleString("en"));
  return `${part} of ${all} rows matched ${matched > own.matched ? `${places} ` : ""}${table.level}s.`;
}

/** Under a sheet's name: how much of it was used, and the way to its columns. */
export function SheetStatus({ tables, link }: { tables: LayerTables; link: SheetLink }) {
  const result = useTableData(tables, [link], async () => (await tables.catalog.sheet(link)) ?? null);
  const [open, setOpen] = useState(false);
  if (result === undefined) return <span className="zs-muted">Reading…</span>;
  if (result === null) return <span className="zs-fault">Could not be read.</span>;
  const leftOut = "table" in result ? result.reading.leftOut.reduce((sum, { count }) => sum + count, 0) : 0;
  return (
    <div className="zs-sheet-status">
      <span className={"failure" in result ? "zs-fault" : "zs-muted"} role="status">
        {summaryOf(result)}
      </span>
      {leftOut > 0 && (
        <span className="zs-muted">{`${leftOut.toLocaleString("en")} ${leftOut > 1 ? "lines" : "line"} left out.`}</span>
      )}
      <Button className="zs-quiet" aria-label={`Columns of ${sheetName(link.source)}`} onClick={() => setOpen(true)}>
        Columns…
      </Button>
      {open && (
        <Suspense>
          <SheetDialog
            tables={tables}
            link={link}
            result={result}
            summary={summaryOf(result)}
            onClose={() => setOpen(false)}
          />
        </Suspense>
      )}
    </div>
  );
}
