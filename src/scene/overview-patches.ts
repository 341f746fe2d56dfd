import { isTopView, sectionOf } from "../model/cut";
import type { Mosaic, Overview } from "../model/dataset";
import { carry, mapRect, type Rect, union, widthOf } from "../model/geometry";
import { levelTransform } from "../model/image";
import { DEFAULT_PLATE_OPTIONS, inAcquisition } from "../model/plate";
import { anyOverlap, type Footprint, fillsBounds } from "../model/well-layout";
import { Arrangement } from "./arrangement";
import type { SceneContext } from "./context";
import { Pyramid } from "./pyramid";
import type { Placed, Showing } from "./scene";
import type { FieldSlot } from "./well-group";

export interface Patches {
  /** One patch for each field, so that gaps between fields stay empty. */
  exact: () => Placed[];
  /** One patch for the well where that is possible; for when the gaps are too small to see. */
  rough: () => Placed[];
}

const once = <T>(make: () => T) => {
  let value: T | undefined;
  return () => (value ??= make());
};

/** Cuts the overview's mosaics into patches, so that they serve whichever way wells and fields are arranged. */
export class OverviewPatches {
  readonly #stitched: Arrangement;
  readonly #pyramids = new Map<Mosaic, Pyramid>();
  readonly #traits = new WeakMap<Footprint[], Map<Mosaic, { solid: boolean; overlapping: boolean }>>();

  constructor(
    context: SceneContext,
    readonly overview: Overview,
  ) {
    const survey = overview.survey.map((path) => overview.footprints.get(path) ?? []);
    this.#stitched = new Arrangement(overview.plate, survey, DEFAULT_PLATE_OPTIONS);
    for (const mosaic of overview.mosaics) {
      const pyramid = new Pyramid(context, mosaic.path, mosaic.image, overview.reader);
      pyramid.setArrays(mosaic.arrays);
      pyramid.starts = mosaic.starts;
      pyramid.acquisition = mosaic.acquisition;
      this.#pyramids.set(mosaic, pyramid);
    }
  }

  /** The mosaic that holds what is shown, and the size of its finest pixels. */
  covering({ cut, acquisition }: Showing): { mosaic: Mosaic; pixel: number } | undefined {
    const mosaic = this.overview.mosaics.find((own) => own.acquisition === acquisition);
    const pyramid = mosaic && this.#pyramids.get(mosaic)!;
    if (!pyramid || !isTopView(cut) || !sectionOf(pyramid, 0, pyramid.shape, cut)) return undefined;
    const { sx, sy } = levelTransform(mosaic.image, 0, mosaic.image.roles.x, mosaic.image.roles.y);
    return { mosaic, pixel: Math.max(sx, sy) };
  }

  /** Undefined where the mosaic cannot stand for the well. `asStitched` says that its fields are not rearranged. */
  patches(mosaic: Mosaic, path: string, slots: FieldSlot[], asStitched: boolean): Patches | undefined {
    const [footprints, cell] = [this.overview.footprints.get(path), this.#stitched.cell(path)];
    if (!footprints || !cell || slots.length === 0 || mosaic.uncovered.has(path)) return undefined;
    const { layout, transform } = this.#stitched.place(cell, footprints);
    const { solid, overlapping } = this.#traitsOf(footprints, mosaic);
    // Where fields overlap, the mosaic holds only the upper one.
    if (overlapping && !asStitched) return undefined;
    const pyramid = this.#pyramids.get(mosaic)!;
    const patch = (from: Rect, rect: Rect): Placed => ({
      pyramid,
      rect,
      transform: carry([from.x0, from.y0], [rect.x0, rect.y0], widthOf(rect) / widthOf(from)),
    });
    const source = (slot: FieldSlot) => mapRect(transform, layout.rects[slot.index]!);
    const byField = once(() => slots.map((slot) => patch(source(slot), slot.rect)));
    const whole = once(() => [patch(union(slots.map(source))!, union(slots.map(({ rect }) => rect))!)]);
    return { exact: asStitched && solid ? whole : byField, rough: asStitched ? whole : byField };
  }

  #traitsOf(footprints: Footprint[], mosaic: Mosaic) {
    const byMosaic = this.#traits.get(footprints) ?? new Map();
    this.#traits.set(footprints, byMosaic);
    if (!byMosaic.has(mosaic)) {
      const { rects } = this.#stitched.layout(footprints);
      const own = rects.filter((_, i) => inAcquisition(footprints[i]!, mosaic.acquisition)) as Rect[];
      byMosaic.set(mosaic, { solid: fillsBounds(own), overlapping: anyOverlap(own) });
    }
    return byMosaic.get(mosaic)!;
  }
}
