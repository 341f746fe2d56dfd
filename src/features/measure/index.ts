import type { Feature } from "../../engine/feature";
import { rulerDrawing } from "./ruler";
import { stateSchema } from "./state";

export const measure: Feature = {
  name: "measure",
  stateSchema,
  start: ({ session }) => ({
    tools: [
      {
        name: "ruler",
        hint: "Drag across what you want to measure",
        drag: (from, to) => session.update({ ruler: { from, to } }),
      },
    ],
    overlay: (view) => rulerDrawing(session, view),
  }),
};
