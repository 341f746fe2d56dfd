import { LayerSection } from "./channels/layer-section";
import { useCore, useLayers } from "./core-context";
import { DisplaySection } from "./display-section";
import { LabelSections } from "./labels/lazy-labels";
import { PlanesSection } from "./planes-section";
import { PlateSection } from "./plate/plate-section";
import css from "./side-panel.css?inline";
import { DatasetSections, TranslationSection } from "./sources/container-sections";
import { SourcesSection } from "./sources/sources-section";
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
