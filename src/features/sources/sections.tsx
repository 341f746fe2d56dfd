import type { OpenLayer } from "../../engine/session/open-layer";
import { layerPatch } from "../../engine/state/view-state";
import { CLAIMS } from "../../model/as-stored";
import { Button } from "../../ui/controls/buttons";
import { useCore, useView } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { Compositing } from "./compositing";
import { DatasetSections, TranslationSection } from "./container-sections";
import { SourceChoices } from "./source-choices";
import { SourcesSection } from "./sources-section";

/** How a layer's source is read, and how it meets the other layers. */
function LayerRows({ layer, index }: { layer: OpenLayer; index: number }) {
  const { session } = useCore();
  const state = useView(() => session.stateOf(layer));
  const claims = CLAIMS.filter((claim) => state.asStored?.[claim]);
  const asStored = Object.fromEntries(claims.map((claim) => [claim, false]));
  return (
    <>
      <SourceChoices layer={layer} index={index} />
      {claims.length > 0 && (
        <div className="zs-row">
          <span className="zs-muted">As stored: {claims.join(", ")}</span>
          <Button
            title="Lets the pixels overrule what the file states"
            onClick={() => session.update(layerPatch(index, { asStored }))}
          >
            Follow the data
          </Button>
        </div>
      )}
      {(session.layers.length > 1 || !state.visible || state.opacity < 1) && (
        <Compositing index={index} state={state} />
      )}
    </>
  );
}

export default {
  firstSections: DatasetSections,
  layerRows: LayerRows,
  settingSections: SourcesSection,
  lastSections: TranslationSection,
} satisfies Slots;
