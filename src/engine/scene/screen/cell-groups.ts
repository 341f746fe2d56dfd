// Brings what an entry's own scene places into its cell of the screen.

import { joinPath } from "../../../base/path";
import { compose, intersect, invert, mapRect, type WorldRect } from "../../../model/geometry";
import type { ImageGroup, PlacedImage, SceneRequest } from "../scene";
import type { CellContent, ScreenCell } from "./screen-arrangement";

export class CellGroups {
  /** A plate gives the same lists each time that it is asked, and has thousands of images in them. */
  readonly #moved = new WeakMap<CellContent, WeakMap<PlacedImage[], PlacedImage[]>>();

  /** `thumbnail` stands in wherever nothing else has loaded. */
  select(
    { entry, well }: ScreenCell,
    content: CellContent,
    request: SceneRequest,
    region: WorldRect,
    devicePixel: number,
    thumbnail: PlacedImage | undefined,
  ): ImageGroup[] {
    const { transform } = content;
    const wanted = mapRect(invert(transform), region);
    const own = entry.requestFor(request);
    const pixel = devicePixel / transform.sx;
    const { plateScene } = entry;
    const only = well === undefined ? undefined : plateScene?.arrangement(own.options).cell(joinPath(entry.name, well));
    const groups = only ? plateScene!.groupsOf(own, [only], pixel) : entry.scene!.select(own, wanted, pixel);
    return groups.map((group) => {
      const rect = mapRect(transform, group.rect);
      const beneath = thumbnail && intersect(rect, thumbnail.rect);
      const standIns = this.#move(content, group.standIns);
      return {
        ...group,
        rect,
        images: this.#move(content, group.images),
        standIns: beneath && group.failed.length === 0 ? [{ ...thumbnail, rect: beneath }, ...standIns] : standIns,
        failed: group.failed.map((failed) => mapRect(transform, failed)),
      };
    });
  }

  #move(content: CellContent, images: PlacedImage[]): PlacedImage[] {
    if (images.length === 0) return images;
    const known = this.#moved.get(content) ?? new WeakMap<PlacedImage[], PlacedImage[]>();
    this.#moved.set(content, known);
    const moved =
      known.get(images) ??
      images.map(({ pyramid, transform, rect }) => ({
        pyramid,
        transform: compose(content.transform, transform),
        rect: mapRect(content.transform, rect),
      }));
    known.set(images, moved);
    return moved;
  }
}
