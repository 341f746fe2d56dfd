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

/** What the entries of a screen are called, going by the first. */
export function entryNoun({ layers }: { layers: OpenLayer[] }): "plate" | "image" {
  const [first] = layers.find(({ content }) => content)?.content?.samples ?? [];
  return first?.context.dataset.root.kind === "plate" ? "plate" : "image";
}
