import { joinPath } from "../../../base/path";
import {
  containsPoint,
  grow,
  invert,
  mapPoint,
  mapRect,
  overlaps,
  type Point,
  type WorldRect,
} from "../../../model/geometry";
import { DEFAULT_PLATE_OPTIONS, type PlateInfo, wellName } from "../../../model/plate";
import { gridBounds, gridOf, type WellGrid, wholeGrid } from "../../../model/plate-layout";
import { fitInCell } from "../../../model/screen-layout";
import { cellIn, type EntryRegion, type GroupRegion, type InnerRegion, type PlateRegion, type Region } from "../region";
import type { SceneRequest } from "../scene";
import type { CellContent, ScreenArrangement, ScreenCell } from "./screen-arrangement";

/** A compared well has no plate around it to say whose it is. */
const nameIn = ({ entry, well }: ScreenCell, name: string) => (well === undefined ? name : `${entry.name} ${name}`);

/** The named parts of one arrangement of a screen. Wells have their places before their plate is open. */
export class ScreenRegions {
  readonly #grids = new WeakMap<PlateInfo, { grid: WellGrid; bounds: WorldRect }>();
  readonly #plates = new Map<ScreenCell, { content: CellContent | undefined; region: PlateRegion }>();
  #allPlates: PlateRegion[] = [];

  constructor(private readonly arrangement: ScreenArrangement) {}

  /** The gap around a cell belongs to it. */
  cellAt(point: Point): ScreenCell | undefined {
    const { cells, gap } = this.arrangement;
    return cells.find(({ rect }) => containsPoint(grow(rect, gap / 2), point));
  }

