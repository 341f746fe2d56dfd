import { useState } from "react";
import { messageOf } from "../../base/problem";
import { drawingsOf } from "../../engine/stage/overlay";
import { Button, ConfirmingButton } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { Checkbox, Row, Segments } from "../../ui/controls/fields";
import { useCore } from "../../ui/core-context";
import { saveFile, stemOf } from "../../ui/save-file";
import { snapshot } from "./snapshot";

export default function ExportDialog({ onClose }: { onClose(): void }) {
  const core = useCore();
  const { session, stage, input } = core;
  const [times, setTimes] = useState(1);
  const [extras, setExtras] = useState({ scaleBar: true, legend: false, marks: false });
  const [working, setWorking] = useState(false);
  const [fault, setFault] = useState<string>();
  const pixelRatio = stage.layout.pixelRatio * times;

  async function deliver(to: (picture: Promise<Blob>) => Promise<void>): Promise<boolean> {
    setWorking(true);
    setFault(undefined);
    try {
      await to(snapshot(core, { pixelRatio, ...extras }));
      return true;
    } catch (error) {
      setFault(messageOf(error));
      return false;
    } finally {
      setWorking(false);
    }
  }
  const save = async (picture: Promise<Blob>) =>
    saveFile(`${stemOf(session.layers[0]?.source.dataset?.name)}.png`, await picture);
  // Given as a promise, because Safari allows the clipboard only during the click itself.
  const copy = (picture: Promise<Blob>) => navigator.clipboard.write([new ClipboardItem({ "image/png": picture })]);

  return (
    <Dialog title="Export" onClose={onClose}>
      <h3>Picture of the view</h3>
      <Row label="Size">
        <Segments
          label="Size"
          value={times}
          options={[
            [1, "Screen"],
            [2, "2×"],
            [4, "4×"],
          ]}
          onChange={(value) => setTimes(value)}
        />
        <span className="zs-muted">{session.size.map((side) => Math.round(side * pixelRatio)).join(" × ")} px</span>
      </Row>
      <div className="zs-wrap">
        <Checkbox
          label="Scale bar"
          checked={extras.scaleBar}
          onChange={(scaleBar) => setExtras({ ...extras, scaleBar })}
        />
        <Checkbox
          label="Channel legend"
          checked={extras.legend}
          onChange={(legend) => setExtras({ ...extras, legend })}
        />
        {stage.layout.panes.some((pane) => drawingsOf(core.parts, stage.layout, pane).length > 0) && (
          <Checkbox
            label="Ruler and marks"
            checked={extras.marks}
            onChange={(marks) => setExtras({ ...extras, marks })}
          />
        )}
      </div>
      <div className="zs-wrap">
        <Button className="zs-primary" disabled={working} onClick={() => deliver(save)}>
          Save PNG
        </Button>
        {"ClipboardItem" in window && navigator.clipboard && (
          <ConfirmingButton label="Copy to clipboard" done="Copied" act={() => deliver(copy)} />
        )}
        {working && (
          <span className="zs-muted" role="status">
            Loading the picture…
          </span>
        )}
      </div>
      {fault && (
        <p className="zs-fault" role="alert">
          {fault}
        </p>
      )}
      <h3>Data of a region</h3>
      <p className="zs-muted">The stored values, with labels and your channel settings, as zipped OME-Zarr (.ozx).</p>
      <div className="zs-wrap">
        <Button
          onClick={() => {
            onClose();
            input.setState({ tool: "region" });
          }}
        >
          Select a region…
        </Button>
      </div>
    </Dialog>
  );
}
