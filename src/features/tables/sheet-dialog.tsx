import {
  type LinesLeftOut,
  REASONS,
  ROLE_ANSWERS,
  type Role,
  type SheetReading,
} from "../../data/tables/sheets/reading";
import type { ImportResult } from "../../data/tables/worker/service";
import { Button } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { Row, Select } from "../../ui/controls/fields";
import { Styles } from "../../ui/styles";
import type { LayerTables } from "./layer-tables";
import css from "./sheet-dialog.css?inline";
import { answerSheet } from "./sheet-edits";
import { sheetName } from "./sheet-imports";
import { Answers } from "./sheet-question";
import type { SheetLink } from "./state";

type Changes = Record<string, string | undefined>;

const MOST_OFFERED = 500;
const MOST_PREVIEWED = 12;

const NAMES: Record<Role, string> = {
  plate: "Plate",
  map: "Plate map",
  well: "Well",
  row: "Row",
  column: "Column",
  field: "Field",
  object: "Object",
  time: "Time",
};

/** Answers that were about the column which a role had before. */
const DEPENDENT: Partial<Record<Role, string[]>> = {
  plate: ["plate", "plates"],
  map: ["map"],
  well: ["wellOrder"],
  object: ["objects"],
  row: ["origin"],
  column: ["origin"],
  field: ["numbering", "field"],
  time: ["time"],
};

const widenDialog = (inside: HTMLElement | null) => void inside?.closest("dialog")?.classList.add("zs-sheet-dialog");

const rolesOf = ({ roles, keys }: SheetReading, column: string) => roles.filter((role) => keys[role] === column);

function KeyColumns({
  reading,
  link,
  onChange,
}: {
  reading: SheetReading;
  link: SheetLink;
  onChange(changes: Changes): void;
}) {
  const { keys, roles, columns } = reading;
  const offered = columns.filter((name, i) => i < MOST_OFFERED || rolesOf(reading, name).length > 0);
  const options: [string, string][] = [["", "None"], ...offered.map((name): [string, string] => [name, name])];
  const isShown = (role: Role) => (role === "row" || role === "column" ? !keys.well : role !== "map" || !keys.plate);
  const give = (role: Role, column: string) => {
    // A column has one role.
    const changed = [...rolesOf(reading, column), role];
    const changes: Changes = Object.fromEntries([
      ...changed.flatMap((other) => DEPENDENT[other] ?? []).map((key) => [key, undefined]),
      ...changed.map((other) => [ROLE_ANSWERS[other], other === role ? column : ""]),
    ]);
    onChange({ ...changes, part: undefined, ...((role === "row" || role === "column") && { well: "" }) });
  };
  return (
    <div className="zs-sheet-keys">
      {roles.filter(isShown).map((role) => (
        <Row key={role} label={NAMES[role]}>
          <Select
            label={`Column that gives the ${NAMES[role].toLowerCase()}`}
            value={keys[role] ?? link.answers?.[ROLE_ANSWERS[role]] ?? ""}
            options={options}
            onChange={(column) => give(role, column)}
          />
        </Row>
      ))}
    </div>
  );
}

function Preview({ reading }: { reading: SheetReading }) {
  const { columns, preview } = reading;
  const isKey = (at: number) => rolesOf(reading, columns[at]!).length > 0;
  const all = [...columns.keys()];
  const shown = [...all.filter(isKey), ...all.filter((at) => !isKey(at))].slice(0, MOST_PREVIEWED);
  const hasPlaces = preview.some(({ place }) => place);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, also from the keyboard.
    <section className="zs-sheet-scroll" aria-label="First rows" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th scope="col">Line</th>
            {hasPlaces && <th scope="col">Joined to</th>}
            {shown.map((at) => (
              <th key={at} scope="col" title={columns[at]}>
                <small>
                  {rolesOf(reading, columns[at]!)
                    .map((role) => NAMES[role])
                    .join(", ")}
                </small>
                {columns[at]}
              </th>
            ))}
            {columns.length > shown.length && (
              <th scope="col">{`${(columns.length - shown.length).toLocaleString("en")} more`}</th>
            )}
          </tr>
        </thead>
        <tbody>
          {[...preview.entries()].map(([i, { line, place, cells }]) => (
            <tr key={i}>
              <td className="zs-muted">{line}</td>
              {hasPlaces && <td>{place}</td>}
              {shown.map((at) => (
                <td key={at}>{cells[at]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

function LeftOut({ reason, count, lines }: LinesLeftOut) {
  const title = `${count.toLocaleString("en")} ${count > 1 ? "lines" : "line"} ${REASONS[reason]}`;
  return (
    <details>
      <summary>{title}</summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, also from the keyboard. */}
      <section className="zs-sheet-scroll" aria-label={title} tabIndex={0}>
        <table className="zs-sheet-lines">
          <tbody>
            {[...lines.entries()].map(([i, { line, text }]) => (
              <tr key={i}>
                <td className="zs-muted">{line}</td>
                <td>{text}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      {count > lines.length && <p className="zs-muted">These are the first {lines.length.toLocaleString("en")}.</p>}
    </details>
  );
}

interface SheetDialogProps {
  tables: LayerTables;
  link: SheetLink;
  result: ImportResult;
  summary: string;
  onClose(): void;
}

/** How a sheet was read. Each change takes effect at once, and the link keeps it. */
export default function SheetDialog({ tables, link, result, summary, onClose }: SheetDialogProps) {
  const { reading, problems } = result;
  const change = (changes: Changes) => answerSheet(tables, link, changes);
  const answered = Object.keys(link.answers ?? {});
  return (
    <Dialog title={sheetName(link.source)} onClose={onClose}>
      <Styles css={css} />
      <p ref={widenDialog} className={"failure" in result ? "zs-fault" : undefined} role="status">
        {"failure" in result ? result.failure.message : summary}
      </p>
      {"question" in result && (
        <Answers
          key={result.question.key}
          question={result.question}
          onAnswer={(value) => change({ [result.question.key]: value })}
        />
      )}
      {reading.columns.length > 0 && (
        <>
          <h3>Columns</h3>
          <KeyColumns reading={reading} link={link} onChange={change} />
          <Preview reading={reading} />
        </>
      )}
      {reading.choices.length > 0 && <h3>Choices</h3>}
      {reading.choices.map(({ key, message, choices, value }) => (
        <div key={key} className="zs-sheet-choice">
          <span>{message}</span>
          <Select
            label={message}
            value={value}
            options={choices.map((choice) => [choice.value, choice.label])}
            onChange={(answer) => change({ [key]: answer })}
          />
        </div>
      ))}
      {problems.length > 0 && <h3>To check</h3>}
      {problems.map(({ message }) => (
        <p key={message}>{message}</p>
      ))}
      {reading.leftOut.length > 0 && <h3>Left out</h3>}
      {reading.leftOut.map((group) => (
        <LeftOut key={group.reason} {...group} />
      ))}
      <div className="zs-actions">
        {answered.length > 0 && (
          <Button
            className="zs-quiet"
            onClick={() => change(Object.fromEntries(answered.map((key) => [key, undefined])))}
          >
            Undo my choices
          </Button>
        )}
        <Button onClick={onClose}>Done</Button>
      </div>
    </Dialog>
  );
}
