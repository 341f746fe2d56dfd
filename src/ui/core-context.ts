import { createContext, useCallback, useContext, useEffect, useReducer, useState, useSyncExternalStore } from "react";
import { useStore } from "zustand";
import type { Emitter } from "../base/emitter";
import type { ViewerCore } from "../engine/core";
import type { Tools } from "../engine/input/tools";
import type { ViewState } from "../engine/state/view-state";

export const CoreContext = createContext<ViewerCore | undefined>(undefined);
export const useCore = () => useContext(CoreContext)!;

export function useView<T>(select: (state: ViewState) => T): T {
  return useStore(useCore().session.state, select);
}

export function useTools<T>(select: (tools: Tools) => T): T {
  return useStore(useCore().tools, select);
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
