import { AddByName } from "../../ui/controls/add-by-name";
import { FileButton } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { Styles } from "../../ui/styles";
import { HeatMapOptions } from "./heat-map-options";
import type { LayerTables } from "./layer-tables";
import { TableList } from "./table-list";
import css from "./table-section.css?inline";
import { useLayerState, useListedTables } from "./use-tables";

export default function TableSection({ tables, title }: { tables: LayerTables; title: string }) {
  const { unlisted } = useLayerState(tables).tables;
  const listed = useListedTables(tables) ?? [];
  const kind = tables.layer.source.dataset?.root.kind;
  return (
    <Section key={String(listed.length > 0)} title={title} closed={listed.length === 0}>
      <Styles css={css} />
      {(kind === "plate" || kind === "screen") && <HeatMapOptions tables={tables} listed={listed} />}
      <TableList tables={tables} listed={listed} />
      <AddByName
        label="Table to add"
        placeholder="Sheet URL, table or layers/name"
        onUrl={(url) => tables.addSheet(url)}
        onName={(name) => tables.edit({ unlisted: [...new Set([...unlisted, name])] })}
      />
      <FileButton
        label="Add a CSV or TSV file"
        accept=".csv,.tsv,.txt,.tab,.gz,.xlsx,.xlsm,.parquet"
        onFile={(file) => tables.addSheet(file)}
      >
        Choose or drop a sheet
      </FileButton>
    </Section>
  );
}
