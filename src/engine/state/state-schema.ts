import * as z from "zod/mini";
import { defined } from "../../base/json";
import { LIMITS } from "../../base/limits";
import type { Dataset } from "../../model/dataset";
import { type StateKey, type StateKeys, some } from "./state-key";
import { LAYER_KEYS, type LayerState, VIEW_KEYS, type ViewState } from "./view-state";

/** The keys that a feature adds to the view state, and to each layer. */
export interface FeatureSchema {
  view?: Partial<StateKeys<ZarrscopeFeatures.ViewKeys>>;
  layer?: Partial<StateKeys<ZarrscopeFeatures.LayerKeys>>;
}

type Keys = Record<string, StateKey<unknown>>;

function each<T>(keys: Keys, valueFor: (key: StateKey<unknown>, name: string) => T) {
  return defined(Object.fromEntries(Object.entries(keys).map(([name, key]) => [name, valueFor(key, name)])));
}

function completed<State extends object>(keys: Keys, state: State): State {
  return { ...state, ...each(keys, ({ complete }, name) => complete?.(state[name as keyof State])) };
}

/** The engine's keys and the features', as one state. */
export class StateSchema {
  readonly patch: z.ZodMiniType;
  readonly blankState: ViewState;
  readonly blankLayer: LayerState;
  readonly worldKeys: (keyof ViewState)[];
  readonly #view: Keys;
  readonly #layer: Keys;

  constructor(features: { stateSchema?: FeatureSchema }[]) {
    this.#view = Object.assign({}, VIEW_KEYS, ...features.map(({ stateSchema }) => stateSchema?.view));
    this.#layer = Object.assign({}, LAYER_KEYS, ...features.map(({ stateSchema }) => stateSchema?.layer));
    const layer = z.pipe(
      z.transform((entry) => entry ?? {}),
      some(each(this.#layer, ({ schema }) => schema)),
    );
    const layers = z.array(layer).check(z.maxLength(LIMITS.layers));
    this.patch = some({ ...each(this.#view, ({ schema }) => schema), layers });
    this.blankState = { ...each(this.#view, ({ initial }) => initial), layers: [] } as unknown as ViewState;
    this.blankLayer = each(this.#layer, ({ initial }) => initial) as unknown as LayerState;
    this.worldKeys = Object.keys(each(this.#view, ({ inWorld }) => inWorld)) as (keyof ViewState)[];
  }

  storedLayer(dataset: Dataset, address: string): LayerState {
    return { ...this.blankLayer, ...each(this.#layer, ({ stored }) => stored?.(dataset, address)) };
  }

  completeState(state: ViewState): ViewState {
    return completed(this.#view, state);
  }

  completeLayer(layer: LayerState): LayerState {
    return completed(this.#layer, layer);
  }
}
