import { Table2, X } from "lucide-react";
import type { SheetLink } from "../../model/labels";
import { IconButton } from "../../ui/controls/buttons";
import { Checkbox, Row, Select } from "../../ui/controls/fields";
import { useDerived } from "../../ui/core-context";
import type { Annotations } from "../labels/annotations";
import { outlines, showRect } from "../labels/places";
import { useLayerState, useTableData } from "../labels/use-annotations";
import type { ListedTable } from "./catalog";

const MOST_JUMPS = 500;

function SheetStatus({ annotations, link }: { annotations: Annotations; link: SheetLink }) {
  const version = annotations.catalog.files.get(link.source)?.lastModified;
  const result = useTableData(
    annotations,
    [link, version],
    async () => (await annotations.catalog.sheet(link)) ?? null,
  );
  if (!result)
    return (
      <span className={result === null ? "zs-fault" : "zs-muted"}>
        {result === null ? "Could not be read." : "Reading…"}
      </span>
    );
  if ("question" in result) return <span className="zs-muted">Waiting for an answer.</span>;
  const { matched, table } = result;
  return (
    <span className="zs-muted" role="status">
      {matched.toLocaleString("en")} of {table.rowCount.toLocaleString("en")} rows matched {table.level}s.
    </span>
  );
}

function Jump({ annotations }: { annotations: Annotations }) {
  const all = () => outlines(annotations, true).slice(0, MOST_JUMPS);
  useDerived(() => String(all().map(({ key }) => key)));
  const boxes = all();
  if (boxes.length === 0) return null;
  return (
    <Row label="Go to">
      <Select
        label="Go to a region"
        value={-1}
        options={[[-1, "Choose a region"], ...boxes.map(({ name }, i): [number, string] => [i, name])]}
        onChange={(i) => boxes[i] && showRect(annotations, boxes[i].rect)}
      />
    </Row>
  );
}

export function TableList({ annotations, listed }: { annotations: Annotations; listed: ListedTable[] }) {
  const { open, rois, sheets, heatMap } = useLayerState(annotations).tables;
  const remove = (key: string) => {
    annotations.core.session.problems.clear(
      ({ path }) => path === key || path === listed.find((t) => t.key === key)?.name,
    );
    annotations.editTables({
      sheets: sheets.filter(({ source }) => source !== key),
      open: open === key ? null : open,
      heatMap: heatMap?.table === key ? null : heatMap,
    });
  };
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
                  onClick={() => annotations.editTables({ open: open === key ? null : key })}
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
                      annotations.editTables({ rois: on ? [...rois, key] : rois.filter((other) => other !== key) })
                    }
                  />
                )}
                {link && <IconButton icon={X} label={`Remove ${name}`} onClick={() => remove(key)} />}
              </div>
              {link && <SheetStatus annotations={annotations} link={link} />}
            </li>
          );
        })}
      </ul>
      {rois.length > 0 && <Jump annotations={annotations} />}
    </>
  );
}
