import type { Job } from "../../../base/job";
import { carry, mapRect, type WorldRect, widthOf } from "../../../model/geometry";
import { levelTransform } from "../../../model/image";
import { isTopView, planeIndicesOf } from "../../../model/plane-request";
import { cellRect, wholeGrid } from "../../../model/plate-layout";
import type { PlateThumbnail, RecordedPlate, ScreenMosaic, ScreenOverview } from "../../../model/screen";
import { fitInCell, ownAcquisition } from "../../../model/screen-layout";
import type { SceneContext } from "../context";
import { Pyramid } from "../pyramid";
import type { PlacedImage, SceneRequest } from "../scene";
import { acquisitionsOf } from "../well-group";
import type { Entry } from "./entry";
import type { ScreenCell } from "./screen-arrangement";

export interface PlacedThumbnail {
  /** Undefined until it is known which of the layer's channels the mosaic's are. */
  placed: PlacedImage | undefined;
  /** What has to be read for that. */
  jobs: Job[];
  /** The size of its finest pixels in the screen. */
  pixel: number;
  /** The wells that it lacks. */
  holes: WorldRect[];
}

/** Cuts the screen overview's mosaics into one patch for each plate, so that they serve any order of plates. */
export class Thumbnails {
  /** By the screen's acquisition, since each layer numbers its channels in its own way. */
  readonly #pyramids = new Map<ScreenMosaic, Map<number | undefined, Pyramid>>();
  readonly #acquisitions = new WeakMap<RecordedPlate["fields"], number[]>();
  /** The entry from which each of those learns its channels. */
  readonly #guides = new Map<Pyramid, Entry>();

  constructor(
    private readonly context: SceneContext,
    private readonly overview: ScreenOverview,
    private readonly screenAcquisitions: number[],
  ) {}

  /** Undefined where no thumbnail holds what is asked for. */
  of({ entry, well, rect: room }: ScreenCell, request: SceneRequest): PlacedThumbnail | undefined {
    const { recorded } = entry;
    const { plane, options, acquisition } = request;
    const asStitched = options.layout === "stage" && options.columns === null && options.field === null;
    const thumbnail = recorded && well === undefined && asStitched && this.#thumbnail(recorded, acquisition);
    if (!thumbnail || !isTopView(plane)) return undefined;
    const pyramid = this.#pyramid(thumbnail.mosaic, acquisition);
    if (!planeIndicesOf(pyramid, 0, pyramid.shape, plane)) return undefined;
    const grid = wholeGrid(recorded.plate, 1);
    const fromGrid = fitInCell(grid, room);
    const rect = mapRect(fromGrid, grid);
    const from = thumbnail.rect;
    const transform = carry([from.x0, from.y0], [rect.x0, rect.y0], widthOf(rect) / widthOf(from));
    const { image } = pyramid;
    const { uncovered } = thumbnail;
    const lacking = uncovered.length === 0 ? [] : recorded.plate.wells.filter(({ path }) => uncovered.includes(path));
    const jobs = this.#guidingJobs(pyramid, entry, acquisition);
    return {
      placed: jobs.length === 0 ? { pyramid, transform, rect } : undefined,
      jobs,
      pixel: levelTransform(image, 0, image.roles.x, image.roles.y).sx * transform.sx,
      holes: lacking.map(({ row, column }) => mapRect(fromGrid, cellRect(1, row, column))),
    };
  }

  /** A mosaic's channels are those of a field of any of its plates, so one such plate is opened. */
  #guidingJobs(pyramid: Pyramid, asking: Entry, acquisition: number | undefined): Job[] {
    if (pyramid.channelsLike) return [];
    const earlier = this.#guides.get(pyramid);
    const guide = asking.thumbnailFields.size === 0 && earlier?.recorded && !earlier.failure ? earlier : asking;
    this.#guides.set(pyramid, guide);
    pyramid.channelsLike = guide.thumbnailFields.get(this.#thumbnail(guide.recorded!, acquisition)?.acquisition);
    return pyramid.channelsLike ? [] : [guide.job];
  }

  /** Spares the opening of another plate where one that is open can tell a mosaic's channels. */
  offerGuide(entry: Entry, acquisition: number | undefined): void {
    const thumbnail = entry.recorded && this.#thumbnail(entry.recorded, acquisition);
    if (thumbnail) this.#guidingJobs(this.#pyramid(thumbnail.mosaic, acquisition), entry, acquisition);
  }

  #thumbnail({ thumbnails, fields, plate }: RecordedPlate, id: number | undefined): PlateThumbnail | undefined {
    const wells = () => [...fields.values()].map((footprints) => ({ footprints }));
    const declared = () => plate.acquisitions.map((one) => one.id);
    const own = this.#acquisitions.get(fields) ?? acquisitionsOf(wells(), declared());
    this.#acquisitions.set(fields, own);
    const wanted = ownAcquisition(id, this.screenAcquisitions, own);
    return thumbnails.find(({ acquisition }) => acquisition === wanted);
  }

  #pyramid(mosaic: ScreenMosaic, acquisition: number | undefined): Pyramid {
    const byAcquisition = this.#pyramids.get(mosaic) ?? new Map<number | undefined, Pyramid>();
    this.#pyramids.set(mosaic, byAcquisition);
    const { path, image, arrays, starts } = mosaic;
    const { reader } = this.overview;
    const pyramid =
      byAcquisition.get(acquisition) ?? new Pyramid(this.context, path, image, { reader, arrays, starts });
    pyramid.acquisition = acquisition;
    byAcquisition.set(acquisition, pyramid);
    return pyramid;
  }
}
