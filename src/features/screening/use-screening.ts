import { useEffect, useState } from "react";
import { useCore, useLayerParts, useView } from "../../ui/core-context";
import { tables as feature, type LayerTables } from "../tables";
import type { ScreeningSettings } from "./state";

/** Those of the layer that wells belong to, if it is a plate or a screen. Renders again as its state changes. */
export function useWellTables(): LayerTables | undefined {
  const lead = useCore().session.layers.find(({ content }) => content);
  const tables = useLayerParts(feature).find(({ layer }) => layer === lead);
  useView((state) => state.layers);
  const kind = lead?.source.dataset?.root.kind;
  return kind === "plate" || kind === "screen" ? tables : undefined;
}

export function editScreening({ core, layer }: LayerTables, change: ScreeningSettings): void {
  core.session.editLayer(layer, "screening", ({ screening }) => ({ screening: { ...screening, ...change } }));
}

/**
 * The answer for exactly these `inputs`, which are compared by identity, and never an earlier one's. Null after a
 * failure, which is reported.
 */
export function useAnswer<T>(tables: LayerTables, inputs: unknown[], ask: () => Promise<T>): T | null | undefined {
  const { client, revision } = tables.catalog;
  const all = [client, revision, ...inputs];
  const [answer, setAnswer] = useState<{ inputs: unknown[]; value: T | null }>();
  useEffect(() => {
    let isWanted = true;
    ask()
      .catch(tables.loads.fail)
      .then((value) => isWanted && setAnswer({ inputs: all, value: value ?? null }));
    return () => {
      isWanted = false;
    };
    // biome-ignore lint/correctness/useExhaustiveDependencies: they stand for all that `ask` uses.
  }, all);
  return answer?.inputs.every((input, i) => Object.is(input, all[i])) ? answer.value : undefined;
}
