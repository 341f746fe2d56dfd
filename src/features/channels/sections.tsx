import { useLayers } from "../../ui/core-context";
import type { Slots } from "../../ui/slots";
import { DisplaySection } from "./display-section";
import { LayerSection } from "./layer-section";

function LayerSections() {
  return [...useLayers().entries()].map(([index, layer]) => (
    <LayerSection
      key={`${layer.content?.scene.context.id}/${layer.content?.acquisition}/${index}`}
      layer={layer}
      index={index}
    />
  ));
}

export default { sections: LayerSections, settingSections: DisplaySection } satisfies Slots;
