import { Shapes } from "lucide-react";
import { Button } from "../../ui/controls/buttons";
import { revealSection } from "../../ui/controls/containers";
import { useLayerParts, useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { labels as feature } from ".";

/** Says over the picture that there are labels, whose section may be far down a closed panel. */
function Shortcut() {
  const [labels] = useLayerParts(feature);
  const sets = Object.entries(useView(() => labels?.state)?.labels ?? {});
  if (!labels || sets.length === 0) return null;
  const shown = sets.filter(([, { visible }]) => visible);
  const toggle = () => {
    for (const [name] of shown.length > 0 ? shown : sets.slice(0, 1))
      labels.edit(name, { visible: shown.length === 0 });
    if (shown.length === 0) revealSection(labels.core.shell.side, "Labels");
  };
  return (
    <Button aria-label="Show labels" aria-pressed={shown.length > 0} onClick={toggle}>
      <Shapes size={14} aria-hidden /> Labels
    </Button>
  );
}

export default { shortcuts: Shortcut } satisfies Slots;
