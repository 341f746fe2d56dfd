import { merge } from "./merge";
import type { ViewPatch, ViewState } from "./view-state";

export function changesLayers(state: ViewState, { layers }: ViewPatch): boolean {
  return JSON.stringify(merge(state, { layers }).layers) !== JSON.stringify(state.layers);
}

/** `next` with each unchanged part taken from `previous`, so that identity tells what changed. Undefined if nothing did. */
export function keepUnchanged(previous: ViewState, next: ViewState): ViewState | undefined {
  const keys = Object.keys(next) as (keyof ViewState)[];
  const same = (key: keyof ViewState) =>
    key === "layers"
      ? next.layers.length === previous.layers.length && next.layers.every((layer, i) => layer === previous.layers[i])
      : next[key] === previous[key] || JSON.stringify(next[key]) === JSON.stringify(previous[key]);
  const changed = keys.filter((key) => !same(key));
  return changed.length === 0
    ? undefined
    : { ...previous, ...Object.fromEntries(changed.map((key) => [key, next[key]])) };
}
