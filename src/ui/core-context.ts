import {
  createContext,
  useCallback,
  useContext,
  useEffect,
  useMemo,
  useReducer,
  useState,
  useSyncExternalStore,
} from "react";
import { useStore } from "zustand";
import type { Emitter } from "../base/emitter";
import type { ViewerCore } from "../engine/core";
import type { Feature, FeatureParts } from "../engine/feature";
import type { InputState } from "../engine/input/tools";
import type { ViewState } from "../engine/state/view-state";
import type { Host } from "./host";

export const CoreContext = createContext<ViewerCore | undefined>(undefined);
export const useCore = () => useContext(CoreContext)!;

export const HostContext = createContext<Host>({});
export const useHost = () => useContext(HostContext);

export function useView<T>(select: (state: ViewState) => T): T {
  return useStore(useCore().session.state, select);
}

export function useInput<T>(select: (input: InputState) => T): T {
  return useStore(useCore().input, select);
}

/** Renders again after each event, and counts them. */
export function useEvents(emitter: Emitter): number {
  const [count, bump] = useReducer((n: number) => n + 1, 0);
  useEffect(() => {
    // Events between rendering and subscribing would be lost.
    bump();
    return emitter.on(bump);
  }, [emitter]);
  return count;
}

/** The open layers, kept current as they open and fail. */
export function useLayers() {
  const { session } = useCore();
  useEvents(session.layersChanged);
  return session.layers;
}

/** What a feature has loaded for the open layers. */
export function useLayerParts<Parts extends FeatureParts>(feature: Feature<FeatureParts, Parts>): Parts[] {
  return useLayers().flatMap(({ features }) => features.get(feature) ?? []);
}

/** A primitive derived from the view or the loaded data; renders again only when it changes. */
export function useDerived<T extends string | number | boolean | undefined>(derive: () => T): T {
  const { session, stage } = useCore();
  const subscribe = useCallback(
    (notify: () => void) => {
      const stops = [session.state.subscribe(notify), stage.drawn.on(notify), session.layersChanged.on(notify)];
      return () => {
        for (const stop of stops) stop();
      };
    },
    [session, stage],
  );
  return useSyncExternalStore(subscribe, derive);
}

/** The latest result of `load`, which must be memoised. The previous one stays meanwhile; a failure leaves none. */
export function useLoaded<T>(load: ((signal: AbortSignal) => Promise<T>) | undefined): T | undefined {
  const [value, setValue] = useState<T>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    (load?.(signal) ?? Promise.resolve(undefined))
      .catch(() => undefined)
      .then((loaded) => signal.aborted || setValue(loaded));
    return () => controller.abort();
  }, [load]);
  return value;
}

/** As `useLoaded`, for a `load` that depends on nothing but `owner` and the JSON of `key`. */
export function useKeyedLoad<T>(owner: object, key: unknown[], load: (signal: AbortSignal) => Promise<T>) {
  const text = JSON.stringify(key);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the two stand for all that `load` uses.
  return useLoaded(useMemo(() => load, [owner, text]));
}
