import { IDENTITY, overlaps, type WorldRect } from "../../model/geometry";
import type { SceneContext } from "./context";
import type { Pyramid } from "./pyramid";
import { type ImageGroup, planeExtent, type Scene, type SceneRequest } from "./scene";

/** One image in its own physical space. */
export class ImageScene implements Scene {
  readonly context: SceneContext;
  readonly systems: Scene["systems"];

  constructor(readonly pyramid: Pyramid) {
    const { systems } = pyramid.image;
    this.context = pyramid.context;
    this.systems = systems && { names: systems.names, chosen: systems.intrinsic };
  }

  select(request: SceneRequest, region: WorldRect): ImageGroup[] {
    const rect = this.bounds(request);
    if (!overlaps(rect, region)) return [];
    return [{ rect, images: [{ pyramid: this.pyramid, transform: IDENTITY, rect }], standIns: [], failed: [] }];
  }

  bounds({ plane }: SceneRequest): WorldRect {
    return planeExtent(this.pyramid, plane);
  }

  async locate(request: SceneRequest, path: string) {
    return path === "" ? this.bounds(request) : undefined;
  }

  async samples() {
    return [this.pyramid];
  }

  fullestWell() {
    return [];
  }

  acquisitions(): number[] {
    return [];
  }

  forgetFailures(): void {
    this.pyramid.forgetFailures();
  }
}
