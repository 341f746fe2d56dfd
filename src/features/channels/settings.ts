// What can be done to a layer's rendering settings as a whole.

import { defined } from "../../base/json";
import type { ViewerCore } from "../../engine/core";
import type { Session } from "../../engine/session/session";
import { unappliedSettings } from "../../engine/session/unapplied-settings";
import { statedCamera } from "../../engine/stage/cameras";
import { type LayerPatch, layerPatch, openingOf } from "../../engine/state/view-state";
import { sampleView } from "../../engine/tiles/sampling";
import { autoWindow, type Distribution } from "../../model/histogram";
import type { RenderingDefinition } from "../../model/rendering";

/** Back to the store's own settings. */
export function resetLayer(session: Session, index: number): void {
  const reset = (edits: LayerPatch) => defined({ ...openingOf(edits), acquisition: edits.acquisition });
  session.setLayers(session.layerEdits.map((edits, i) => (i === index ? reset(edits) : edits)));
}

/** A channel's values in the scope that the state names. */
export async function channelValues({ session, stage }: ViewerCore, layer: number, key: number): Promise<Distribution> {
  const open = session.layers[layer];
  const picture = open?.picture;
  if (!picture) return new Float64Array();
  const state = session.state.getState();
  const channel = state.layers[layer]?.channels[key]?.shows ?? key;
  const whole = async () => (await picture.sample(channel)).distribution();
  if (state.histogram.scope === "image") return whole();
  const index = stage.layout.views.findIndex((view) => view.layer === layer);
  const planned = session.loader.plan.views[index];
  const values = planned && (await sampleView(session.loader, planned, channel));
  // A hidden channel has nothing in view.
  return values?.length ? values : whole();
}

export async function autoContrast(core: ViewerCore, layer: number, channels: number[]): Promise<void> {
  const { session } = core;
  const [open, { percentile }] = [session.layers[layer], session.state.getState().histogram];
  const windows = channels.map(async (channel) => {
    const window = autoWindow(await channelValues(core, layer, channel).catch(() => new Float64Array()), percentile);
    return window ? [[channel, { window }]] : [];
  });
  const patch = { channels: Object.fromEntries((await Promise.all(windows)).flat()) };
  if (session.layers[layer] === open) session.update(layerPatch(layer, patch));
}

export function currentDefinition(session: Session, layer: number): RenderingDefinition {
  const { layers, position, projection, plane } = session.state.getState();
  const { channels, groups, colorModel, markSaturated, luts } = layers[layer]!;
  const ranges = session.layers[layer]?.content?.renderings[0]?.ranges;
  return { channels, groups, colorModel, markSaturated, luts, position, projection, plane, ...(ranges && { ranges }) };
}

/** `file` names where the definition came from, if not from the layer's own source. */
export function applyDefinition(session: Session, layer: number, definition: RenderingDefinition, file?: string): void {
  const { channels, groups, colorModel, markSaturated, luts, position, projection, plane } = definition;
  // Further views of earlier settings would otherwise stay on top of these.
  const further = Object.entries(session.state.getState().layers[layer]?.channels ?? {})
    .filter(([, { shows }]) => shows !== undefined)
    .map(([index]) => [index, { visible: false }]);
  // A channel with a colour and no table must lose the table it has now.
  const complete = Object.entries(channels).map(([index, channel]) => [
    index,
    channel.color ? { lut: null, ...channel } : channel,
  ]);
  const own = defined({
    channels: Object.fromEntries([...further, ...complete]),
    groups,
    colorModel,
    markSaturated,
    luts,
  });
  session.update({ ...layerPatch(layer, own), ...defined({ position, projection, plane }) });
  const open = session.layers[layer];
  if (!open?.content) return;
  const state = session.state.getState();
  const camera = statedCamera(state, session.layers, open.content, definition, session.size);
  if (camera.scale) session.update({ camera: { ...state.camera, ...camera } });
  session.problems.set("settings_not_applied", unappliedSettings(definition, open.content, file ?? open.source.name));
}
