import { Redo2, RotateCcw, Undo2, WandSparkles, X } from "lucide-react";
import { lazy, Suspense, useState } from "react";
import { layerName } from "../../engine/session/layer-name";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { LayerPatch } from "../../engine/state/view-state";
import { layerPatch } from "../../engine/state/view-state";
import { drawnChannels } from "../../model/rendering";
import { Button, IconButton } from "../../ui/controls/buttons";
import { Section } from "../../ui/controls/containers";
import { Checkbox, Row, Select } from "../../ui/controls/fields";
import { useCore, useView } from "../../ui/core-context";
import { Slot } from "../../ui/slots";
import { ChannelList } from "./channel-list";
import { GroupDialog, Groups } from "./groups";
import { applyDefinition, autoContrast, resetLayer } from "./settings";

const SettingsDialog = lazy(() => import("./settings-dialog"));

export function LayerSection({ layer, index }: { layer: OpenLayer; index: number }) {
  const core = useCore();
  const { session } = core;
  const state = useView(({ layers }) => layers)[index];
  const [dialog, setDialog] = useState<"settings" | { group: number }>();
  const [preset, setPreset] = useState(0);
  if (!state) return null;
  const several = session.layers.length > 1;
  const title = several ? layerName(layer, session.layers) : "Channels";
  const change = (patch: LayerPatch) => session.update(layerPatch(index, patch));
  const remove = several && (
    <IconButton
      icon={X}
      label={`Remove ${title}`}
      onClick={() => session.setLayers(session.layerEdits.toSpliced(index, 1))}
    />
  );
  if (!layer.content)
    return (
      <Section title={title} actions={remove}>
        <p className="zs-muted">{layer.failure?.message ?? "Opening…"}</p>
      </Section>
    );

  const { renderings } = layer.content;
  function choosePreset(chosen: number): void {
    setPreset(chosen);
    const definition = renderings[chosen]!;
    const plain = { lut: null, family: "linear", inverted: false, noiseReduction: false } as const;
    const channels = Object.keys({ ...state!.channels, ...definition.channels }).map((channel) => [
      channel,
      { ...plain, visible: Number(channel) in definition.channels, ...definition.channels[Number(channel)] },
    ]);
    applyDefinition(session, index, {
      groups: [],
      colorModel: "color",
      projection: null,
      ...definition,
      channels: Object.fromEntries(channels),
    });
  }
  const actions = (
    <>
      <IconButton
        icon={WandSparkles}
        label="Auto contrast"
        onClick={() => autoContrast(core, index, drawnChannels(state))}
      />
      <IconButton icon={Undo2} label="Undo" disabled={!session.history.canUndo} onClick={() => session.undo()} />
      <IconButton icon={Redo2} label="Redo" disabled={!session.history.canRedo} onClick={() => session.redo()} />
      <IconButton
        icon={RotateCcw}
        label="Reset to the store's settings"
        onClick={() => {
          resetLayer(session, index);
          setPreset(0);
        }}
      />
      {remove}
    </>
  );
  return (
    <Section title={title} actions={actions}>
      <Slot name="layerRows" layer={layer} index={index} />
      {renderings.length > 1 && (
        <Row label="Preset">
          <Select
            label="Stored rendering"
            value={preset}
            options={renderings.map(({ name }, i) => [i, name ?? `Rendering ${i + 1}`])}
            onChange={choosePreset}
          />
        </Row>
      )}
      <Groups layer={index} state={state} onEdit={(group) => setDialog({ group })} />
      <ChannelList layer={index} state={state} />
      <div className="zs-wrap">
        <Checkbox
          label="Greyscale"
          title="Shows the first visible channel alone, in grey"
          checked={state.colorModel === "greyscale"}
          onChange={(on) => change({ colorModel: on ? "greyscale" : "color" })}
        />
        <Checkbox
          label="Mark saturated"
          title="Chequers pixels at or past the end of their window"
          checked={state.markSaturated}
          onChange={(markSaturated) => change({ markSaturated })}
        />
      </div>
      <div className="zs-wrap">
        {Object.keys(state.channels).length > 1 && (
          <Button onClick={() => setDialog({ group: state.groups.length })}>New group…</Button>
        )}
        <Button onClick={() => setDialog("settings")}>Save or apply…</Button>
      </div>
      {typeof dialog === "object" && (
        <GroupDialog layer={index} state={state} index={dialog.group} onClose={() => setDialog(undefined)} />
      )}
      <Suspense>
        {dialog === "settings" && <SettingsDialog layer={index} onClose={() => setDialog(undefined)} />}
      </Suspense>
    </Section>
  );
}
