import { CircleDot, SlidersHorizontal } from "lucide-react";
import { lazy, memo, Suspense, useState } from "react";
import { layerPatch } from "../../engine/state/view-state";
import { toHex } from "../../model/color";
import type { ChannelSettings } from "../../model/rendering";
import { IconButton } from "../../ui/controls/buttons";
import { Checkbox } from "../../ui/controls/fields";
import { useCore, useDerived, useView } from "../../ui/core-context";
import { WindowControl } from "./window-control";

const ChannelOptions = lazy(() => import("./channel-options"));

interface ChannelProps {
  layer: number;
  channel: number;
  /** Whether it reaches the screen, which a group or the greyscale model can prevent. */
  drawn: boolean;
  /** In a long list, the window shows only with the other options. */
  compact: boolean;
  solo: boolean;
  onSolo(channel: number): void;
}

export const ChannelRow = memo(function ChannelRow({ layer, channel, drawn, compact, solo, onSolo }: ChannelProps) {
  const { session, stage } = useCore();
  const current = () => session.state.getState().layers[layer];
  // Settings are compared by value, since resolving the state makes new objects for untouched channels too.
  useView((state) => JSON.stringify(state.layers[layer]?.channels[channel]));
  const settings = current()?.channels[channel];
  const [expanded, setExpanded] = useState(false);
  const swatch = useDerived(() => {
    const { lut, color } = current()?.channels[channel] ?? {};
    const table = lut ? stage.palette.table(lut, current()!.luts) : undefined;
    if (typeof table !== "object") return lut ? "#888888" : color;
    return `linear-gradient(90deg, ${[0, 51, 102, 153, 204, 255].map((level) => `#${toHex(table.subarray(level * 3, level * 3 + 3))}`)})`;
  });
  if (!settings) return null;
  const { label } = settings;
  const change = (patch: Partial<ChannelSettings>) =>
    session.update(layerPatch(layer, { channels: { [channel]: patch } }));
  return (
    <li className={drawn ? "zs-channel" : "zs-channel zs-off"}>
      <div className="zs-row">
        <span className="zs-swatch" style={{ background: swatch }}>
          <input
            type="color"
            aria-label={`${label} colour`}
            title="Colour"
            value={settings.color}
            onChange={({ target }) => change({ color: target.value, lut: null })}
          />
        </span>
        <Checkbox
          label={label}
          title={settings.visible && !drawn ? `${label}: hidden by its group, or by greyscale` : label}
          checked={settings.visible}
          onChange={(visible) => change({ visible })}
        />
        <IconButton icon={CircleDot} label={`Show only ${label}`} pressed={solo} onClick={() => onSolo(channel)} />
        <IconButton
          icon={SlidersHorizontal}
          label={`Options for ${label}`}
          aria-expanded={expanded}
          onClick={() => setExpanded(!expanded)}
        />
      </div>
      {(expanded || (!compact && settings.visible)) && (
        <WindowControl layer={layer} channel={channel} settings={settings} onChange={(window) => change({ window })} />
      )}
      <Suspense>
        {expanded && <ChannelOptions layer={layer} channel={channel} settings={settings} onChange={change} />}
      </Suspense>
    </li>
  );
});
