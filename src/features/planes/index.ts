import type { Feature } from "../../engine/feature";
import { crosshairDrawing, moveCrosshair } from "./planes";
import { drivePlayback } from "./playback";
import { stepByKey, stepByWheel } from "./stepping";

export const planes: Feature = {
  name: "planes",
  start({ session, stage, clicked, signal }) {
    signal.addEventListener("abort", drivePlayback(session, stage));
    clicked.on(({ pane, world }) => moveCrosshair(session, pane, world));
    return {
      tools: [{ name: "crosshair", inSidePanes: true, drag: (_, to, pane) => moveCrosshair(session, pane, to) }],
      overlay: crosshairDrawing,
      onKey: (event) => stepByKey(session, event),
      onShiftWheel: stepByWheel(session),
    };
  },
};
