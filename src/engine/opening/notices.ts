// What the user is told of stored settings. Nothing is said where the `edits` of a link or the user hide them anyway.
import { type Problem, warning } from "../../base/problem";
import { offerAsStored } from "../../model/as-stored";
import { drawnChannels, type Mixing } from "../../model/rendering";
import type { LayerPatch } from "../state/view-state";
import { type Mending, tickedChannels } from "./stated-faults";

const isEdited = (edits: LayerPatch, key: number, setting: string) => setting in (edits.channels?.[key] ?? {});

export function mendingNotice(shown: Mixing, edits: LayerPatch, { channels, colorModel, groups, reason }: Mending) {
  const inChannel = (key: number) => Object.keys(channels[key] ?? {}).some((setting) => !isEdited(edits, key, setting));
  const shows =
    drawnChannels(shown).some(inChannel) || (colorModel && !edits.colorModel) || (groups?.length && !edits.groups);
  return reason && shows ? warning("contrast_overruled", "", reason, offerAsStored("contrast")) : undefined;
}

export function* windowNotices(shown: Mixing, edits: LayerPatch, differ: boolean, empty: boolean): Generator<Problem> {
  if (drawnChannels(shown).every((key) => isEdited(edits, key, "window"))) return;
  const pooled = "The fields store very different contrasts, so one is pooled over them.";
  if (differ) yield warning("windows_pooled", "", pooled, offerAsStored("contrast"));
  if (empty) yield warning("contrast_overruled", "", "A stored window is empty, so it is taken from the data.");
}

export function hiddenChannelNotice(shown: Mixing, edits: LayerPatch): Problem | undefined {
  const hidden = shown.colorModel === "greyscale" && !edits.colorModel ? tickedChannels(shown)[1] : undefined;
  if (hidden === undefined) return undefined;
  const message = `The stored greyscale model hides ${shown.channels[hidden]!.label}, which is ticked.`;
  return warning("greyscale_hides_channel", "", message, { label: "Show in colour", layer: { colorModel: "color" } });
}
