import { stemOf } from "../../ui/save-file";
import type { LayerTables } from "../tables";
import { widthOf } from "./row-list";

/** A lone plate has no name in paths, and goes by its source's. */
export const plateName = ({ layer }: LayerTables, name: string) => name || stemOf(layer.source.dataset?.name);

export function plateColumnWidth(tables: LayerTables, plates: { name: string }[]): number {
  return plates.reduce((most, { name }) => Math.max(most, widthOf(plateName(tables, name), 72)), 72);
}
