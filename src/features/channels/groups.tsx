import { ChevronLeft, ChevronRight, Pencil } from "lucide-react";
import { useState } from "react";
import type { LayerState } from "../../engine/state/view-state";
import { layerPatch } from "../../engine/state/view-state";
import { type ChannelGroup, drawnChannels } from "../../model/rendering";
import { Button, IconButton } from "../../ui/controls/buttons";
import { Dialog } from "../../ui/controls/containers";
import { Checkbox, Row } from "../../ui/controls/fields";
import { useCore } from "../../ui/core-context";

interface GroupsProps {
  layer: number;
  state: LayerState;
}

/** `index` past the last group makes a new one, of the channels on screen. */
export function GroupDialog({ layer, state, index, onClose }: GroupsProps & { index: number; onClose(): void }) {
  const { session } = useCore();
  const [group, setGroup] = useState(
    state.groups[index] ?? { name: `Group ${index + 1}`, visible: true, channels: drawnChannels(state) },
  );
  const members = new Set(group.channels);
  function finish(...replacement: ChannelGroup[]): void {
    session.update(layerPatch(layer, { groups: state.groups.toSpliced(index, 1, ...replacement) }));
    onClose();
  }
  const toggle = (channel: number, on: boolean) =>
    setGroup({
      ...group,
      channels: on
        ? [...group.channels, channel].sort((a, b) => a - b)
        : group.channels.filter((other) => other !== channel),
    });
  return (
    <Dialog title={state.groups[index] ? "Edit group" : "New group"} onClose={onClose}>
      <Row label="Name">
        <input
          className="zs-text"
          aria-label="Group name"
          value={group.name}
          onChange={({ target }) => setGroup({ ...group, name: target.value })}
        />
      </Row>
      <div className="zs-members">
        {Object.entries(state.channels).map(([channel, { label }]) => (
          <Checkbox
            key={channel}
            label={label}
            checked={members.has(Number(channel))}
            onChange={(on) => toggle(Number(channel), on)}
          />
        ))}
      </div>
      <div className="zs-actions">
        {state.groups[index] && <Button onClick={() => finish()}>Delete group</Button>}
        <Button onClick={() => setGroup({ ...group, channels: [] })}>Untick all</Button>
        <Button
          className="zs-primary"
          disabled={group.channels.length === 0 || group.name.trim() === ""}
          onClick={() => finish(group)}
        >
          Save
        </Button>
      </div>
    </Dialog>
  );
}

export function Groups({ layer, state, onEdit }: GroupsProps & { onEdit(index: number): void }) {
  const { session } = useCore();
  const { groups } = state;
  if (groups.length === 0) return null;

  /** A group whose channels are all off would switch on to nothing, so they come on with it. */
  function show(visible: (group: ChannelGroup, index: number) => boolean): void {
    const next = groups.map((group, i) => ({ ...group, visible: visible(group, i) }));
    const dark = next.filter(
      (group, i) =>
        group.visible && !groups[i]!.visible && group.channels.every((channel) => !state.channels[channel]?.visible),
    );
    const channels = Object.fromEntries(
      dark.flatMap((group) => group.channels.map((channel) => [channel, { visible: true }])),
    );
    session.update(layerPatch(layer, { groups: next, channels }));
  }

  function step(by: 1 | -1): void {
    const shown = groups.flatMap(({ visible }, i) => (visible ? i : []));
    const target =
      shown.length === 1 ? (shown[0]! + by + groups.length) % groups.length : by > 0 ? 0 : groups.length - 1;
    show((_, i) => i === target);
  }

  return (
    <div className="zs-groups">
      <div className="zs-row">
        <span className="zs-muted zs-grow">Groups</span>
        <IconButton icon={ChevronLeft} label="Previous group" onClick={() => step(-1)} />
        <IconButton icon={ChevronRight} label="Next group" onClick={() => step(1)} />
      </div>
      <ul>
        {groups.map((group, i) => (
          <li key={`${groups.indexOf(group)} ${group.name}`} className="zs-row">
            <Checkbox
              label={group.name}
              title={group.channels.map((channel) => state.channels[channel]?.label).join(", ")}
              checked={group.visible}
              onChange={(on) => show((other, j) => (j === i ? on : other.visible))}
            />
            <IconButton icon={Pencil} label={`Edit ${group.name}`} onClick={() => onEdit(i)} />
          </li>
        ))}
      </ul>
    </div>
  );
}
