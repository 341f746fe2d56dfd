import { lazy, Suspense } from "react";
import { useKeyedLoad } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import type { LayerTables } from "../tables";
import { useWellTables } from "./use-screening";

const ScreeningSection = lazy(() => import("./screening-section"));

function IfAnyTable({ tables }: { tables: LayerTables }) {
  const { catalog, wells } = tables;
  const listed = useKeyedLoad(catalog.client, [catalog.revision], () => wells.listed());
  return <Suspense>{(listed?.length || tables.state.tables.heatMap) && <ScreeningSection tables={tables} />}</Suspense>;
}

function Sections() {
  const tables = useWellTables();
  return tables && <IfAnyTable key={tables.layer.content?.scene.context.id} tables={tables} />;
}

export default { sections: Sections } satisfies Slots;
