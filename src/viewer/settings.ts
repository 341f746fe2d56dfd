// What can be done to a layer's rendering settings as a whole.
import { autoWindow, type Distribution } from "../model/histogram";
import { defined } from "../model/json";
import type { RenderingDefinition } from "../model/rendering";
import { type LayerPatch, openingOf, type ViewPatch } from "../state/view-state";
import { sampleView } from "../tiles/sampling";
import type { ViewerCore } from "./core";
import { pixelSize } from "./panes";
import type { Session } from "./session";

export function layerPatch(index: number, patch: LayerPatch): ViewPatch {
  return { layers: Array.from({ length: index + 1 }, (_, i) => (i === index ? patch : {})) };
}

export function undo(session: Session): void {
  const layers = session.history.undo(session.layerEdits);
  if (layers) session.setLayers(layers, false);
}

export function redo(session: Session): void {
  const layers = session.history.redo(session.layerEdits);
  if (layers) session.setLayers(layers, false);
}

/** Back to the store's own settings. */
export function resetLayer(session: Session, index: number): void {
  const reset = (edits: LayerPatch) => defined({ ...openingOf(edits), acquisition: edits.acquisition });
  session.setLayers(session.layerEdits.map((edits, i) => (i === index ? reset(edits) : edits)));
}

/** A channel's values in the scope that the state names. */
export async function channelValues(
  { session, stage }: ViewerCore,
  layer: number,
  channel: number,
): Promise<Distribution> {
  const open = session.layers[layer];
  if (!open?.content) return new Float64Array();
  const state = session.state.getState();
  if (state.histogram.scope === "image") return open.distribution(channel);
  const index = stage.views.findIndex((view) => view.layer === layer);
  const planned = session.loader.plan.views[index];
  const values = planned && (await sampleView(session.loader, planned, channel));
  // A hidden channel has nothing in view.
  return values?.length ? values : open.distribution(channel);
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

export function applyDefinition(session: Session, layer: number, definition: RenderingDefinition): void {
  const { channels, groups, colorModel, markSaturated, luts, position, projection, plane, level } = definition;
  // A channel with a colour and no table must lose the table it has now.
  const complete = Object.entries(channels).map(([index, channel]) => [
    index,
    channel.color ? { lut: null, ...channel } : channel,
  ]);
  const own = defined({ channels: Object.fromEntries(complete), groups, colorModel, markSaturated, luts });
  session.update({ ...layerPatch(layer, own), ...defined({ position, projection, plane }) });
  const [state, content] = [session.state.getState(), session.layers[layer]?.content];
  if (level !== undefined && content)
    session.update({ camera: { ...state.camera, scale: pixelSize(state, content, level) } });
}
