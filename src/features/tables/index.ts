import type { Feature, FeatureParts } from "../../engine/feature";
import type { LayerTables } from "./layer-tables";
import { stateSchema } from "./state";

export type { Catalog, JoinableLabels, KeyedTable } from "./catalog";
export type { Heat } from "./heat-map-colors";
export type { LayerTables } from "./layer-tables";
export type { Loads } from "./loads";
export type { ControlSettings, HeatMapSettings } from "./state";
export { PROPERTIES } from "./state";
export const loadHeatMapDrawer = () => import("./heat-map-drawer");

interface DroppedSheets extends FeatureParts {
  /** By what stands for them in the state. They outlast a layer's reopening. */
  files: Map<string, File>;
}

export const tables: Feature<DroppedSheets, LayerTables> = {
  name: "tables",
  stateSchema,
  start({ session }) {
    const files = new Map<string, File>();
    session.replacing.on(() => files.clear());
    return { files };
  },
  isWanted: ({ tables: { heatMap, sheets, rois } }) => heatMap !== null || sheets.length + rois.length > 0,
  load: async (core, layer) =>
    new (await import("./layer-tables")).LayerTables(core, layer, core.partsOf(tables).files),
};
