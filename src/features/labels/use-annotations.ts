import { useEffect, useMemo, useRef } from "react";
import { formatNumber } from "../../model/units";
import { useDerived, useLoaded, useView } from "../../ui/core-context";
import type { Annotations } from "./annotations";
import { imageInView } from "./places";

export const useLayerState = (annotations: Annotations) => useView(() => annotations.state);

/** The image whose tables the panels offer. */
export function useImage(annotations: Annotations): string {
  return useDerived(() => imageInView(annotations));
}

/** Loads again when `key`, or the set of tables, changes. A failure is reported. */
export function useTableData<T>(annotations: Annotations, key: unknown[], load: (signal: AbortSignal) => Promise<T>) {
  const text = JSON.stringify([key, annotations.catalog.revision]);
  const { client } = annotations.catalog;
  // biome-ignore lint/correctness/useExhaustiveDependencies: the key stands for all that `load` uses.
  const memoised = useMemo(
    () => (signal: AbortSignal) => load(signal).catch((error) => annotations.fail(error)),
    [annotations, client, text],
  );
  return useLoaded(memoised);
}

/** The tables on offer. Labels may hold some, so more can turn up as those are listed or turned on. */
export function useListedTables(annotations: Annotations) {
  const image = useImage(annotations);
  const sets = Object.entries(useLayerState(annotations).labels).map(([name, { visible }]) => [name, visible]);
  const listed = useTableData(annotations, [image, sets], () => annotations.catalog.list(image));
  // The list stays while it is looked for again, so that the panel does not jump.
  const last = useRef({ image, listed });
  if (listed || last.current.image !== image) last.current = { image, listed };
  return last.current.listed;
}

export function useResize(element: Element | null, onResize: () => void): void {
  useEffect(() => {
    if (!element) return;
    const observer = new ResizeObserver(onResize);
    observer.observe(element);
    return () => observer.disconnect();
  }, [element, onResize]);
}

export function formatValue(value: unknown): string {
  if (typeof value === "number")
    return Number.isInteger(value) || !Number.isFinite(value) ? String(value) : formatNumber(value, 5);
  return value === null || value === undefined ? "" : typeof value === "object" ? JSON.stringify(value) : String(value);
}
