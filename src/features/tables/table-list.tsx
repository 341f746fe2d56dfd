import { Table2, X } from "lucide-react";
import { IconButton } from "../../ui/controls/buttons";
import { Checkbox, Row, Select } from "../../ui/controls/fields";
import { useDerived } from "../../ui/core-context";
import type { ListedTable } from "./catalog";
import type { LayerTables } from "./layer-tables";
import { outlines } from "./rows";
import { removeSheet } from "./sheet-edits";
import { SheetStatus } from "./sheet-status";
import { useLayerState } from "./use-tables";

const MOST_JUMPS = 500;

function Jump({ tables }: { tables: LayerTables }) {
  const all = () => outlines(tables, tables.core.stage.layout, tables.image).slice(0, MOST_JUMPS);
  useDerived(() => String(all().map(({ key }) => key)));
  const boxes = all();
  if (boxes.length === 0) return null;
  return (
    <Row label="Go to">
      <Select
        label="Go to a region"
        value={-1}
        options={[[-1, "Choose a region"], ...boxes.map(({ name }, i): [number, string] => [i, name])]}
        onChange={(i) => boxes[i] && tables.core.navigation.show(boxes[i].rect)}
      />
    </Row>
  );
}

export function TableList({ tables, listed }: { tables: LayerTables; listed: ListedTable[] }) {
  const { open, rois, sheets } = useLayerState(tables).tables;
  return (
    <>
      <ul className="zs-tables">
        {listed.map(({ key, name, type = "" }) => {
          const link = sheets.find(({ source }) => source === key);
          return (
            <li key={key}>
              <div className="zs-row">
                <button
                  type="button"
                  className="zs-table-name"
                  title={name}
                  aria-label={`Table ${name}`}
                  aria-pressed={open === key}
                  onClick={() => tables.edit({ open: open === key ? null : key })}
                >
                  <Table2 size={14} aria-hidden />
                  <span className="zs-grow">{name}</span>
                </button>
                {/roi/i.test(type || name) && (
                  <Checkbox
                    label="Outline"
                    title={`Outline ${name}`}
                    checked={rois.includes(key)}
                    onChange={(on) =>
                      tables.edit({ rois: on ? [...rois, key] : rois.filter((other) => other !== key) })
                    }
                  />
                )}
                {link && <IconButton icon={X} label={`Remove ${name}`} onClick={() => removeSheet(tables, key)} />}
              </div>
              {link && <SheetStatus tables={tables} link={link} />}
            </li>
          );
        })}
      </ul>
      {rois.length > 0 && <Jump tables={tables} />}
    </>
  );
}
