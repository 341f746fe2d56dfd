import { joinPath } from "../../../base/path";
import { warning } from "../../../base/problem";
import { centerOf, grow, invert, mapRect, overlaps, type Point, type WorldRect } from "../../../model/geometry";
import { findWell } from "../../../model/plate";
import { type Screen, type ScreenOverview, splitEntryPath } from "../../../model/screen";
import { NAME_COLUMN } from "../../../model/screen-layout";
import type { SceneContext } from "../context";
import type { Pyramid } from "../pyramid";
import type { Region } from "../region";
import { COARSEST_PIXEL, type ImageGroup, type Scene, type SceneRequest } from "../scene";
import { CellGroups } from "./cell-groups";
import type { Entry } from "./entry";
import { type ReadingBudget, readingBudget } from "./reading-budget";
import { ScreenArrangement, type ScreenCell } from "./screen-arrangement";
import { ScreenRegions } from "./screen-regions";
import { Thumbnails } from "./thumbnails";

/** A list of plain images takes its contrast from this many. A plate has wells enough of its own. */
const SAMPLED_IMAGES = 4;
/** The arrangements that are kept: going to a well tries up to three, and exports may have their own. */
const KEPT_ARRANGEMENTS = 6;

/** The plates or images of a list side by side, each shown by a scene of its own once it is near enough. */
export class ScreenScene implements Scene {
  readonly #thumbnails: Thumbnails | undefined;
  readonly #groups = new CellGroups();
  readonly #arrangements = new Map<string, { arrangement: ScreenArrangement; regions: ScreenRegions }>();
  readonly #optionKeys = new WeakMap<object, string>();

  constructor(
    readonly context: SceneContext,
    private readonly screen: Screen,
    private readonly entries: Map<string, Entry>,
    /** The first that can be read. */
    private readonly lead: Entry,
    overview: ScreenOverview | undefined,
  ) {
    context.unit = lead.scene!.context.unit;
    this.#thumbnails = overview && new Thumbnails(context, overview, this.acquisitions());
  }

  get hasThumbnails(): boolean {
    return this.#thumbnails !== undefined;
  }

