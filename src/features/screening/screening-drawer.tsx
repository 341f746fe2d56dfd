import { X } from "lucide-react";
import { lazy } from "react";
import { IconButton } from "../../ui/controls/buttons";
import { Segments } from "../../ui/controls/fields";
import { Styles } from "../../ui/styles";
import { type LayerTables, loadHeatMapDrawer } from "../tables";
import { ControlsButton } from "./controls-button";
import { EffectsPanel } from "./effects-panel";
import { HitsPanel } from "./hits-panel";
import { PANEL_NAMES, type Panel } from "./open-panel";
import { QualityPanel } from "./quality-panel";
import css from "./screening-drawer.css?inline";
import { PANELS } from "./state";
import { editScreening } from "./use-screening";

const HeatMapDrawer = lazy(loadHeatMapDrawer);
const CONTENTS = { quality: QualityPanel, effects: EffectsPanel, hits: HitsPanel };

function Content({ tables, panel }: { tables: LayerTables; panel: Panel }) {
  const { heat } = tables;
  const { heatMap } = tables.state.tables;
  const say = (text: string) => <p className="zs-muted">{text}</p>;
  if (!heatMap?.column) return say("Choose a measurement above.");
  if (tables.heatMap.progress || (!heat && tables.busy)) return say("Reading…");
  if (!heat) return say(`“${heatMap.column}” could not be read.`);
  if (heat.scores.categories) return say(`“${heatMap.column}” holds names. Choose a column of numbers above.`);
  if (heat.scores.hasUnreadControls) return say("The column of controls could not be read. Choose another.");
  const Shown = CONTENTS[panel];
  return <Shown tables={tables} heat={heat} />;
}

export default function ScreeningDrawer({ tables, panel }: { tables: LayerTables; panel: Panel }) {
  const close = () => editScreening(tables, { panel: null });
  return (
    <div className="zs-screening">
      <Styles css={css} />
      <HeatMapDrawer
        tables={tables}
        label="Screening results"
        showsScores={panel !== "quality"}
        onClose={close}
        start={
          <Segments
            label="Results to show"
            value={panel}
            options={PANELS.map((name) => [name, PANEL_NAMES[name]])}
            onChange={(chosen) => editScreening(tables, { panel: chosen })}
          />
        }
        end={
          <>
            <ControlsButton tables={tables} />
            <IconButton className="zs-screening-close" icon={X} label="Close the results" onClick={close} />
          </>
        }
      >
        <Content tables={tables} panel={panel} />
      </HeatMapDrawer>
    </div>
  );
}
