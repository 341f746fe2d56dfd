import { createStore } from "zustand/vanilla";
import type { ViewerCore } from "../../engine/core";
import type { Feature, FeatureParts } from "../../engine/feature";
import { rectPath } from "../../engine/stage/overlay";
import { rectOnScreen } from "../../model/camera";
import { rectBetween, type WorldRect } from "../../model/geometry";

export type { RegionOptions } from "./region-export";
export type { SnapshotOptions } from "./snapshot";
export const loadSnapshot = () => import("./snapshot");
export const loadRegionExport = () => import("./region-export");

const REGION_STYLE = { stroke: "#5cb8ff", width: 1.5, fill: "rgb(92 184 255 / 12%)" };

function start({ input, stage }: ViewerCore) {
  /** The rectangle to export, and whether its drag has ended. */
  const region = createStore<{ rect?: WorldRect; done?: boolean }>(() => ({}));
  const reset = () => region.setState({}, true);
  region.subscribe(() => stage.overlayChanged.emit());
  // Putting the tool away gives up a drag.
  input.subscribe(({ tool }, before) => tool !== before.tool && !region.getState().done && reset());
  function end(): void {
    region.setState(({ rect }) => ({ done: rect !== undefined }));
    input.setState({ tool: null });
  }
  const parts: FeatureParts = {
    reset,
    tools: [
      {
        name: "region",
        hint: "Drag over the region to export",
        drag: (from, to) => region.setState({ rect: rectBetween(from, to) }),
        end,
      },
    ],
    overlay({ pane, size }) {
      const { rect } = region.getState();
      if (!rect || pane.side) return undefined;
      return { name: "region", shapes: [{ path: rectPath(rectOnScreen(pane.camera, size, rect)), ...REGION_STYLE }] };
    },
  };
  return { ...parts, region };
}

export const exporting: Feature<ReturnType<typeof start>> = { name: "export", start };
