import type { OpenLayer } from "../engine/session/open-layer";

export function fieldName(layer: OpenLayer, name: string): string {
  const root = layer.source.dataset?.root;
  if (root?.kind !== "collection") return `Field ${name}`;
  return root.names && Object.hasOwn(root.names, name)
    ? root.names[name]!
    : /^\d+$/.test(name)
      ? `Image ${name}`
      : name;
}

export function acquisitionName(layer: OpenLayer, id: number): string {
  const root = layer.source.dataset?.root;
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
