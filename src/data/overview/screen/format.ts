// A screen's overview as it is stored. `docs/reference/overview.md` describes it; what a release has written must keep opening.
import * as z from "zod/mini";
import { packed } from "../format";

export const SCREEN_OVERVIEW_VERSION = 1;
/** The attribute of the root group that holds `{ version }`. */
export const SCREEN_OVERVIEW_KEY = "zarrscope_screen_overview";
/** The folder for the overviews of plates beside which nothing can be written. */
export const KEPT_OVERVIEWS = "plate-overviews";

const position = z.int().check(z.nonnegative());

export const screenIndexSchema = z.object({
  grids: z.array(
    z.object({
      rows: z.array(z.string()),
      columns: z.array(z.string()),
      /** Path, row and column. */
      wells: z.array(z.tuple([z.string(), position, position])),
    }),
  ),
  /** A grid, with what else a plate's metadata says but for its name. */
  layouts: z.array(
    z.object({
      grid: position,
      acquisitions: z.array(z.object({ id: z.number(), name: z.exactOptional(z.string()) })),
      fieldCount: z.exactOptional(z.number()),
    }),
  ),
  /** The fields of one well. */
  fieldLists: z.array(z.array(z.object({ name: z.string(), acquisition: z.exactOptional(z.number()) }))),
  /** For each well of a grid, its entry in `fieldLists`; null if the well could not be read. */
  fieldMaps: z.array(z.object({ grid: position, lists: z.array(z.nullable(position)) })),
  mosaics: z.array(z.object({ path: z.string(), starts: z.record(z.string(), z.number()) })),
  /** The documents of the mosaics, so that opening them takes no further request. */
  own: packed,
  plates: z.array(
    z.object({
      /** As the list gives it. */
      address: z.string(),
      layout: position,
      fields: position,
      stamp: z.string(),
      /** The path of the plate's own overview inside this one, if it is not beside the plate. */
      overview: z.optional(z.string()),
      thumbnails: z.array(
        z.object({
          mosaic: position,
          acquisition: z.optional(z.number()),
          /** Left, top, width and height, in pixels of the mosaic's finest level. */
          rect: z.tuple([z.number(), z.number(), z.number().check(z.positive()), z.number().check(z.positive())]),
          uncovered: z.array(z.string()),
        }),
      ),
    }),
  ),
  /** The addresses of entries that are no plates. */
  others: z.array(z.string()),
});

export type ScreenIndex = z.infer<typeof screenIndexSchema>;
