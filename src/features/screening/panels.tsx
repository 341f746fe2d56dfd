import { lazy, Suspense } from "react";
import { createPortal } from "react-dom";
import { useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { useWellTables } from "./use-screening";

const ScreeningDrawer = lazy(() => import("./screening-drawer"));

function OpenDrawer() {
  const tables = useWellTables();
  // There is room for one drawer. This one comes back when the table is closed.
  const isTaken = useView(({ layers }) => layers.some((layer) => layer.tables.open !== null));
  const panel = tables?.state.screening?.panel;
  if (!tables || !panel || isTaken) return null;
  return createPortal(
    <Suspense>
      <ScreeningDrawer tables={tables} panel={panel} />
    </Suspense>,
    tables.core.shell.side.parentElement!,
  );
}

export default { floating: OpenDrawer } satisfies Slots;
