import { Download } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { useStore } from "zustand";
import { IconButton } from "../../ui/controls/buttons";
import { useCore, useLayers } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { exporting } from ".";

const ExportDialog = lazy(() => import("./export-dialog"));
const RegionDialog = lazy(() => import("./region-dialog"));

function ExportButton() {
  const ready = useLayers().some(({ content }) => content);
  const [open, setOpen] = useState(false);
  return (
    <>
      <IconButton icon={Download} label="Export" disabled={!ready} onClick={() => setOpen(true)} />
      <Suspense>{open && <ExportDialog onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}

function DraggedRegion() {
  const { region } = useCore().partsOf(exporting);
  const rect = useStore(region, ({ rect, done }) => done && rect);
  return <Suspense>{rect && <RegionDialog rect={rect} onClose={() => region.setState({}, true)} />}</Suspense>;
}

export default { barButtons: ExportButton, floating: DraggedRegion } satisfies Slots;
