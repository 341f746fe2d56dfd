import type { ReactNode } from "react";
import { Styles } from "../../ui/styles";
import { ColumnChoice, measuringKeys, NormalizationChoice } from "./heat-map-choice";
import { Cautions, UnscoredPlates } from "./heat-map-legend";
import type { LayerTables } from "./layer-tables";
import css from "./table-panel.css?inline";
import { useSidePlace } from "./use-side-place";
import { useLayerState, useListedTables } from "./use-tables";

interface DrawerProps {
  tables: LayerTables;
  label: string;
  /** Before and after the choice of values, in the header. */
  start: ReactNode;
  end: ReactNode;
  /** Whether what it shows follows the normalisation. */
  showsScores: boolean;
  onClose(): void;
  children: ReactNode;
}

/** A drawer like the table's, about the heat map's values. It repeats their choice, since it may hide the side panel. */
export default function HeatMapDrawer({ tables, label, start, end, showsScores, onClose, children }: DrawerProps) {
  useSidePlace(onClose);
  const keys = measuringKeys(useListedTables(tables) ?? []);
  const { heatMap } = useLayerState(tables).tables;
  const { heat } = tables;
  return (
    <section className="zs-drawer" aria-label={label}>
      <Styles css={css} />
      <header className="zs-row">
        {start}
        <ColumnChoice tables={tables} keys={keys} label="Measurement" />
        {heatMap && showsScores && <NormalizationChoice tables={tables} label="Score" />}
        {end}
      </header>
      <div className="zs-drawer-body">
        {heat && showsScores && <UnscoredPlates scores={heat.scores} />}
        {heat && <Cautions scores={showsScores ? heat.scores : { ...heat.scores, lacking: undefined }} />}
        {children}
      </div>
    </section>
  );
}
