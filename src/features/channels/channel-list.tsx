import { useCallback, useRef, useState } from "react";
import type { LayerPatch, LayerState } from "../../engine/state/view-state";
import { layerPatch } from "../../engine/state/view-state";
import { drawnChannels } from "../../model/rendering";
import { Button } from "../../ui/controls/buttons";
import { useCore } from "../../ui/core-context";
import { ChannelRow } from "./channel-row";
import { LongList } from "./long-list";

/** Beyond this many, rows are one line each and can be searched. */
const LONG_LIST = 8;

const visibility = (channels: number[], visible: (channel: number) => boolean) =>
  Object.fromEntries(channels.map((channel) => [channel, { visible: visible(channel) }]));

export function ChannelList({ layer, state }: { layer: number; state: LayerState }) {
  const { session } = useCore();
  const [search, setSearch] = useState("");
  const beforeSolo = useRef<LayerPatch>(undefined);
  const all = Object.keys(state.channels).map(Number);
  const drawn = new Set(drawnChannels(state));
  const found = all.filter((channel) =>
    state.channels[channel]!.label.toLowerCase().includes(search.trim().toLowerCase()),
  );

  const solo = useCallback(
    (channel: number) => {
      const now = session.state.getState().layers[layer]!;
      const [indices, shown] = [Object.keys(now.channels).map(Number), drawnChannels({ ...now, colorModel: "color" })];
      if (String(shown) === String(channel)) {
        session.update(layerPatch(layer, beforeSolo.current ?? { channels: visibility(indices, () => true) }));
        beforeSolo.current = undefined;
        return;
      }
      if (shown.length !== 1 || !beforeSolo.current)
        beforeSolo.current = { channels: visibility(indices, (i) => now.channels[i]!.visible), groups: now.groups };
      const groups = now.groups.map((group) =>
        group.channels.includes(channel) ? { ...group, visible: true } : group,
      );
      session.update(layerPatch(layer, { channels: visibility(indices, (i) => i === channel), groups }));
    },
    [session, layer],
  );
  const setFound = (visible: boolean) =>
    session.update(layerPatch(layer, { channels: visibility(found, () => visible) }));

  return (
    <>
      {all.length > LONG_LIST && (
        <div className="zs-row">
          <input
            className="zs-text"
            type="search"
            aria-label="Search channels"
            placeholder={`Search ${all.length} channels`}
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
          <Button title="Show the listed channels" onClick={() => setFound(true)}>
            All
          </Button>
          <Button title="Hide the listed channels" onClick={() => setFound(false)}>
            None
          </Button>
        </div>
      )}
      <LongList
        items={found}
        className={all.length > LONG_LIST ? "zs-channels zs-compact" : "zs-channels"}
        row={(channel) => (
          <ChannelRow
            key={channel}
            layer={layer}
            channel={channel}
            drawn={drawn.has(channel)}
            compact={all.length > LONG_LIST}
            solo={all.length > 1 && drawn.size === 1 && drawn.has(channel)}
            onSolo={solo}
          />
        )}
      />
      {found.length === 0 && <p className="zs-muted">No channel matches.</p>}
    </>
  );
}
