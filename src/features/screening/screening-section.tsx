import { Button } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { Row } from "../../ui/controls/fields";
import { Styles } from "../../ui/styles";
import type { LayerTables } from "../tables";
import { ControlsButton } from "./controls-button";
import { openPanel, PANEL_NAMES } from "./open-panel";
import css from "./screening-section.css?inline";
import { PANELS } from "./state";
import { editScreening } from "./use-screening";
import { WellSearchBox } from "./well-search";

export default function ScreeningSection({ tables }: { tables: LayerTables }) {
  const open = tables.state.tables.open === null ? tables.state.screening?.panel : undefined;
  return (
    <Section title="Screening">
      <Styles css={css} />
      <WellSearchBox tables={tables} />
      <Row label="Controls">
        <ControlsButton tables={tables} />
      </Row>
      <div className="zs-row zs-screening-panels">
        {PANELS.map((panel) => (
          <Button
            key={panel}
            aria-pressed={open === panel}
            onClick={() => (open === panel ? editScreening(tables, { panel: null }) : openPanel(tables, panel))}
          >
            {PANEL_NAMES[panel]}
          </Button>
        ))}
      </div>
    </Section>
  );
}
