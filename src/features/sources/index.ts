import type { Feature } from "../../engine/feature";
import { layerName } from "../../engine/session/layer-name";
import { paneFrame } from "../../engine/stage/overlay";

export const sources: Feature = {
  name: "sources",
  start: ({ session }) => ({
    overlay({ layout, pane, size }) {
      const layer = layout.state.sideBySide && session.layers[layout.panes.indexOf(pane)];
      if (!layer) return undefined;
      const text = layerName(layer, session.layers);
      return { name: "pane-name", shapes: [paneFrame(size), { text, at: [size[0] - 8, 18], align: "end" }] };
    },
  }),
};
