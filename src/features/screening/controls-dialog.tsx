import { useEffect, useState } from "react";
import { foldedName } from "../../data/tables/worker/well-column";
import { Button } from "../../ui/controls/buttons";
import { ColumnPicker } from "../../ui/controls/column-picker";
import { Dialog } from "../../ui/controls/containers";
import { Row, Segments } from "../../ui/controls/fields";
import { Styles } from "../../ui/styles";
import type { ControlSettings, LayerTables } from "../tables";
import css from "./controls-dialog.css?inline";
import { useAnswer } from "./use-screening";
import { counted, figure } from "./wording";

const MOST_VALUES = 40;
const FEW_VALUES = 8;

type Role = "sample" | "negative" | "positive";

async function classesOf({ wells, catalog }: LayerTables, key: string, column: string) {
  const table = await wells.open(key, column);
  return table && catalog.client.call("wellClasses", { plates: (await wells.plates()).id, table: table.id, column });
}

function Values({ tables, controls }: { tables: LayerTables; controls: ControlSettings }) {
  const { table, column, negative = [], positive = [] } = controls;
  const classes = useAnswer(tables, [table, column], () => classesOf(tables, table, column));
  const [text, setText] = useState("");
  // Those chosen before come first, and then stay where they are as their roles change.
  const [first] = useState([...negative, ...positive]);
  if (!classes) return <p className="zs-muted">{classes === null ? "The column could not be read." : "Reading…"}</p>;

  const wells = new Map(classes.names.map((name, i) => [foldedName(name), classes.wells[i]!]));
  const named = new Map([...first, ...classes.names].map((name) => [foldedName(name), name]));
  const found = [...named].filter(([folded]) => folded.includes(foldedName(text)));
  const holds = (names: string[], folded: string) => names.some((name) => foldedName(name) === folded);
  function assign(name: string, role: Role): void {
    const next = (names: string[], kind: Role) => [
      ...names.filter((other) => foldedName(other) !== foldedName(name)),
      ...(role === kind ? [name] : []),
    ];
    tables.edit({
      controls: { table, column, negative: next(negative, "negative"), positive: next(positive, "positive") },
    });
  }
  return (
    <>
      {named.size > FEW_VALUES && (
        <input
          className="zs-text"
          type="search"
          aria-label="Find a value"
          placeholder="Find a value"
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      )}
      <ul className="zs-control-values">
        {found.slice(0, MOST_VALUES).map(([folded, name]) => (
          <li key={folded} className="zs-row">
            <span className="zs-grow" title={name}>
              {name} <span className="zs-muted">{counted(wells.get(folded) ?? 0, "well")}</span>
            </span>
            <Segments<Role>
              label={`Role of ${name}`}
              value={holds(negative, folded) ? "negative" : holds(positive, folded) ? "positive" : "sample"}
              options={[
                ["sample", "Sample"],
                ["negative", "Negative"],
                ["positive", "Positive"],
              ]}
              onChange={(role) => assign(name, role)}
            />
          </li>
        ))}
        {found.length > MOST_VALUES && (
          <li className="zs-muted">and {figure(found.length - MOST_VALUES)} rarer values</li>
        )}
      </ul>
    </>
  );
}

export default function ControlsDialog({ tables, onClose }: { tables: LayerTables; onClose(): void }) {
  const { controls } = tables.state.tables;
  const groups = useAnswer(tables, [], () => tables.wells.columnGroups());
  useEffect(() => void tables.suggestControls(), [tables]);

  async function choose(choice: { table: string; column: string } | undefined): Promise<void> {
    if (!choice) return tables.edit({ controls: null });
    const classes = await classesOf(tables, choice.table, choice.column).catch(tables.loads.fail);
    const { negative = [], positive = [] } = classes?.guess ?? {};
    tables.edit({ controls: { ...choice, negative, positive } });
  }

  return (
    <Dialog title="Controls" onClose={onClose}>
      <Styles css={css} />
      <p className="zs-muted">
        {groups?.length === 0
          ? "No table has a row for each well. Add a plate map under Tables."
          : "Choose the column that names the controls, and say which of its values they are. All other wells are samples."}
      </p>
      <Row label="Column">
        <ColumnPicker
          label="Column of controls"
          none="No controls"
          groups={groups ?? []}
          table={controls?.table}
          column={controls?.column}
          onChange={choose}
        />
      </Row>
      {controls?.table && controls.column && (
        <Values key={`${controls.table}\0${controls.column}`} tables={tables} controls={controls} />
      )}
      <div className="zs-actions">
        <Button className="zs-primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
