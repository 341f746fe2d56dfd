import { joinPath } from "../../../base/path";
import {
  carry,
  centerOf,
  heightOf,
  type Point,
  type Transform,
  union,
  type WorldRect,
  widthOf,
} from "../../../model/geometry";
import { wholeGrid } from "../../../model/plate-layout";
import { type Screen, splitEntryPath } from "../../../model/screen";
import { CELL_GAP, fitInCell, groupEntries, layOutRuns, runsOfWells } from "../../../model/screen-layout";
import { isLengthUnit, lengthFactor } from "../../../model/units";
import type { SceneRequest } from "../scene";
import type { Entry } from "./entry";

/** Up to this many plates are all read before their wells are compared, so that one scale can suit them all. */
const MEASURED_PLATES = 32;
/** A cell is no more than this many times as wide as it is high, or the other way round. */
const LONGEST_CELL = 3;

/** The room of an entry, or of one of its wells. */
export interface ScreenCell {
  entry: Entry;
  /** Where wells are compared: this one's path in its plate. */
  well: string | undefined;
  rect: WorldRect;
}

/** What a cell shows of its entry's world, and how that comes into the screen's. */
export interface CellContent {
  source: WorldRect;
  transform: Transform;
}

const sideOfWells = (entry: Entry, request: SceneRequest) =>
  entry.plateScene?.arrangement(entry.requestFor(request).options).frame.side;

/** A plate takes room for all its rows and columns, so that a well is at the same place in every plate. */
function extentOf(entry: Entry, request: SceneRequest): WorldRect {
  const side = sideOfWells(entry, request);
  return side ? wholeGrid(entry.plateScene!.plate, side) : entry.scene!.bounds(entry.requestFor(request));
}

/**
 * Where a screen's entries, or its compared wells, are under one set of options. The first entry that can be read
 * gives the size of all cells and is at its true size, so no other has to be read for the layout.
 */
export class ScreenArrangement {
  readonly cells: ScreenCell[];
  readonly groups: { name: string; count: number; rect: WorldRect; imagesRect: WorldRect }[];
  readonly bounds: WorldRect;
  readonly cellSize: Point;
  readonly comparing: boolean;
  /** Those on which the scale of compared wells rests. */
  readonly measured: Entry[];
  readonly #contents = new Map<ScreenCell, CellContent>();
  #widest: { open: number; side: number } | undefined;

  constructor(
    screen: Screen,
    entries: Map<string, Entry>,
    private readonly lead: Entry,
    private readonly request: SceneRequest,
  ) {
    const { options } = request;
    const isWell = ([name, well]: [string, string]) => entries.has(name) && well !== "";
    const compared = runsOfWells(options.wells.filter((path) => isWell(splitEntryPath(path))));
    this.comparing = compared.length > 0;
    const runs = this.comparing
      ? compared
      : groupEntries(screen.entries, options).map(({ name, items }) => ({ name, items: items.map((one) => one.name) }));
    const extent = extentOf(lead, request);
    const side = sideOfWells(lead, request) ?? heightOf(extent);
    const [width, height] = [widthOf(extent), heightOf(extent)];
    this.cellSize = this.comparing
      ? [side, side]
      : [Math.max(width, height / LONGEST_CELL), Math.max(height, width / LONGEST_CELL)];
    const headed = this.comparing ? compared.some(({ items }) => items.length > 1) : Boolean(options.groupBy);
    const lengths = runs.map(({ items }) => items.length);
    const layout = layOutRuns(lengths, this.cellSize, headed);
    this.bounds = layout.bounds;
    this.cells = runs.flatMap(({ items }, run) =>
      items.map((path, i) => {
        const [name, well] = splitEntryPath(path);
        return { entry: entries.get(name)!, well: well || undefined, rect: layout.runs[run]!.cells[i]! };
      }),
    );
    this.groups = headed
      ? layout.runs.map(({ rect, cells }, run) => ({
          name: runs[run]!.name,
          count: cells.length,
          rect,
          imagesRect: union(cells)!,
        }))
      : [];
    const shown = [...new Set(this.cells.map(({ entry }) => entry))];
    this.measured = this.comparing && shown.length <= MEASURED_PLATES ? shown : [];
  }

  get gap(): number {
    return CELL_GAP * this.cellSize[1];
  }

  /** Undefined until the entry is open, and for a well that it lacks. */
  content(cell: ScreenCell): CellContent | undefined {
    if (!cell.entry.scene) return undefined;
    const widest = this.#widestWell();
    const content = this.#contents.get(cell) ?? this.#contentOf(cell, widest);
    if (content) this.#contents.set(cell, content);
    return content;
  }

  #contentOf({ entry, well, rect }: ScreenCell, widest: number): CellContent | undefined {
    if (well === undefined) {
      const source = extentOf(entry, this.request);
      return { source, transform: fitInCell(source, rect) };
    }
    const { options } = entry.requestFor(this.request);
    const source = entry.plateScene?.arrangement(options).cell(joinPath(entry.name, well))?.rect;
    if (!source) return undefined;
    const fitted = fitInCell(source, rect);
    const common = (this.#unitFactor(entry) ?? Number.POSITIVE_INFINITY) * (widthOf(rect) / widest);
    return {
      source,
      transform: common < fitted.sx * (1 - 1e-9) ? carry(centerOf(source), centerOf(rect), common) : fitted,
    };
  }

  /** In the screen's unit. All compared wells shrink alike for it to fit, so that sizes can be compared by eye. */
  #widestWell(): number {
    const open = this.measured.filter(({ scene }) => scene);
    if (this.#widest?.open !== open.length) {
      const sides = open.map((entry) => (sideOfWells(entry, this.request) ?? 0) * (this.#unitFactor(entry) ?? 0));
      this.#widest = { open: open.length, side: Math.max(0, ...sides) || this.cellSize[0] };
      this.#contents.clear();
    }
    return this.#widest.side;
  }

  /** Undefined where one is measured in pixels and the other is not. */
  #unitFactor(entry: Entry): number | undefined {
    const [own, screens] = [entry, this.lead].map(({ scene }) => scene?.context.unit?.name);
    return own === screens || (isLengthUnit(own) && isLengthUnit(screens)) ? lengthFactor(own, screens) : undefined;
  }
}
