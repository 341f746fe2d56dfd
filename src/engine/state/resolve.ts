// The view state is the store's own settings with the user's edits on top, kept inside what the data allows.

import { defined } from "../../base/json";
import type { Camera } from "../../model/camera";
import { clamp } from "../../model/geometry";
import type { Dimension } from "../../model/plane-request";
import { FIRST_FURTHER_VIEW, type Plane, type Projection, type RenderingDefinition } from "../../model/rendering";
import { PLAIN_CHANNEL } from "./defaults";
import { merge } from "./merge";
import type { StateSchema } from "./state-schema";
import type { LayerPatch, LayerState, ViewPatch, ViewState } from "./view-state";

/** What the open sources contribute to the state. */
export interface SourceContribution {
  /** Undefined until a source is open. */
  dimensions: Dimension[] | undefined;
  rendering: RenderingDefinition | undefined;
  layers: LayerState[];
  /** The camera that shows everything in a state. */
  fitted(state: ViewState): Camera;
}

/** `defaults` is undefined while the layer is still opening. */
export function resolveLayer(schema: StateSchema, defaults: LayerState | undefined, edits: LayerPatch): LayerState {
  const layer = merge(defaults ?? schema.blankLayer, edits);
  const channels = Object.entries(layer.channels).flatMap(([index, { shows, ...channel }]) => {
    if (!defaults) return [[index, { ...PLAIN_CHANNEL, ...channel, ...defined({ shows }) }]];
    if (Number(index) < FIRST_FURTHER_VIEW) return index in defaults.channels ? [[index, channel]] : [];
    const shown = shows !== undefined && shows < FIRST_FURTHER_VIEW && defaults.channels[shows];
    return shown
      ? [[index, { ...PLAIN_CHANNEL, label: shown.label, window: shown.window, ...(channel as object), shows }]]
      : [];
  });
  return schema.completeLayer({ ...layer, channels: Object.fromEntries(channels) });
}

export function isShown({ role }: Dimension, plane: Plane): boolean {
  return role !== undefined && plane.includes(role);
}

export function resolveState(
  schema: StateSchema,
  edits: ViewPatch,
  { dimensions, rendering, layers, fitted }: SourceContribution,
): ViewState {
  const { layers: _, ...top } = edits;
  const stored = { plane: rendering?.plane, position: rendering?.position, projection: rendering?.projection };
  const state = schema.completeState({ ...merge(merge(schema.blankState, stored as ViewPatch), top), layers });
  if (!dimensions) return { ...state, projection: completeProjection(state.projection, undefined) };

  const deep = dimensions.some(({ role }) => role === "z");
  state.threePlanes &&= deep;
  state.sideBySide &&= layers.length > 1 && !state.threePlanes;
  if (!deep || state.threePlanes) state.plane = "xy";
  const hidden = dimensions.filter((dimension) => !isShown(dimension, state.plane));
  const positioned = dimensions.filter(
    (dimension) =>
      state.threePlanes || hidden.includes(dimension) || Object.hasOwn(edits.position ?? {}, dimension.name),
  );
  state.position = Object.fromEntries(
    positioned.map(({ name, size, role }) => {
      const stated = Object.hasOwn(state.position, name) ? state.position[name] : undefined;
      // The middle of a stack is far more likely to be in focus than its first plane.
      return [name, clamp(Math.round(stated ?? (role ? Math.floor(size / 2) : 0)), 0, Math.max(0, size - 1))];
    }),
  );
  const projected = hidden.find(({ name }) => name === state.projection?.axis);
  state.projection = projected ? completeProjection(state.projection, projected.size) : null;
  if (!hidden.some(({ name, size }) => name === state.playback?.axis && size > 1 && name !== projected?.name))
    state.playback = null;
  const { center, scale } = edits.camera ?? {};
  state.camera = center && scale ? { center, scale } : merge(fitted(state), edits.camera);
  return state;
}

function completeProjection(projection: Partial<Projection> | null, size: number | undefined): Projection | null {
  if (!projection?.axis) return null;
  const last = size === undefined ? Number.MAX_SAFE_INTEGER : size - 1;
  const [a, b] = [projection.from ?? 0, projection.to ?? last].map((index) => clamp(Math.round(index), 0, last)) as [
    number,
    number,
  ];
  return { axis: projection.axis, from: Math.min(a, b), to: Math.max(a, b), mode: projection.mode ?? "max" };
}
