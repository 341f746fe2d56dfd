import { useLayers } from "./core-context";
import css from "./side-panel.css?inline";
import { cssOf, type FeatureSlots, Slot, SlotsContext } from "./slots";
import { Styles } from "./styles";

export function SidePanel({ slots }: { slots: FeatureSlots }) {
  const lead = useLayers().find(({ content }) => content)?.content;
  return (
    <SlotsContext.Provider value={slots}>
      <Styles css={css + cssOf(slots)} />
      <Slot name="firstSections" />
      {lead && (
        <div key={lead.scene.context.id}>
          <Slot name="sections" />
          <Slot name="settingSections" />
        </div>
      )}
      <Slot name="lastSections" />
    </SlotsContext.Provider>
  );
}
