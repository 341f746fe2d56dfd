import type { Job } from "../../base/job";
import {
  carry,
  centerOf,
  heightOf,
  mapRect,
  type Point,
  type Transform,
  type WorldRect,
  widthOf,
} from "../../model/geometry";
import { extentOf, worldUnit } from "../../model/image";
import type { Dimension, PlaneRequest } from "../../model/plane-request";
import type { PlateOptions } from "../../model/plate";
import type { Space } from "../../model/space";
import { lengthFactor } from "../../model/units";
import type { Footprint } from "../../model/well-layout";
import type { SceneContext } from "./context";
import type { Pyramid } from "./pyramid";
import type { Region } from "./region";
import type { Well } from "./well";

/** The level drawn is the coarsest whose pixels are no larger than this many device pixels. */
export const COARSEST_PIXEL = 1.5;

/** An image, or part of one, at its place in the scene. */
export interface PlacedImage {
  pyramid: Pyramid;
  /** From the image's world, on the axes of the plane, to the scene's. */
  transform: Transform;
  /** What it covers of the scene. */
  rect: WorldRect;
}

/** A well, or a lone image. */
export interface ImageGroup {
  rect: WorldRect;
  /** Set when the picture depends on this well's metadata. */
  well?: Well;
  /** Bottom to top. */
  images: PlacedImage[];
  /** Drawn beneath the images while they load. */
  standIns: PlacedImage[];
  /** Where something listed could not be read. */
  failed: WorldRect[];
  /** What has to be read before more images can be placed. */
  jobs?: Job[];
}

/** What is shown of a source, whatever the camera. */
export interface SceneRequest {
  plane: PlaneRequest;
  acquisition: number | undefined;
  options: PlateOptions;
}

/** A lazily resolved set of placed images. */
export interface Scene {
  readonly context: SceneContext;
  /** Where there is a choice of coordinate systems. */
  readonly systems?: { names: string[]; chosen: string } | undefined;
  /** Set where images are moved into the chosen system: the transformations that do it. */
  readonly space?: Space;
  /** Set where the scene is one image, as it is stored. */
  readonly loneImage?: Pyramid;
  /** Where they are not simply those of the images. */
  readonly dimensions?: Dimension[];
  /**
   * What lies in `region`. `devicePixel` is the size of a screen pixel in the scene;
   * with 0, the images themselves are given, never their overview. `seen` is the view, where `region` reaches past it.
   */
  select(request: SceneRequest, region: WorldRect, devicePixel: number, seen?: WorldRect): ImageGroup[];
  /** Where finer screen pixels than this would cost a view of `region` far more than they are worth. */
  leastPixel?(request: SceneRequest, region: WorldRect, channels: number): number;
  bounds(request: SceneRequest): WorldRect;
  /** The regions that hold a point, outermost first. The gap around a well belongs to it. */
  regionsAt?(request: SceneRequest, point: Point): Region[];
  /** The regions of one kind that `area` touches, or all of them. */
  regionsIn?(request: SceneRequest, kind: Region["kind"], area?: WorldRect): Region[];
  /** Where images may be many: about how many are shown, and the side of one. */
  crowding?(request: SceneRequest): { images: number; side: number };
  /** The place of a well, an image, or with "" everything. */
  locate(request: SceneRequest, path: string): Promise<WorldRect | undefined>;
  /** For a screen: whether its overview shows entries that have not been read. */
  readonly hasThumbnails?: boolean;
  /** For a screen: the scene of the entry that holds a path, once it is open. */
  sceneOf?(path: string): Scene | undefined;
  /** A few images spread over the source. The first gives channels and axes. */
  samples(acquisition: number | undefined): Promise<Pyramid[]>;
  /** The fields of the well that is known to have the most. */
  fullestWell(acquisition: number | undefined): Footprint[];
  /** The ids that can be chosen. */
  acquisitions(): number[];
  forgetFailures(): void;
}

/** In a smaller field no object can be made out, and a large plate would cost thousands of requests. */
const SMALLEST_FIELD_PIXELS = 32;
const FEW_FIELDS = 100;

/** Whether a scene's images are large enough on screen, or few enough, for what belongs to each to be loaded. */
export function isCloseEnough(
  scene: Pick<Scene, "crowding">,
  request: SceneRequest,
  pixel: number,
  leastPixels = SMALLEST_FIELD_PIXELS,
  few = FEW_FIELDS,
): boolean {
  const crowding = pixel > 0 && scene.crowding?.(request);
  return !crowding || crowding.images <= few || crowding.side >= leastPixels * pixel;
}

export function planeExtent(
  { image, shape }: Pyramid,
  plane: Pick<PlaneRequest, "horizontal" | "vertical">,
): WorldRect {
  return extentOf(image, shape, image.roles[plane.horizontal], image.roles[plane.vertical]);
}

/** Centres an image's plane in `slot`, at `factor` times its true size, or smaller where a deep section needs it. */
export function placeInSlot(pyramid: Pyramid, plane: PlaneRequest, slot: WorldRect, factor: number): PlacedImage {
  const extent = planeExtent(pyramid, plane);
  const size = factor * lengthFactor(worldUnit(pyramid.image), pyramid.context.unit?.name);
  const room = Math.min(widthOf(slot) / widthOf(extent), heightOf(slot) / heightOf(extent));
  const transform = carry(centerOf(extent), centerOf(slot), room < size * (1 - 1e-9) ? room : size);
  return { pyramid, transform, rect: mapRect(transform, extent) };
}
