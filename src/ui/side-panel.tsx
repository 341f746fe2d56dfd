import { DisplaySection } from "../features/channels/display-section";
import { LayerSection } from "../features/channels/layer-section";
import { LabelSections } from "../features/labels/lazy-labels";
import { PlanesSection } from "../features/planes/planes-section";
import { PlateSection } from "../features/plate/plate-section";
import { DatasetSections, TranslationSection } from "../features/sources/container-sections";
import { SourcesSection } from "../features/sources/sources-section";
import { useCore, useLayers } from "./core-context";
import css from "./side-panel.css?inline";
import { Styles } from "./styles";

export default function SidePanel() {
  return (
    <>
      <Styles css={css} />
      <DatasetSections />
      <OpenSections />
      <TranslationSection />
    </>
  );
}

function OpenSections() {
  const { session } = useCore();
  const layers = useLayers();
  const lead = layers.find(({ content }) => content);
  if (!lead) return null;
  return (
    <div key={lead.content!.scene.context.id}>
      {lead.source.dataset?.root.kind !== "image" && <PlateSection layer={lead} />}
      {session.dimensions.some(({ size, role }) => size > 1 && role !== "x" && role !== "y") && <PlanesSection />}
      {layers.map((layer, index) => {
        const { content } = layer;
        return (
          <LayerSection
            key={`${content?.scene.context.id}/${content?.acquisition}/${layers.indexOf(layer)}`}
            layer={layer}
            index={index}
          />
        );
      })}
      <LabelSections />
      <DisplaySection />
      <SourcesSection />
    </div>
  );
}
