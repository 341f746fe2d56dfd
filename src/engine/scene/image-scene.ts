import { IDENTITY, overlaps, type Rect } from "../../model/geometry";
import type { SceneContext } from "./context";
import type { Pyramid } from "./pyramid";
import { cutExtent, type Group, type Scene, type Showing } from "./scene";

/** One image in its own physical space. */
export class ImageScene implements Scene {
  readonly context: SceneContext;
  readonly systems: Scene["systems"];

  constructor(readonly pyramid: Pyramid) {
    const { systems } = pyramid.image;
    this.context = pyramid.context;
    this.systems = systems && { names: systems.names, chosen: systems.intrinsic };
  }

  select(showing: Showing, region: Rect): Group[] {
    const rect = this.bounds(showing);
    if (!overlaps(rect, region)) return [];
    return [{ rect, images: [{ pyramid: this.pyramid, transform: IDENTITY, rect }], standIns: [], failed: [] }];
  }

  bounds({ cut }: Showing): Rect {
    return cutExtent(this.pyramid, cut);
  }

  async locate(showing: Showing, path: string) {
    return path === "" ? this.bounds(showing) : undefined;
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
