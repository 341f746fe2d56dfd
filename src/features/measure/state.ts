import * as z from "zod/mini";
import { point, some } from "../../engine/state/state-key";
import type { FeatureSchema } from "../../engine/state/state-schema";
import type { Point } from "../../model/geometry";

declare global {
  namespace ZarrscopeFeatures {
    interface ViewKeys {
      /** In world units. */
      ruler: { from: Point; to: Point } | null;
    }
  }
}

export const stateSchema: FeatureSchema = {
  view: {
    ruler: {
      schema: z.nullable(some({ from: point, to: point })),
      initial: null,
      complete: (ruler) => (ruler?.from && ruler.to ? ruler : null),
      inWorld: true,
    },
  },
};
