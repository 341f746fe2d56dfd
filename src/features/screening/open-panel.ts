import type { LayerTables } from "../tables";
import type { PANELS } from "./state";
import { editScreening } from "./use-screening";

export type Panel = (typeof PANELS)[number];

export const PANEL_NAMES: Record<Panel, string> = { quality: "Quality", effects: "Effects", hits: "Hits" };

export function openPanel(tables: LayerTables, panel: Panel): void {
  const { session } = tables.core;
  const { layers } = session.state.getState();
  if (layers.some((layer) => layer.tables.open !== null))
    session.update({ layers: layers.map(() => ({ tables: { open: null } })) });
  editScreening(tables, { panel });
  tables.suggestControls();
}
