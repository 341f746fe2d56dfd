import { useState } from "react";
import type { Question } from "../../model/table";
import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { Select } from "../../ui/controls/fields";
import type { LayerTables } from "./layer-tables";
import { answerSheet, removeSheet } from "./sheet-edits";
import { sheetName } from "./sheet-imports";
import type { SheetLink } from "./state";
import { useTableData } from "./use-tables";

const MOST_BUTTONS = 16;

export function Answers({ question, onAnswer }: { question: Question; onAnswer(value: string): void }) {
  const { message, choices } = question;
  const [picked, setPicked] = useState(choices[0]!.value);
  return (
    <>
      <p>{message}</p>
      {choices.length > MOST_BUTTONS ? (
        <div className="zs-row">
          <Select
            label="Answer"
            value={picked}
            options={choices.map(({ value, label }) => [value, label])}
            onChange={setPicked}
          />
          <Button onClick={() => onAnswer(picked)}>Use this</Button>
        </div>
      ) : (
        <div className="zs-wrap">
          {choices.map(({ value, label }) => (
            <Button key={value} onClick={() => onAnswer(value)}>
              {label}
            </Button>
          ))}
        </div>
      )}
    </>
  );
}

/** Asks what a sheet leaves open. If the question is closed the sheet waits, since another sheet may answer it. */
export default function SheetQuestion({ tables, link }: { tables: LayerTables; link: SheetLink }) {
  const result = useTableData(tables, [link], () => tables.catalog.sheet(link));
  const [postponed, setPostponed] = useState<Question>();
  if (!result || !("question" in result) || result.question === postponed) return null;
  const { question } = result;
  return (
    <Dialog key={question.key} title={sheetName(link.source)} onClose={() => setPostponed(question)}>
      <Answers question={question} onAnswer={(value) => answerSheet(tables, link, { [question.key]: value })} />
      <div className="zs-actions">
        <Button className="zs-quiet" onClick={() => removeSheet(tables, link.source)}>
          Remove the sheet
        </Button>
        <Button className="zs-quiet" onClick={() => setPostponed(question)}>
          Later
        </Button>
      </div>
    </Dialog>
  );
}
