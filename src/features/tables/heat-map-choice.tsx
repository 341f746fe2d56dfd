import { ColumnPicker } from "../../ui/controls/column-picker";
import { Select } from "../../ui/controls/fields";
import type { ListedTable } from "./catalog";
import { NORMALIZED } from "./heat-map-colors";
import type { LayerTables } from "./layer-tables";
import { columnGroups } from "./screen-tables";
import { NORMALIZATIONS } from "./state";
import { useLayerState, useTableData } from "./use-tables";

export const measuringKeys = (listed: ListedTable[]) =>
  listed.filter(({ type }) => !type?.includes("roi")).map(({ key }) => key);

/** The heat map's column, from the tables with these keys. */
export function ColumnChoice({ tables, keys, label }: { tables: LayerTables; keys: string[]; label: string }) {
  const { catalog, layer, wells } = tables;
  const { heatMap } = useLayerState(tables).tables;
  const groups = useTableData(tables, [keys, heatMap?.table], async () => {
    const open = (key: string) => catalog.open(key, layer.content!.samples[0]!.path);
    const isScreen = layer.source.dataset!.root.kind === "screen";
    // A column that sheets share is listed once. One plate's table tells the columns of all the others.
    const sheets = isScreen ? tables.state.tables.sheets.map(({ source }) => source) : [];
    const chosenFirst = [...sheets.filter((key) => key === heatMap?.table), ...sheets];
    const stored = await Promise.all(keys.filter((key) => !sheets.includes(key)).map(open));
    const joined = (await wells.openAll(chosenFirst)).filter(({ level }) => level !== "none");
    joined.sort((a, b) => sheets.indexOf(a.key) - sheets.indexOf(b.key));
    return columnGroups([...stored, ...joined].filter((table) => table !== undefined));
  });
  return (
    <ColumnPicker
      label={label}
      none="None"
      groups={groups ?? []}
      table={heatMap?.table}
      column={heatMap?.column}
      onChange={(choice) => (choice ? tables.editHeatValues(choice) : tables.edit({ heatMap: null }))}
    />
  );
}

export function NormalizationChoice({ tables, label }: { tables: LayerTables; label: string }) {
  const { heatMap } = useLayerState(tables).tables;
  return (
    <Select
      label={label}
      value={heatMap?.normalize ?? ""}
      options={[
        ["", "Raw values"],
        ...NORMALIZATIONS.map((name): [typeof name, string] => [name, NORMALIZED[name].name]),
      ]}
      onChange={(name) => {
        tables.editHeatValues({ normalize: name || undefined });
        if (name) tables.suggestControls();
      }}
    />
  );
}
