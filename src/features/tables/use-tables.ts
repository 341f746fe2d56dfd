import { useEffect, useRef } from "react";
import { useDerived, useKeyedLoad, useView } from "../../ui/core-context";
import type { LayerTables } from "./layer-tables";

export const useLayerState = (tables: LayerTables) => useView(() => tables.state);
export const useImage = (tables: LayerTables) => useDerived(() => tables.image);

/** Loads again when `key`, or the set of tables, changes. A failure is reported. */
export function useTableData<T>(tables: LayerTables, key: unknown[], load: (signal: AbortSignal) => Promise<T>) {
  const { client, revision } = tables.catalog;
  return useKeyedLoad(client, [key, revision], (signal) => load(signal).catch(tables.loads.fail));
}

/** The tables on offer. Labels may hold some, so more can turn up as those are listed or turned on. */
export function useListedTables(tables: LayerTables) {
  const image = useImage(tables);
  const sets = Object.entries(useLayerState(tables).labels).map(([name, { visible }]) => [name, visible]);
  const listed = useTableData(tables, [image, sets], () => tables.catalog.list(image));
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
