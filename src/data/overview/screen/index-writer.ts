import { defined, type JsonObject } from "../../../base/json";
import { joinPath } from "../../../base/path";
import type { Reader } from "../../../model/dataset";
import type { FieldEntry, PlateInfo } from "../../../model/plate";
import type { WritableStore } from "../../stores/store";
import { groupDocument, writeDocument } from "../../write/zarr-array";
import { writeIndexFile } from "../index-file";
import { DocumentPacker, Interner } from "../packed-documents";
import { SCREEN_OVERVIEW_KEY, SCREEN_OVERVIEW_VERSION, type ScreenIndex } from "./format";

type Item<Key extends Exclude<keyof ScreenIndex, "own">> = ScreenIndex[Key][number];

/** A plate's wells and fields. It is equal for plates that are alike. */
export interface PlateOutline {
  grid: Item<"grids">;
  layout: Omit<Item<"layouts">, "grid">;
  fieldLists: FieldEntry[][];
  /** For each well, its entry in `fieldLists`. */
  lists: (number | null)[];
}

export async function outlineOf(plate: PlateInfo, reader: Reader): Promise<PlateOutline> {
  const { rows, columns, wells, acquisitions, fieldCount } = plate;
  const fieldLists = new Interner<FieldEntry[]>();
  const lists: PlateOutline["lists"] = [];
  for (const { path } of wells) {
    const well = await reader.well(path).catch(() => undefined);
    lists.push(well ? fieldLists.indexOf(well.fields) : null);
  }
  return {
    grid: { rows, columns, wells: wells.map(({ path, row, column }) => [path, row, column]) },
    layout: { acquisitions, ...defined({ fieldCount }) },
    fieldLists: fieldLists.values,
    lists,
  };
}

/** Writes a screen overview's root document and index. */
export class ScreenIndexWriter {
  readonly #grids = new Interner<Item<"grids">>();
  readonly #layouts = new Interner<Item<"layouts">>();
  readonly #fieldLists = new Interner<Item<"fieldLists">>();
  readonly #fieldMaps = new Interner<Item<"fieldMaps">>();
  readonly #outlines = new Map<PlateOutline, { layout: number; fields: number }>();
  readonly #own = new DocumentPacker();
  readonly #mosaics: Item<"mosaics">[] = [];
  readonly #plates: Item<"plates">[] = [];

  /** Gives the number by which thumbnails name it. */
  addMosaic(mosaic: Item<"mosaics">, documents: [path: string, document: JsonObject][]): number {
    for (const [path, document] of documents) this.#own.add(joinPath(mosaic.path, path, "zarr.json"), document);
    return this.#mosaics.push(mosaic) - 1;
  }

  addPlate(plate: Omit<Item<"plates">, "layout" | "fields">, outline: PlateOutline): void {
    const interned = this.#outlines.get(outline) ?? this.#intern(outline);
    this.#outlines.set(outline, interned);
    this.#plates.push({ ...plate, ...interned });
  }

  async finish(out: WritableStore, others: string[]): Promise<void> {
    const index: ScreenIndex = {
      grids: this.#grids.values,
      layouts: this.#layouts.values,
      fieldLists: this.#fieldLists.values,
      fieldMaps: this.#fieldMaps.values,
      mosaics: this.#mosaics,
      own: this.#own.finish(),
      plates: this.#plates,
      others,
    };
    await writeIndexFile(out, index);
    await writeDocument(out, "", groupDocument({ [SCREEN_OVERVIEW_KEY]: { version: SCREEN_OVERVIEW_VERSION } }));
  }

  #intern(outline: PlateOutline) {
    const grid = this.#grids.indexOf(outline.grid);
    const shared = outline.fieldLists.map((fields) => this.#fieldLists.indexOf(fields));
    const lists = outline.lists.map((list) => (list === null ? null : shared[list]!));
    return {
      layout: this.#layouts.indexOf({ grid, ...outline.layout }),
      fields: this.#fieldMaps.indexOf({ grid, lists }),
    };
  }
}
