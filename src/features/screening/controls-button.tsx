import { lazy, Suspense, useState } from "react";
import { Button } from "../../ui/controls/buttons";
import type { LayerTables } from "../tables";

const ControlsDialog = lazy(() => import("./controls-dialog"));

/** Says which values mark the controls, and lets the user choose others. */
export function ControlsButton({ tables }: { tables: LayerTables }) {
  const [isOpen, setOpen] = useState(false);
  const { column, negative = [], positive = [] } = tables.state.tables.controls ?? {};
  const names = [negative, positive].flatMap((values) => values.join(", ") || []).join(" / ");
  const said = names && `${column}: ${names}`;
  return (
    <>
      <Button
        className="zs-controls-button"
        aria-label={said ? `Controls, ${said}` : "Choose controls"}
        title={said}
        onClick={() => setOpen(true)}
      >
        <span className="zs-grow">{names || "Choose controls…"}</span>
      </Button>
      <Suspense>{isOpen && <ControlsDialog tables={tables} onClose={() => setOpen(false)} />}</Suspense>
    </>
  );
}
