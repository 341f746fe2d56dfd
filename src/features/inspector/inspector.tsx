import { lazy, Suspense, useEffect, useState } from "react";
import { createPortal } from "react-dom";
import { useStore } from "zustand";
import { useCore, useLayers } from "../../ui/core-context";
import { Styles } from "../../ui/styles";
import { Inspection } from "./inspection";
import css from "./inspector.css?inline";
import { WellMarks } from "./well-marks";

const Panel = lazy(() => import("./panel"));

function Badge({ inspection, id }: { inspection: Inspection; id: string }) {
  const { problems } = useStore(inspection.state, ({ findings }) => findings);
  if (problems.length === 0) return null;
  const label = `${problems.length} problem${problems.length > 1 ? "s" : ""} in the store's metadata`;
  return (
    <span id={id} className="zs-inspector-badge" role="img" aria-label={label} data-severity={problems[0]!.severity}>
      {problems.length > 99 ? "99+" : problems.length}
    </span>
  );
}

/** The badge, the marks on the plate, and the panel while it is open. */
export function Inspector({ open, badgeId, onClose }: { open: boolean; badgeId: string; onClose(): void }) {
  const core = useCore();
  const layers = useLayers();
  const [chosen, setChosen] = useState<string>();
  const layer = layers.find(({ source }) => source.name === chosen) ?? layers[0];
  const source = layer?.source;
  const [inspection, setInspection] = useState<Inspection>();
  useEffect(() => {
    const made = source && new Inspection(core, source);
    setInspection(made);
    return () => made?.close();
  }, [core, source]);

  if (!layer || !inspection || inspection.source !== source) return null;
  const panel = (
    <Suspense>
      <Panel inspection={inspection} reason={layer.failure} onChoose={setChosen} onClose={onClose} />
    </Suspense>
  );
  return (
    <>
      <Styles css={css} />
      <Badge inspection={inspection} id={badgeId} />
      {layer === layers[0] && createPortal(<WellMarks inspection={inspection} />, core.shell.overlay)}
      {open && createPortal(panel, core.shell.side.parentElement!)}
    </>
  );
}
