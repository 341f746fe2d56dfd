import { lazy, Suspense } from "react";
import { useCore, useLayerParts } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { tables as feature } from ".";

const TableSection = lazy(() => import("./table-section"));

function TableSections() {
  const { layers } = useCore().session;
  return useLayerParts(feature).map((tables) => {
    const { content, source } = tables.layer;
    return (
      <Suspense key={`${content?.scene.context.id}/${layers.indexOf(tables.layer)}`}>
        <TableSection tables={tables} title={layers.length > 1 ? `Tables of ${source.dataset?.name}` : "Tables"} />
      </Suspense>
    );
  });
}

export default { sections: TableSections } satisfies Slots;
