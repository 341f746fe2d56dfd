import type { SheetLink } from "../../model/labels";
import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import type { Annotations } from "../labels/annotations";
import { useTableData } from "../labels/use-annotations";
import { sheetName } from "./catalog";

/** Asks what a sheet leaves open. Closing the question gives the sheet up. */
export function SheetQuestion({ annotations, link }: { annotations: Annotations; link: SheetLink }) {
  const result = useTableData(annotations, [link], () => annotations.catalog.sheet(link));
  if (!result || !("question" in result)) return null;
  const { key, message, choices } = result.question;
  const replace = (links: SheetLink[]) =>
    annotations.editTables({
      sheets: annotations.state.tables.sheets.flatMap((old) => (old.source === link.source ? links : old)),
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
