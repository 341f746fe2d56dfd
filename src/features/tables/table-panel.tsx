import { ChartScatter, Download, X } from "lucide-react";
import { useDeferredValue, useState } from "react";
import { valueColumns } from "../../data/tables/places";
import type { RowFilter, RowQuery } from "../../model/table";
import { formatValue } from "../../model/units";
import { Button, IconButton } from "../../ui/controls/buttons";
import { ColumnPicker } from "../../ui/controls/column-picker";
import { saveFile } from "../../ui/save-file";
import { Styles } from "../../ui/styles";
import type { LayerTables } from "./layer-tables";
import { Plot } from "./plot";
import { flyToRow } from "./rows";
import { TableGrid } from "./table-grid";
import css from "./table-panel.css?inline";
import { useSidePlace } from "./use-side-place";
import { useImage, useLayerState, useTableData } from "./use-tables";

/** A search loads every column that it looks in. */
const SEARCHED_CELLS = 5_000_000;
const FEWEST_SEARCHED = 4;

const describe = (filter: RowFilter) =>
  "categories" in filter
    ? `${filter.column}: ${filter.categories}`
    : `${filter.column}: ${formatValue(filter.min)} to ${formatValue(filter.max)}`;

export default function TablePanel({ tables }: { tables: LayerTables }) {
  useSidePlace(() => tables.edit({ open: null }));
  const { catalog, core } = tables;
  const { tables: settings, labels } = useLayerState(tables);
  const image = useImage(tables);
  const table = useTableData(
    tables,
    [settings.open, image],
    async () => (await catalog.open(settings.open!, image)) ?? null,
  );
  const [typed, setTyped] = useState("");
  const [sort, setSort] = useState<RowQuery["sort"]>();
  const [bin, setBin] = useState<RowFilter>();
  const [axes, setAxes] = useState<{ x?: string; y?: string }>({});
  const [plotting, setPlotting] = useState(core.shell.root.clientWidth >= 1000);
  const [clicked, setClicked] = useState<{ table: number; row: number }>();
  const text = useDeferredValue(typed);

  const columns = table?.columns ?? [];
  const sets = table?.level === "label" ? Object.values(labels).filter(({ visible }) => visible) : [];
  const ofLabels = sets.flatMap(({ filter }) =>
    filter &&
    Object.keys(filter).some((key) => key !== "column" && key !== "table") &&
    (filter.table ?? settings.open) === settings.open
      ? filter
      : [],
  );
  const searched = columns.slice(0, Math.max(FEWEST_SEARCHED, Math.floor(SEARCHED_CELLS / (table?.rowCount || 1))));
  const query: RowQuery = {
    filters: [...ofLabels, ...(bin ? [bin] : [])].filter(({ column }) => columns.includes(column)),
    ...(sort && columns.includes(sort.column) && { sort }),
    ...(text && { search: { text, columns: searched } }),
  };
  const result = useTableData(tables, [table?.id, query], async (signal) => {
    if (!table) return undefined;
    const rows = await catalog.client.call("query", { table: table.id, ...query }, { signal });
    return { table: table.id, rows, version: JSON.stringify(query) };
  });
  const selection = Object.values(labels).map(({ selected }) => selected.at(-1));
  const selectedRow = useTableData(tables, [table?.id, selection, tables.objects !== undefined], async () =>
    table ? tables.objects?.selectedRow(table) : undefined,
  );
  const shown = table && result?.table === table.id ? result : undefined;
  const current = table?.level === "label" ? selectedRow : clicked?.table === table?.id ? clicked?.row : undefined;
  const x =
    axes.x ??
    sets.find(({ colorBy }) => columns.includes(colorBy ?? ""))?.colorBy ??
    (table && valueColumns(table).find((name) => name !== table.index)) ??
    "";
  const y = axes.y ?? "";
  const groups = table ? [table] : [];

  function onRow(row: number): void {
    setClicked({ table: table!.id, row });
    flyToRow(tables, table!, row).catch(tables.loads.fail);
  }

  function save(): void {
    catalog.client
      .call("exportCsv", { table: table!.id, rows: shown!.rows })
      .then(
        (file) => saveFile(`${table!.name.replace(/\.(csv|tsv|txt|tab|xls[xm]|parquet)(\.gz)?$/i, "")}.csv`, file),
        tables.loads.fail,
      );
  }

  return (
    <section className="zs-drawer" aria-label="Table">
      <Styles css={css} />
      <header className="zs-row">
        <strong title={table?.path}>{table?.name ?? settings.open}</strong>
        <span className="zs-muted zs-grow" role="status">
          {shown &&
            table &&
            `${shown.rows.length < table.rowCount ? `${shown.rows.length.toLocaleString("en")} of ` : ""}${table.rowCount.toLocaleString("en")} rows`}
          {image && table?.path.startsWith(`${image}/`) && ` in ${image}`}
        </span>
        {bin && (
          <Button title="Show all rows again" onClick={() => setBin(undefined)}>
            <span className="zs-wide-only">{describe(bin)}</span> <X size={13} aria-hidden />
          </Button>
        )}
        <input
          className="zs-text"
          type="search"
          aria-label="Search rows"
          placeholder={searched.length < columns.length ? `Search first ${searched.length} columns` : "Search"}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <IconButton icon={ChartScatter} label="Plot" pressed={plotting} onClick={() => setPlotting(!plotting)} />
        <IconButton icon={Download} label="Save these rows as CSV" disabled={!shown} onClick={save} />
        <IconButton icon={X} label="Close the table" onClick={() => tables.edit({ open: null })} />
      </header>
      <div className="zs-drawer-body" data-plotting={plotting}>
        {!shown && (
          <p className="zs-muted">
            {table === null ? `There is no such table${image && ` for ${image}`}.` : "Reading…"}
          </p>
        )}
        {shown && (
          <TableGrid
            {...shown}
            tables={tables}
            columns={columns}
            current={current}
            sort={sort}
            onRow={onRow}
            onSort={(column) =>
              setSort(sort?.column !== column ? { column } : sort.descending ? undefined : { column, descending: true })
            }
          />
        )}
        {shown && plotting && (
          <div className="zs-plot-pane">
            <div className="zs-row">
              <ColumnPicker
                label="Horizontal axis"
                none="Choose a column"
                groups={groups}
                column={x}
                onChange={(choice) => setAxes({ ...axes, x: choice?.column ?? "" })}
              />
              <ColumnPicker
                label="Vertical axis"
                none="Count"
                groups={groups}
                column={y}
                onChange={(choice) => setAxes({ ...axes, y: choice?.column ?? "" })}
              />
            </div>
            {x && (
              <Plot
                {...shown}
                tables={tables}
                x={x}
                y={y}
                current={current}
                onRow={onRow}
                onBin={(range) => setBin({ column: x, ...range })}
              />
            )}
          </div>
        )}
      </div>
    </section>
  );
}
