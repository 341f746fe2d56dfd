import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { sheetName } from "./catalog";
import type { LayerTables } from "./layer-tables";
import type { SheetLink } from "./state";
import { useTableData } from "./use-tables";

/** Asks what a sheet leaves open. Closing the question gives the sheet up. */
export default function SheetQuestion({ tables, link }: { tables: LayerTables; link: SheetLink }) {
  const result = useTableData(tables, [link], () => tables.catalog.sheet(link));
  if (!result || !("question" in result)) return null;
  const { key, message, choices } = result.question;
  const replace = (links: SheetLink[]) =>
    tables.edit({
      sheets: tables.state.tables.sheets.flatMap((old) => (old.source === link.source ? links : old)),
    });
  return (
    <Dialog key={key} title={sheetName(link.source)} onClose={() => replace([])}>
      <p>{message}</p>
      <div className="zs-wrap">
        {choices.map(({ value, label }) => (
          <Button key={value} onClick={() => replace([{ ...link, answers: { ...link.answers, [key]: value } }])}>
            {label}
          </Button>
        ))}
      </div>
    </Dialog>
  );
}