  /** Whether a view of everything would leave entries without a picture. */
  isTooLargeToRead(request: SceneRequest): boolean {
    const { arrangement } = this.#arranged(request);
    const budget = readingBudget(arrangement, grow(arrangement.bounds, ...arrangement.cellSize));
    return arrangement.cells.some((cell) => !cell.entry.recorded && !this.#mayDraw(cell, request, budget));
  }

  select(request: SceneRequest, region: WorldRect, devicePixel: number, seen = region): ImageGroup[] {
    const { arrangement } = this.#arranged(request);
    const budget = devicePixel === 0 ? undefined : readingBudget(arrangement, seen);
    this.#thumbnails?.offerGuide(this.lead, request.acquisition);
    // A well may overhang its plate a little.
    const reach = grow(region, arrangement.gap / 2);
    const groups = arrangement.cells.flatMap((cell) =>
      overlaps(cell.rect, cell.entry.scene ? reach : region)
        ? this.#cellGroups(arrangement, cell, request, region, devicePixel, budget)
        : [],
    );
    const jobs = arrangement.measured.flatMap(({ scene, failure, job }) => (scene || failure ? [] : job));
    return jobs.length > 0 ? [...groups, { rect: region, images: [], standIns: [], failed: [], jobs }] : groups;
  }

  leastPixel(request: SceneRequest, region: WorldRect, channels: number): number {
    const { arrangement, regions } = this.#arranged(request);
    if (arrangement.comparing) return 0;
    const middle = regions.cellAt(centerOf(region));
    const near = middle?.entry.scene ? [middle] : arrangement.cells.filter(({ rect }) => overlaps(rect, region));
    let least = 0;
    for (const cell of near) {
      const transform = arrangement.content(cell)?.transform;
      if (!transform) continue;
      const { entry } = cell;
      const own = entry.scene!.leastPixel?.(entry.requestFor(request), mapRect(invert(transform), region), channels);
      least = Math.max(least, (own ?? 0) * transform.sx);
    }
    return least;
  }

  bounds(request: SceneRequest): WorldRect {
    return this.#arranged(request).arrangement.bounds;
  }

  regionsAt(request: SceneRequest, point: Point): Region[] {
    return this.#arranged(request).regions.at(request, point);
  }

  regionsIn(request: SceneRequest, kind: Region["kind"], area?: WorldRect): Region[] {
    return this.#arranged(request).regions.within(request, kind, area);
  }

  crowding(request: SceneRequest) {
    const { arrangement } = this.#arranged(request);
    let images = 0;
    let side = Math.min(...arrangement.cellSize);
    for (const cell of arrangement.cells) {
      images += this.#imagesIn(cell, request);
      const transform = arrangement.content(cell)?.transform;
      const own = transform && cell.entry.scene!.crowding?.(cell.entry.requestFor(request));
      if (own) side = Math.min(side, own.side * transform.sx);
    }
    return { images, side };
  }

  async locate(request: SceneRequest, path: string): Promise<WorldRect | undefined> {
    if (path === "") return this.bounds(request);
    const [name, given] = splitEntryPath(path);
    const entry = this.entries.get(name);
    const { arrangement, regions } = this.#arranged(request);
    if (!entry || (given === "" && arrangement.comparing)) return undefined;
    await Promise.all([entry, ...arrangement.measured].map((one) => one.open()));
    const inside = (entry.plate && findWell(entry.plate, given)?.path) ?? given;
    const cell = arrangement.cells.find(
      (one) => one.entry === entry && (one.well === undefined || `${inside}/`.startsWith(`${one.well}/`)),
    );
    if (cell && inside === "") return regions.entry(request, cell).imagesRect;
    const rect = cell && (await entry.scene?.locate(entry.requestFor(request), joinPath(name, inside)));
    const content = rect && arrangement.content(cell);
    return content && mapRect(content.transform, rect);
  }

  sceneOf(path: string): Scene | undefined {
    return this.entries.get(splitEntryPath(path)[0])?.scene;
  }

  async samples(acquisition: number | undefined): Promise<Pyramid[]> {
    const all = [...this.entries.values()];
    const first = all.indexOf(this.lead);
    const sampled = all.slice(first, first + (this.lead.scene!.loneImage ? SAMPLED_IMAGES : 1));
    const samples = sampled.map(async (entry) => {
      const opening = entry.open();
      if (await entry.answers()) await opening;
      return (await entry.scene?.samples(entry.acquisitionFor(acquisition))) ?? [];
    });
    return (await Promise.all(samples)).flat();
  }

  fullestWell(acquisition: number | undefined) {
    return this.lead.scene!.fullestWell(this.lead.acquisitionFor(acquisition));
  }

  acquisitions(): number[] {
    return this.lead.acquisitions;
  }

  forgetFailures(): void {
    for (const entry of this.entries.values()) entry.forgetFailures();
  }

  /** Without a `budget`, the images themselves are wanted. */
  #cellGroups(
    arrangement: ScreenArrangement,
    cell: ScreenCell,
    request: SceneRequest,
    region: WorldRect,
    devicePixel: number,
    budget: ReadingBudget | undefined,
  ): ImageGroup[] {
    const { entry, rect } = cell;
    const empty = { rect, images: [], standIns: [], failed: [] };
    if (entry.failure) return [{ ...empty, failed: [rect] }];
    const thumbnail = budget && this.#thumbnails?.of(cell, request);
    const mayDraw = !budget || this.#mayDraw(cell, request, budget);
    const suffices = thumbnail && !budget.readsAll && thumbnail.pixel <= COARSEST_PIXEL * devicePixel;
    if (thumbnail && (suffices || !mayDraw)) {
      const { placed, holes, jobs } = thumbnail;
      return [{ ...empty, images: placed ? [placed] : [], failed: holes, jobs }];
    }
    const standIn = thumbnail ? thumbnail.placed : undefined;
    // What an entry holds is unknown until it is open, and a few may be opened to find out.
    if (!entry.scene)
      return mayDraw || budget?.readsAll ? [{ ...empty, standIns: standIn ? [standIn] : [], jobs: [entry.job] }] : [];
    const content = arrangement.content(cell);
    if (!content) return [{ ...empty, failed: [rect] }];
    return mayDraw ? this.#groups.select(cell, content, request, region, devicePixel, standIn) : [];
  }

  /** An entry that is not open is taken to be like the first. */
  #mayDraw(cell: ScreenCell, request: SceneRequest, budget: ReadingBudget): boolean {
    const like = cell.entry.scene ? cell.entry : this.lead;
    const isIndexed = like.plateScene?.isCovered(like.requestFor(request));
    return (isIndexed && budget.readsOverviews) || budget.affords(this.#imagesIn(cell, request));
  }

  #imagesIn({ entry, well }: ScreenCell, request: SceneRequest): number {
    const { perWell, wells } = (entry.scene ? entry : this.lead).size;
    return (request.options.field === null ? perWell : 1) * (well === undefined ? wells : 1);
  }

  #arranged(request: SceneRequest) {
    const { options, plane } = request;
    if (!this.#optionKeys.has(options)) this.#optionKeys.set(options, JSON.stringify(options));
    const key = `${plane.horizontal}${plane.vertical}${this.#optionKeys.get(options)}`;
    const known = this.#arrangements.get(key);
    if (known) return known;
    this.#checkColumns([options.groupBy, options.sortBy]);
    const arrangement = new ScreenArrangement(this.screen, this.entries, this.lead, request);
    const arranged = { arrangement, regions: new ScreenRegions(arrangement) };
    this.#arrangements.set(key, arranged);
    if (this.#arrangements.size > KEPT_ARRANGEMENTS) this.#arrangements.delete(this.#arrangements.keys().next().value!);
    return arranged;
  }

  #checkColumns(wanted: (string | null | undefined)[]): void {
    const { columns } = this.screen;
    for (const column of wanted) {
      if (!column || column === NAME_COLUMN || columns.includes(column)) continue;
      const message = `The screen's list has no column "${column}", so it neither groups nor sorts the plates.`;
      // The state is being worked out, which is no time to tell its listeners.
      queueMicrotask(() => this.context.events.report(warning("list_column_not_found", column, message)));
    }
  }
}
