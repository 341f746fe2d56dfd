import type { OpenLayer } from "./open-layer";

export function acquisitionName(layer: OpenLayer, id: number): string {
  const root = (layer.content?.samples[0]?.context ?? layer.source).dataset?.root;
  const name =
    root?.kind === "plate" ? root.plate.acquisitions.find((acquisition) => acquisition.id === id)?.name : undefined;
  return name || `Acquisition ${id}`;
}

/** What tells a layer from the others. */
export function layerName(layer: OpenLayer, all: OpenLayer[]): string {
  const acquisition = layer.content?.acquisition;
  const isCycle = acquisition !== undefined && all.some((other) => other !== layer && other.source === layer.source);
  return isCycle ? acquisitionName(layer, acquisition) : (layer.source.dataset?.name ?? layer.source.name);
}