  at(request: SceneRequest, point: Point): Region[] {
    const cell = this.cellAt(point);
    if (!cell) return [];
    const plate = this.#plate(cell);
    const outer = [...(cell.well === undefined ? [this.entry(request, cell)] : []), ...(plate ? [plate] : [])];
    const content = this.arrangement.content(cell);
    const gap = (plate?.cellSide ?? 0) * 0.03;
    const holds = ({ rect }: Region) => cell.well !== undefined || containsPoint(grow(rect, gap), point);
    if (!content) return [...outer, ...this.#plannedWells(cell).filter(holds).slice(0, 1)];
    const inside = containsPoint(cell.rect, point) || cell.well === undefined;
    const { source, transform } = content;
    const own = inside ? mapPoint(invert(transform), point) : ([source.x0, source.y0] as Point);
    const inner = cell.entry.scene!.regionsAt?.(cell.entry.requestFor(request), own) ?? [];
    const moved = this.#moved(cell, content, inner);
    // A compared well that is smaller than its cell has no neighbours there.
    return [...outer, ...(cell.well === undefined || moved.length > 0 ? moved : this.#inner(request, cell, "well"))];
  }

  within(request: SceneRequest, kind: Region["kind"], area: WorldRect | undefined): Region[] {
    const touches = ({ rect }: { rect: WorldRect }) => !area || overlaps(rect, area);
    if (kind === "group") return this.#groups().filter(touches);
    const cells = this.arrangement.cells.filter(touches);
    if (kind === "entry") return cells.map((cell) => this.entry(request, cell));
    if (kind !== "plate") return cells.flatMap((cell) => this.#inner(request, cell, kind, area).filter(touches));
    const plates = cells.flatMap((cell) => this.#plate(cell) ?? []);
    if (area) return plates;
    const known = this.#allPlates;
    if (plates.length !== known.length || plates.some((plate, i) => plate !== known[i])) this.#allPlates = plates;
    return this.#allPlates;
  }

  entry(request: SceneRequest, cell: ScreenCell): EntryRegion {
    const { entry, rect, well } = cell;
    const content = this.arrangement.content(cell);
    const plate = this.#plate(cell);
    const images = content && !plate && mapRect(content.transform, content.source);
    const grid = plate && well === undefined && wholeGrid(plate.plate, 1);
    const lacksWell = well !== undefined && !plate && (entry.scene || entry.plate);
    return {
      kind: "entry",
      path: entry.name,
      name: entry.name,
      rect,
      imagesRect: plate?.imagesRect ?? (images || rect),
      filledRect: grid ? mapRect(fitInCell(grid, rect), grid) : images || rect,
      ...this.#scale(cell),
      isStep: well === undefined,
      state: entry.failure ? "failed" : entry.scene ? "open" : "unread",
      note: lacksWell ? `has no well ${well}` : entry.noteFor(request),
    };
  }

  #groups(): GroupRegion[] {
    return this.arrangement.groups.map((group) => ({ ...group, kind: "group", path: group.name, magnification: 1 }));
  }

  #scale(cell: ScreenCell): Pick<Region, "magnification" | "ownScale"> {
    const { scene, sample } = cell.entry;
    const content = this.arrangement.content(cell);
    if (!content || !scene || !sample) return { magnification: 1, ownScale: "unknown" };
    const { levels, roles } = sample.image;
    const ownScale = { unit: scene.context.unit?.name, pixel: Math.abs(levels[0]!.scale[roles.x]!) };
    return { magnification: content.transform.sx, ownScale };
  }

  #plate(cell: ScreenCell): PlateRegion | undefined {
    const { plate } = cell.entry;
    if (!plate) return undefined;
    const content = this.arrangement.content(cell);
    const known = this.#plates.get(cell);
    if (known?.region.plate === plate && known.content === content) return known.region;
    const place = this.#place(cell, plate);
    if (!place) return undefined;
    const { entry, rect } = cell;
    const region: PlateRegion = {
      kind: "plate",
      path: entry.name,
      name: entry.name,
      rect,
      plate,
      ...place,
      ...this.#scale(cell),
      hasOverview: entry.plateScene?.hasOverview ?? entry.recorded !== undefined,
      isMissing: (well) => entry.plateScene?.wells.get(joinPath(entry.name, well))?.listing === "failed",
    };
    this.#plates.set(cell, { content, region });
    return region;
  }

  #place({ well: path, rect }: ScreenCell, plate: PlateInfo) {
    if (path !== undefined) {
      const well = plate.wells.find((own) => own.path === path);
      const grid = well && { rows: 1, columns: 1, selection: true, cells: [{ well, row: 0, column: 0 }] };
      return grid && { grid, origin: [rect.x0, rect.y0] as Point, cellSide: rect.x1 - rect.x0, imagesRect: rect };
    }
    if (!this.#grids.has(plate)) {
      const grid = gridOf(plate, DEFAULT_PLATE_OPTIONS);
      this.#grids.set(plate, { grid, bounds: gridBounds(grid, 1) });
    }
    const { grid, bounds } = this.#grids.get(plate)!;
    const fit = fitInCell(wholeGrid(plate, 1), rect);
    return { grid, origin: [fit.tx, fit.ty] as Point, cellSide: fit.sx, imagesRect: mapRect(fit, bounds) };
  }

  #inner(request: SceneRequest, cell: ScreenCell, kind: "well" | "field", area?: WorldRect): Region[] {
    const content = this.arrangement.content(cell);
    if (!content) return kind === "well" ? this.#plannedWells(cell) : [];
    const own = cell.well === undefined ? area && mapRect(invert(content.transform), area) : content.source;
    return this.#moved(cell, content, cell.entry.scene!.regionsIn?.(cell.entry.requestFor(request), kind, own) ?? []);
  }

  #plannedWells(cell: ScreenCell): InnerRegion[] {
    const region = this.#plate(cell);
    if (!region) return [];
    return region.grid.cells.map(({ well, row, column }) => {
      const rect = cellIn(region, row, column);
      const names = { path: joinPath(region.path, well.path), name: nameIn(cell, wellName(region.plate, well)) };
      return { kind: "well", ...names, rect, imagesRect: rect, ...this.#scale(cell), isStep: true };
    });
  }

  #moved(cell: ScreenCell, { transform }: CellContent, regions: Region[]): Region[] {
    const { ownScale } = this.#scale(cell);
    const only = joinPath(cell.entry.name, cell.well ?? "");
    return regions.flatMap((region) => {
      if ((region.kind !== "well" && region.kind !== "field") || !`${region.path}/`.startsWith(`${only}/`)) return [];
      const isCompared = cell.well !== undefined && region.kind === "well";
      return {
        ...region,
        name: region.kind === "well" ? nameIn(cell, region.name) : region.name,
        rect: isCompared ? cell.rect : mapRect(transform, region.rect),
        imagesRect: mapRect(transform, region.imagesRect),
        magnification: region.magnification * transform.sx,
        ownScale,
      };
    });
  }
}
