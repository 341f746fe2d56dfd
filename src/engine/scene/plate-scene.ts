import type { Schedule } from "../../base/job";
import { toProblem } from "../../base/problem";
import { type Mosaic, type Overview, staleOverview } from "../../model/dataset";
import { containsPoint, grow, overlaps, type Point, union, type WorldRect, widthOf } from "../../model/geometry";
import {
  type FieldEntry,
  findWell,
  inAcquisition,
  type PlateInfo,
  type PlateOptions,
  wellName,
} from "../../model/plate";
import { cellAt } from "../../model/plate-layout";
import type { Footprint } from "../../model/well-layout";
import { Arrangement, type WellCell } from "./arrangement";
import type { SceneContext } from "./context";
import { OverviewPatches, type Patches, type StitchedField } from "./overview-patches";
import type { Pyramid } from "./pyramid";
import { fieldRegions, type Region } from "./region";
import { COARSEST_PIXEL, type ImageGroup, type Scene, type SceneRequest } from "./scene";
import { survey } from "./survey";
import { Well } from "./well";
import { acquisitionsOf, type FieldSlot, fieldSlots, imagesOf, spread, wellGroup } from "./well-group";
import { showsWhole, wholePlatePixel } from "./whole-plate-pixel";

const SAMPLED_WELLS = 8;
/** Wells tried in search of an acquisition that the usual sample lacks. */
const SEARCHED_WELLS = 384;
/** Below this many screen pixels to a field, the gaps between fields cannot be seen. */
const SMALLEST_SEPARATE_FIELD = 24;

/** One well under one way of showing the plate. Its parts are made when first needed. */
interface Shown {
  revision: number;
  slots: FieldSlot[];
  factor: number;
  group?: ImageGroup;
  patches?: { mosaic: Mosaic; patches: Patches | undefined };
}

/** Every field of every well, on the plate's grid. */
export class PlateScene implements Scene {
  readonly wells: Map<string, Well>;
  #overview: OverviewPatches | undefined;
  #survey: Footprint[][] = [];
  #surveyed: Well[] = [];
  #arrangement: { key: string; value: Arrangement; shown: Map<string, Map<Well, Shown>> } | undefined;

  constructor(
    readonly context: SceneContext,
    readonly plate: PlateInfo,
    private readonly schedule: Schedule,
  ) {
    this.wells = new Map(plate.wells.map(({ path }) => [path, new Well(context, path)]));
  }

  get hasOverview(): boolean {
    return this.#overview !== undefined;
  }

  get overviewStamp(): string | undefined {
    return this.#overview?.overview.stamp;
  }

  /** Whether the overview holds what is asked for. */
  isCovered(request: SceneRequest): boolean {
    return this.#overview?.covering(request) !== undefined;
  }

  /** In a screen, the plate's channels need not be the layer's first, so each mosaic follows one of its fields. */
  async tieMosaicsToFields(): Promise<void> {
    for (const mosaic of this.#overview?.pyramids ?? []) {
      const { acquisition } = mosaic;
      const uncovered = this.#overview?.overview.mosaics.find((own) => own.acquisition === acquisition)?.uncovered;
      const covered = [...this.wells.values()].filter(({ path }) => !uncovered?.has(path));
      const has = ({ footprints = [] }: Well) => footprints.some((field) => inAcquisition(field, acquisition));
      mosaic.channelsLike = await this.#firstImage(covered.filter(has), acquisition);
    }
  }

  fieldOfMosaic(acquisition: number | undefined): Pyramid | undefined {
    return this.#overview?.pyramids.find((mosaic) => mosaic.acquisition === acquisition)?.channelsLike;
  }

  get surveyedPaths(): string[] {
    return this.#surveyed.map(({ path }) => path);
  }

  fullestWell(acquisition: number | undefined): Footprint[] {
    let fullest: Footprint[] = [];
    for (const footprints of new Set([...this.wells.values()].map((well) => well.footprints ?? []))) {
      const own =
        footprints.length > fullest.length ? footprints.filter((field) => inAcquisition(field, acquisition)) : [];
      if (own.length > fullest.length) fullest = own;
    }
    return fullest;
  }

  /** Fixes the layout, from the overview or by reading a few wells. Says whether any well can be shown. */
  async prepare(overview: Overview | undefined): Promise<boolean> {
    if (overview) this.#adopt(overview);
    else this.#surveyed = await survey([...this.wells.values()], this.schedule);
    this.fixFrame();
    return this.#survey.length > 0;
  }

  /** Sizes the cells by what is known of the surveyed wells now. */
  fixFrame(): void {
    this.#survey = this.#surveyed.map((well) => well.footprints ?? []);
    this.#arrangement = undefined;
  }

