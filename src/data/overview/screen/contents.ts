import { type JsonObject, objectOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import { type Problem, ProblemError, warning } from "../../../base/problem";
import { rectAt } from "../../../model/geometry";
import type { ArrayInfo } from "../../../model/image";
import type { PlateInfo } from "../../../model/plate";
import type { RecordedPlate, ScreenEntry, ScreenMosaic, ScreenOverview } from "../../../model/screen";
import { NgffReader } from "../../formats/ngff/reader";
import { Hierarchy } from "../../formats/zarr/hierarchy";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import { INDEX_FILE } from "../format";
import { readIndexFile } from "../index-file";
import { unpackDocuments } from "../packed-documents";
import { SCREEN_OVERVIEW_KEY, SCREEN_OVERVIEW_VERSION, screenIndexSchema } from "./format";
import type { ScreenOverviewOptions } from "./reader";

const NAMED_ENTRIES = 5;

function damaged(): never {
  throw new Error(`${INDEX_FILE} is damaged`);
}

const itemOf = <T>(list: T[], index: number): T => list[index] ?? damaged();
const inside = (path: string) => (escapes(path) ? damaged() : path);

/** Every chunk that holds a thumbnail is written, so one that is absent must not be shown as dark plates. */
class MosaicReader extends NgffReader {
  override async chunk(path: string, array: ArrayInfo, coords: number[], signal?: AbortSignal) {
    const bytes = await super.chunk(path, array, coords, signal);
    if (bytes) return bytes;
    const message = `The screen's overview lacks ${this.chunkPath(path, array, coords)}. If the screen has just been indexed again, open it again. Otherwise, check that the overview was copied whole.`;
    throw new ProblemError("overview_unreadable", path, message);
  }
}

/** Every plate that the overview holds, by address. */
export async function readRecordedPlates(store: Store, attributes: JsonObject, signal?: AbortSignal) {
  const { version } = objectOf(attributes[SCREEN_OVERVIEW_KEY]);
  if (typeof version !== "number") throw new Error("it was not written by `zarrscope index` for a screen");
  if (version > SCREEN_OVERVIEW_VERSION)
    throw new Error(`it has format version ${version}, which needs a newer Zarrscope`);
  const index = screenIndexSchema.safeParse(await readIndexFile(store, signal)).data ?? damaged();

  const reader = new MosaicReader(store, new Hierarchy(unpackDocuments(index.own), 3), () => {});
  const mosaics = await Promise.all(
    index.mosaics.map(async ({ path, starts }): Promise<ScreenMosaic> => {
      const image = await reader.image(inside(path));
      const arrays = await Promise.all(image.levels.map((level) => reader.array(joinPath(path, level.path))));
      return { path, image, arrays, starts };
    }),
  );
  const grids = index.grids.map(({ rows, columns, wells }) => ({
    rows,
    columns,
    wells: wells.map(([path, row, column]) =>
      row < rows.length && column < columns.length ? { path, row, column } : damaged(),
    ),
  }));
  const layouts = index.layouts.map(({ grid, ...rest }): PlateInfo => ({ ...itemOf(grids, grid), ...rest }));
  const fieldMaps = index.fieldMaps.map(({ grid, lists }) => {
    const { wells } = itemOf(grids, grid);
    return new Map(
      lists.flatMap((list, i) => (list === null ? [] : [[itemOf(wells, i).path, itemOf(index.fieldLists, list)]])),
    );
  });
  const plates = new Map<string, RecordedPlate>();
  for (const { address, layout, fields, stamp, overview, thumbnails } of index.plates) {
    plates.set(address, {
      plate: itemOf(layouts, layout),
      fields: itemOf(fieldMaps, fields),
      stamp,
      ...(overview && { overviewUrl: subStore(store, inside(overview)).location }),
      thumbnails: thumbnails.map(({ mosaic, acquisition, rect: [x, y, width, height], uncovered }) => {
        const own = itemOf(mosaics, mosaic);
        const [rows = 0, columns = 0] = itemOf(own.arrays, 0).shape.slice(-2);
        if (x < 0 || y < 0 || x + width > columns || y + height > rows) damaged();
        return { mosaic: own, acquisition, rect: rectAt([x, y], [width, height]), uncovered };
      }),
    });
  }
  return { reader, plates, others: new Set(index.others) };
}

function lacking(names: string[]): Problem {
  const more = names.length > NAMED_ENTRIES ? ` and ${names.length - NAMED_ENTRIES} more` : "";
  const message = `The screen's overview lacks ${names.slice(0, NAMED_ENTRIES).join(", ")}${more}: added or moved since it was made, or unreadable then. Run "zarrscope index" on the screen again.`;
  return warning("overview_stale", "", message);
}

export async function readScreenOverview(
  store: Store,
  attributes: JsonObject,
  entries: ScreenEntry[],
  { signal, report }: ScreenOverviewOptions,
): Promise<ScreenOverview> {
  const { reader, plates: byAddress, others } = await readRecordedPlates(store, attributes, signal);
  const plates = new Map<string, RecordedPlate>();
  const unknown: string[] = [];
  // By address, so that a plate may be renamed or moved within the list, and a name never gets another's picture.
  for (const { name, address } of entries) {
    const recorded = byAddress.get(address);
    if (recorded) plates.set(name, recorded);
    else if (!others.has(address)) unknown.push(name);
  }
  if (unknown.length > 0) report?.(lacking(unknown));
  return { reader, plates };
}
