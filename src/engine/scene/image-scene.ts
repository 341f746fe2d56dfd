import { IDENTITY, overlaps, type WorldRect } from "../../model/geometry";
import type { SceneContext } from "./context";
import type { Pyramid } from "./pyramid";
import { type ImageGroup, planeExtent, type Scene, type SceneRequest } from "./scene";

/** One image in its own physical space. */
export class ImageScene implements Scene {
  readonly context: SceneContext;
  readonly systems: Scene["systems"];

  constructor(readonly loneImage: Pyramid) {
    const { systems } = loneImage.image;
    this.context = loneImage.context;
    this.systems = systems && { names: systems.names, chosen: systems.intrinsic };
  }

  select(request: SceneRequest, region: WorldRect): ImageGroup[] {
    const rect = this.bounds(request);
    if (!overlaps(rect, region)) return [];
    return [{ rect, images: [{ pyramid: this.loneImage, transform: IDENTITY, rect }], standIns: [], failed: [] }];
  }

  bounds({ plane }: SceneRequest): WorldRect {
    return planeExtent(this.loneImage, plane);
  }

  async locate(request: SceneRequest, path: string) {
    return path === "" ? this.bounds(request) : undefined;
  }

  async samples() {
    return [this.loneImage];
  }

  fullestWell() {
    return [];
  }

  acquisitions(): number[] {
    return [];
  }

  forgetFailures(): void {
    this.loneImage.forgetFailures();
  }
}
