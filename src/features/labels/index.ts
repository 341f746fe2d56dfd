import type { Feature } from "../../engine/feature";
import { tables } from "../tables";
import { LabelFinder } from "./finder";
import type { LayerLabels } from "./layer-labels";
import { stateSchema } from "./state";

export const labels: Feature<LabelFinder, LayerLabels> = {
  name: "labels",
  stateSchema,
  start: (core) => new LabelFinder(core),
  isWanted: (state) => Object.values(state.labels).some(({ visible }) => visible),
  async load(core, layer) {
    const [{ LayerLabels }, own] = await Promise.all([import("./layer-labels"), layer.features.load(tables, core)]);
    return own && new LayerLabels(core, layer, own, core.partsOf(labels));
  },
};
