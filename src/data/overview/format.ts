// The overview as it is stored. `docs/reference/overview.md` describes it; what a release has written must keep opening.
import * as z from "zod/mini";

export const OVERVIEW_VERSION = 1;
/** The attribute of the root group that holds `{ version, stamp }`. */
export const OVERVIEW_KEY = "zarrscope_overview";
export const INDEX_FILE = "index.json.gz";

const point = z.tuple([z.number(), z.number()]);
const object = z.record(z.string(), z.unknown());
export const packed = z.object({
  templates: z.array(object),
  documents: z.array(z.tuple([z.number()], z.unknown())),
  folders: z.array(z.record(z.string(), z.number())),
  root: z.number(),
});

export const indexSchema = z.object({
  /** Of the plate. */
  zarrVersion: z.literal([2, 3]),
  unit: z.optional(z.string()),
  /** The plate's documents. */
  plate: packed,
  /** The documents of the mosaics, so that opening them takes no further request. */
  own: packed,
  layouts: z.array(
    z.array(
      z.object({ name: z.string(), acquisition: z.optional(z.number()), size: point, corner: z.nullable(point) }),
    ),
  ),
  /** Well paths to entries of `layouts`. */
  wells: z.record(z.string(), z.number()),
  /** The wells whose footprints fix the size of a cell. */
  survey: z.array(z.string()),
  /** Wells lie at their true rows and columns even where the plate has those switched. Without it, they lie as stated. */
  truePlaces: z.optional(z.boolean()),
  mosaics: z.array(
    z.object({
      acquisition: z.optional(z.number()),
      path: z.string(),
      starts: z.record(z.string(), z.number()),
      uncovered: z.array(z.string()),
    }),
  ),
});

export type OverviewIndex = z.infer<typeof indexSchema>;