  arrangement(options: PlateOptions): Arrangement {
    if (this.#arrangement?.value.options === options) return this.#arrangement.value;
    const key = JSON.stringify(options);
    if (this.#arrangement?.key !== key) {
      this.#arrangement = { key, value: new Arrangement(this.plate, this.#survey, options), shown: new Map() };
    }
    return this.#arrangement.value;
  }

  /** The fields of a well as far as they are known, and how much smaller than life they are drawn. */
  slots(request: SceneRequest, cell: WellCell): { slots: FieldSlot[]; factor: number } {
    return this.#shown(request, this.#shownWells(request), cell);
  }

  select(request: SceneRequest, region: WorldRect, devicePixel: number): ImageGroup[] {
    const { cells, frame } = this.arrangement(request.options);
    // A well may overhang its cell a little.
    const reach = grow(region, frame.side * 0.03);
    const near = cells.filter((cell) => overlaps(cell.rect, reach));
    return this.groupsOf(request, near, devicePixel);
  }

  groupsOf(request: SceneRequest, cells: WellCell[], devicePixel: number): ImageGroup[] {
    const cache = this.#shownWells(request);
    const covering = this.#overview?.covering(request);
    const asStitched =
      request.options.layout === "stage" && request.options.columns === null && request.options.field === null;
    return cells.map((cell): ImageGroup => {
      const well = this.wells.get(cell.well.path)!;
      const shown = this.#shown(request, cache, cell);
      if (covering && shown.patches?.mosaic !== covering.mosaic) {
        const recorded = well.footprints === this.#overview!.overview.footprints.get(well.path);
        const patches = recorded
          ? this.#overview!.patches(covering.mosaic, well.path, shown.slots, asStitched)
          : undefined;
        shown.patches = { mosaic: covering.mosaic, patches };
      }
      const patches = covering && shown.patches?.patches;
      if (patches && covering.pixel <= COARSEST_PIXEL * devicePixel) {
        const tiny = widthOf(shown.slots[0]!.rect) < SMALLEST_SEPARATE_FIELD * devicePixel;
        // Zooming out, the fields that are loaded stand in for the overview.
        return {
          rect: cell.rect,
          images: tiny ? patches.rough() : patches.exact(),
          standIns: shown.group?.images ?? [],
          failed: [],
        };
      }
      shown.group ??= wellGroup(well, shown.slots, shown.factor, request, cell.rect);
      return patches ? { ...shown.group, standIns: patches.exact() } : shown.group;
    });
  }

  leastPixel(request: SceneRequest, region: WorldRect, channels: number): number {
    const covering = this.#overview?.covering(request);
    const { wells, field } = request.options;
    // A few wells or fields, drawn large, would be a blur.
    if (!covering || wells.length > 0 || field !== null || !showsWhole(region, this.bounds(request))) return 0;
    return wholePlatePixel(covering.mosaic, this.#overview!.fieldCount(covering.mosaic), channels);
  }

  bounds(request: SceneRequest): WorldRect {
    const { cells, bounds } = this.arrangement(request.options);
    // A lone well need not leave room for the rest of its square.
    const own = this.plate.wells.length === 1 && union(this.slots(request, cells[0]!).slots.map(({ rect }) => rect));
    return own || bounds;
  }

  regionsAt(request: SceneRequest, point: Point): Region[] {
    const { frame, cells } = this.arrangement(request.options);
    const { row, column } = cellAt(frame.side, point);
    const cell = cells.find((other) => other.row === row && other.column === column);
    if (!cell) return this.regionsIn(request, "plate");
    const field = this.#regionsOf(request, cell, "field").findLast(({ rect }) => containsPoint(rect, point));
    return [...this.regionsIn(request, "plate"), ...this.#regionsOf(request, cell, "well"), ...(field ? [field] : [])];
  }

  regionsIn(request: SceneRequest, kind: Region["kind"], area?: WorldRect): Region[] {
    const { cells, grid, frame, bounds } = this.arrangement(request.options);
    const touches = ({ rect }: { rect: WorldRect }) => !area || overlaps(rect, area);
    if (kind === "entry" || kind === "group") return [];
    if (kind !== "plate")
      return cells.filter(touches).flatMap((cell) => this.#regionsOf(request, cell, kind).filter(touches));
    const place = { path: "", name: this.context.dataset.name, rect: bounds, imagesRect: bounds, magnification: 1 };
    const isMissing = (well: string) => this.wells.get(well)?.listing === "failed";
    const hasOverview = this.#overview !== undefined;
    return touches(place)
      ? [{ ...place, kind, plate: this.plate, grid, origin: [0, 0], cellSide: frame.side, hasOverview, isMissing }]
      : [];
  }

  crowding({ options, acquisition }: SceneRequest) {
    const { frame, cells } = this.arrangement(options);
    const fields = options.field === null ? this.fullestWell(acquisition).length : 1;
    return { images: cells.length * fields, side: frame.side / Math.sqrt(fields) };
  }

  async locate(request: SceneRequest, path: string): Promise<WorldRect | undefined> {
    if (path === "") return this.bounds(request);
    const holder = this.plate.wells.find((well) => path.startsWith(`${well.path}/`));
    const entry = holder ?? findWell(this.plate, path);
    const cell = entry && this.arrangement(request.options).cell(entry.path);
    if (!cell) return undefined;
    const well = this.wells.get(cell.well.path)!;
    if (holder || !well.footprints) await well.resolve(this.schedule);
    const { slots } = this.slots({ ...request, acquisition: undefined }, cell);
    return holder
      ? slots.find((slot) => slot.path === path)?.rect
      : (union(slots.map(({ rect }) => rect)) ?? cell.rect);
  }

  async samples(acquisition: number | undefined): Promise<Pyramid[]> {
    const all = [...this.wells.values()];
    const first =
      (await this.#firstImage(this.#surveyed, acquisition)) ??
      (await this.#firstImage(await this.#wellsWith(acquisition), acquisition));
    if (!first) return [];
    const others = spread(all, SAMPLED_WELLS).map(async (well, i) => {
      const images = await this.#imagesOf(well, acquisition);
      return images[i % images.length] ?? [];
    });
    return [...new Set([first, ...(await Promise.all(others)).flat()])];
  }

  acquisitions(): number[] {
    return acquisitionsOf(
      this.#surveyed,
      this.plate.acquisitions.map(({ id }) => id),
    );
  }

  forgetFailures(): void {
    for (const well of this.wells.values()) well.forgetFailures();
  }

  /** Undefined unless the image is a field that the overview holds. */
  stitchedField(image: Pyramid): StitchedField | undefined {
    return this.#overview?.stitchedField(image);
  }

  /** Stops using the overview, because `changed` is not as it recorded. The layout stays, so that the view does not jump. */
  setOverviewAside(changed: string): void {
    this.#overview = undefined;
    this.context.indexed = undefined;
    for (const well of this.wells.values()) well.dropPresumption();
    this.context.events.report({ ...toProblem(staleOverview(changed), ""), severity: "warning" });
    this.context.events.onSceneChange("changed");
  }

  /** The wells that list a field of an acquisition: by the overview, or else by the listings of some. */
  async #wellsWith(acquisition: number | undefined): Promise<Well[]> {
    const all = [...this.wells.values()];
    const has = (fields: FieldEntry[] = []) => fields.some((field) => inAcquisition(field, acquisition));
    if (this.#overview) return all.filter(({ footprints }) => has(footprints));
    const asked = spread(all, SEARCHED_WELLS);
    await Promise.all(asked.map((well) => this.schedule((signal) => well.readListing(signal))));
    return asked.filter(({ entries }) => has(entries));
  }

  async #firstImage(wells: Well[], acquisition: number | undefined): Promise<Pyramid | undefined> {
    for (const well of wells) {
      const [image] = await this.#imagesOf(well, acquisition, true);
      if (image) return image;
    }
    return undefined;
  }

  /** Reads the well only if nothing is presumed of it, or if that lacks an acquisition which is `needed`. */
  async #imagesOf(well: Well, acquisition: number | undefined, needed = false): Promise<Pyramid[]> {
    await well.recall();
    const presumed = (well.placeable && well.footprints) || [];
    const images = presumed.flatMap((field) => (inAcquisition(field, acquisition) && well.pyramid(field.name)) || []);
    if (images.length > 0 || (well.placeable && !needed)) return images.filter(({ shape }) => shape.length > 0);
    await well.resolve(this.schedule);
    return imagesOf(well, acquisition);
  }

  #adopt(overview: Overview): void {
    this.context.unit = { name: overview.unit };
    this.context.indexed = this;
    for (const well of this.wells.values())
      well.presumeRecorded(overview.footprints.get(well.path) ?? [], overview.copy);
    this.#surveyed = overview.survey.flatMap((path) => this.wells.get(path) ?? []);
    this.#overview = new OverviewPatches(this.context, overview);
  }

  #regionsOf(request: SceneRequest, cell: WellCell, kind: "well" | "field"): Region[] {
    const { slots, factor: magnification } = this.slots(request, cell);
    if (kind === "field") return fieldRegions(this.context.dataset.root, slots, magnification);
    const { well, rect } = cell;
    const imagesRect = union(slots.map((slot) => slot.rect)) ?? rect;
    return [{ kind, path: well.path, name: wellName(this.plate, well), rect, imagesRect, magnification, isStep: true }];
  }

  #shownWells({ options, plane, acquisition }: SceneRequest): Map<Well, Shown> {
    this.arrangement(options);
    const [all, key] = [this.#arrangement!.shown, `${plane.horizontal}${plane.vertical}${acquisition}`];
    if (!all.has(key)) all.set(key, new Map());
    return all.get(key)!;
  }

  #shown(request: SceneRequest, cache: Map<Well, Shown>, cell: WellCell): Shown {
    const well = this.wells.get(cell.well.path)!;
    let shown = cache.get(well);
    if (shown?.revision !== well.revision) {
      const { layout, transform } = this.arrangement(request.options).place(cell, well.footprints ?? []);
      shown = {
        revision: well.revision,
        slots: fieldSlots(well, layout, transform, request.acquisition),
        factor: transform.sx,
      };
      cache.set(well, shown);
    }
    return shown;
  }
}
