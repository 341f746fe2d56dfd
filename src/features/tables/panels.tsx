import { Table2 } from "lucide-react";
import { lazy, Suspense, useEffect } from "react";
import { createPortal } from "react-dom";
import { Button } from "../../ui/controls/buttons";
import { revealSection } from "../../ui/controls/containers";
import { useCore, useLayerParts, useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { tables as feature, type LayerTables } from ".";
import { useListedTables } from "./use-tables";

const TablePanel = lazy(() => import("./table-panel"));
const SheetQuestion = lazy(() => import("./sheet-question"));

function TablesButton({ tables }: { tables: LayerTables }) {
  const { shell, session } = tables.core;
  const [first] = useListedTables(tables) ?? [];
  if (!first) return null;
  const hasSections = () => session.panels.side && shell.root.dataset.panel !== "closed";
  return (
    <Button
      aria-label="Show tables"
      onClick={() => (hasSections() ? revealSection(shell.side, "Tables") : tables.edit({ open: first.key }))}
    >
      <Table2 size={14} aria-hidden /> Tables
    </Button>
  );
}

/** Says over the picture that there are tables, whose section may be far down a closed panel. */
function Shortcut() {
  const [tables] = useLayerParts(feature);
  return tables && <TablesButton tables={tables} />;
}

/** The open table, and the questions that sheets raise. It also takes sheets that are dropped. */
function OpenTables() {
  const core = useCore();
  const all = useLayerParts(feature);
  useView((state) => state.layers);
  useEffect(
    () =>
      core.dropped.on(async (files) => {
        const tables = await core.session.layers.find(({ content }) => content)?.features.load(feature, core);
        for (const file of files) await tables?.addSheet(file);
      }),
    [core],
  );
  const opened = all.find(({ state }) => state.tables.open !== null);
  return (
    <>
      <Suspense>
        {[...all.entries()].map(([index, tables]) =>
          tables.state.tables.sheets.map((link) => (
            <SheetQuestion key={`${index} ${link.source}`} tables={tables} link={link} />
          )),
        )}
      </Suspense>
      {opened &&
        createPortal(
          <Suspense>
            <TablePanel key={opened.state.tables.open} tables={opened} />
          </Suspense>,
          core.shell.side.parentElement!,
        )}
    </>
  );
}

export default { shortcuts: Shortcut, floating: OpenTables } satisfies Slots;
