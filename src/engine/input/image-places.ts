// Finding a layer's images by their paths, and the one that the user is looking at.
import { ProblemError } from "../../base/problem";
import { carry, compose, overlaps, type Transform } from "../../model/geometry";
import type { ViewerCore } from "../core";
import { type ImageGroup, isCloseEnough, type PlacedImage, type SceneRequest } from "../scene/scene";
import type { OpenLayer } from "../session/open-layer";
import { gridFor, imageNear, mainPlane, requestOf, unitFactor } from "../stage/panes";
import { pixelsToScene, visibleRectOf } from "../tiles/target";

/** From this size on screen, a field is one that the user is looking at. */
export const NEAR_FIELD_PIXELS = 96;

/** What the main pane asks of a layer's scene, whether or not the viewer is on screen. */
export function mainRequest({ session }: ViewerCore, { content }: OpenLayer): SceneRequest {
  const state = session.state.getState();
  return requestOf(state, content!, { ...mainPlane(state), grid: gridFor(content!, session.layers) });
}

export async function placedImage(core: ViewerCore, layer: OpenLayer, path: string): Promise<PlacedImage | undefined> {
  const { scene } = layer.content!;
  const request = mainRequest(core, layer);
  const rect = await scene.locate(request, path);
  const images = rect ? scene.select(request, rect, 0).flatMap((group) => group.images) : [];
  return images.find(({ pyramid }) => pyramid.path === path);
}

/** As `placedImage`. Where options hide the image, going to it turns them off. */
export async function revealImage(core: ViewerCore, layer: OpenLayer, path: string): Promise<PlacedImage | undefined> {
  if (path && !(await placedImage(core, layer, path))) await core.navigation.focus(path);
  return placedImage(core, layer, path);
}

/** The path `preferred` until the view leaves that image, else that of the one in the middle, else of the first. */
export function imageInView({ stage }: ViewerCore, layer: OpenLayer, preferred: string | undefined): string {
  const content = layer.content!;
  const view = stage.layout.views.find(({ openLayer }) => openLayer === layer)?.view;
  if (!view || !isCloseEnough(view.scene, view.request, view.camera.scale, NEAR_FIELD_PIXELS, 1))
    return preferred ?? content.samples[0]!.path;
  const seen = visibleRectOf(view);
  const holds = ({ images }: ImageGroup) =>
    images.some(({ pyramid, rect }) => pyramid.path === preferred && overlaps(rect, seen));
  if (preferred !== undefined && view.scene.select(view.request, seen, 0).some(holds)) return preferred;
  const near = imageNear(content, view.request, view.camera.center, view.camera.scale * 40);
  return (near?.pyramid ?? content.samples[0]!).path;
}

/** From an image's level-0 pixels, with 0 at their outer corner, to the world as it is arranged now. */
export async function imageToWorld(core: ViewerCore, layer: OpenLayer, path: string): Promise<Transform> {
  const presumed = await placedImage(core, layer, path);
  // Until its own array is read, a field has a sibling's size, and so perhaps another place.
  if (presumed) await core.session.loader.schedule(presumed.pyramid.arrayJob(0).run);
  const placed = await placedImage(core, layer, path);
  if (!placed) throw new ProblemError("path_not_found", path, `No image "${path}" is shown of this source.`);
  const { plane } = mainRequest(core, layer);
  const { image, stored, reslicing } = placed.pyramid;
  if (reslicing || [plane.horizontal, plane.vertical].some((role) => image.roles[role] !== stored.image.roles[role])) {
    const message =
      "This image is turned or resliced, so no scale and shift lead from its pixels to the world. Show it as it is stored.";
    throw new ProblemError("region_resliced", path, message);
  }
  const toWorld = carry([0, 0], [0, 0], unitFactor(layer.content!, core.session.layers));
  return compose(toWorld, pixelsToScene(placed, 0, plane));
}
