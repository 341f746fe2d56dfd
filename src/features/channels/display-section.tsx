import type { Session } from "../../engine/session/session";
import { Section } from "../../ui/controls/containers";
import { NumberField, Row, Segments } from "../../ui/controls/fields";
import { useCore, useView } from "../../ui/core-context";

/** What is sampled for a histogram that does not follow the view. */
function wholeOf(session: Session): string {
  const isPlate = session.regionsIn("plate").length > 0;
  if (session.screen) return isPlate ? "First plate" : "First images";
  return isPlate ? "Whole plate" : "Whole image";
}

export function DisplaySection() {
  const { session } = useCore();
  const interpolation = useView((state) => state.interpolation);
  const { scope, log, percentile } = useView((state) => state.histogram);
  return (
    <Section title="Display" closed>
      <Row label="Pixels">
        <Segments
          label="Magnification"
          value={interpolation}
          options={[
            ["sharp", "Sharp"],
            ["smooth", "Smooth"],
          ]}
          onChange={(value) => session.update({ interpolation: value })}
        />
      </Row>
      <Row label="Histograms">
        <Segments
          label="Histograms of"
          value={scope}
          options={[
            ["image", wholeOf(session)],
            ["view", "This view"],
          ]}
          onChange={(value) => session.update({ histogram: { scope: value } })}
        />
      </Row>
      <Row label="Counts">
        <Segments
          label="Histogram counts"
          value={log ? "log" : "linear"}
          options={[
            ["linear", "Linear"],
            ["log", "Log"],
          ]}
          onChange={(value) => session.update({ histogram: { log: value === "log" } })}
        />
      </Row>
      <Row label="Auto clips">
        <NumberField
          label="Percent of pixels that auto contrast clips at each end"
          min={0}
          max={49}
          step={0.1}
          value={percentile}
          onChange={(value) => session.update({ histogram: { percentile: value } })}
        />
        <span className="zs-muted">% at each end</span>
      </Row>
    </Section>
  );
}
