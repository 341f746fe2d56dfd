import { Shapes, Table2 } from "lucide-react";
import { Button } from "../../ui/controls/buttons";
import type { Annotations } from "./annotations";
import { useLayerState, useListedTables } from "./use-annotations";

/** Says over the picture that there are labels or tables, whose sections may be far down a closed panel. */
export function Shortcuts({ annotations }: { annotations: Annotations }) {
  const { shell, session } = annotations.core;
  const sets = Object.entries(useLayerState(annotations).labels);
  const listed = useListedTables(annotations);
  const shown = sets.filter(([, { visible }]) => visible);
  const reveal = (title: string) =>
    requestAnimationFrame(() => {
      const section = shell.side.querySelector(`section[aria-label^="${title}"]`);
      if (!section) return;
      // Rectangles are scaled with the page around the viewer, and `scrollTop` is not.
      const { top, height } = shell.side.getBoundingClientRect();
      shell.side.scrollTop += ((section.getBoundingClientRect().top - top) * shell.side.offsetHeight) / height;
    });

  function toggleLabels(): void {
    for (const [name] of shown.length > 0 ? shown : sets.slice(0, 1))
      annotations.editLabels(name, { visible: shown.length === 0 });
    if (shown.length === 0) reveal("Labels");
  }

  function showTables(): void {
    if (!session.panels.side || shell.root.dataset.panel === "closed")
      annotations.editTables({ open: listed![0]!.key });
    else reveal("Tables");
  }

  return (
    <div className="zs-shortcuts">
      {sets.length > 0 && (
        <Button aria-label="Show labels" aria-pressed={shown.length > 0} onClick={toggleLabels}>
          <Shapes size={14} aria-hidden /> Labels
        </Button>
      )}
      {Boolean(listed?.length) && (
        <Button aria-label="Show tables" onClick={showTables}>
          <Table2 size={14} aria-hidden /> Tables
        </Button>
      )}
    </div>
  );
}
