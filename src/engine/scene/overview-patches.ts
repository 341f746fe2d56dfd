import { joinPath } from "../../base/path";
import type { Mosaic, Overview } from "../../model/dataset";
import { carry, mapRect, overlaps, union, type WorldRect, widthOf } from "../../model/geometry";
import { levelTransform } from "../../model/image";
import { isTopView, planeIndicesOf, TOP_VIEW } from "../../model/plane-request";
import { DEFAULT_PLATE_OPTIONS, inAcquisition } from "../../model/plate";
import { anyOverlap, type Footprint, fillsBounds } from "../../model/well-layout";
import { Arrangement } from "./arrangement";
import type { SceneContext } from "./context";
import { Pyramid } from "./pyramid";
import { type PlacedImage, placeInSlot, type SceneRequest } from "./scene";
import type { FieldSlot } from "./well-group";

export interface Patches {
  /** One patch for each field, so that gaps between fields stay empty. */
  exact: () => PlacedImage[];
  /** One patch for the well where that is possible; for when the gaps are too small to see. */
  rough: () => PlacedImage[];
}

/** A field where the indexer put it. */
export interface StitchedField {
  mosaic: Pyramid;
  /** In the mosaic's world. */
  placed: PlacedImage;
  /** The fields that were stitched over it, in the same world. */
  above: WorldRect[];
}

const once = <T>(make: () => T) => {
  let value: T | undefined;
  return () => (value ??= make());
};

/** Cuts the overview's mosaics into patches, so that they serve whichever way wells and fields are arranged. */
export class OverviewPatches {
  readonly #stitched: Arrangement;
  readonly #pyramids = new Map<Mosaic, Pyramid>();
  readonly #fieldCounts = new Map<Mosaic, number>();
  readonly #traits = new WeakMap<Footprint[], Map<Mosaic, { solid: boolean; overlapping: boolean }>>();

  constructor(
    context: SceneContext,
    readonly overview: Overview,
  ) {
    const survey = overview.survey.map((path) => overview.footprints.get(path) ?? []);
    this.#stitched = new Arrangement(overview.plate, survey, DEFAULT_PLATE_OPTIONS);
    for (const mosaic of overview.mosaics) {
      const { path, image, arrays, starts } = mosaic;
      const pyramid = new Pyramid(context, path, image, { reader: overview.reader, arrays, starts });
      pyramid.acquisition = mosaic.acquisition;
      this.#pyramids.set(mosaic, pyramid);
    }
  }

  get pyramids(): Pyramid[] {
    return [...this.#pyramids.values()];
  }

  /** The mosaic that holds what is shown, and the size of its finest pixels. */
  covering({ plane, acquisition }: SceneRequest): { mosaic: Mosaic; pixel: number } | undefined {
    const mosaic = this.overview.mosaics.find((own) => own.acquisition === acquisition);
    const pyramid = mosaic && this.#pyramids.get(mosaic)!;
    if (!pyramid || !isTopView(plane) || !planeIndicesOf(pyramid, 0, pyramid.shape, plane)) return undefined;
    const { sx, sy } = levelTransform(mosaic.image, 0, mosaic.image.roles.x, mosaic.image.roles.y);
    return { mosaic, pixel: Math.max(sx, sy) };
  }

  fieldCount(mosaic: Mosaic): number {
    const count =
      this.#fieldCounts.get(mosaic) ??
      [...this.overview.footprints.values()].flat().filter((field) => inAcquisition(field, mosaic.acquisition)).length;
    this.#fieldCounts.set(mosaic, count);
    return count;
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
    const patch = (from: WorldRect, rect: WorldRect): PlacedImage => ({
      pyramid,
      rect,
      transform: carry([from.x0, from.y0], [rect.x0, rect.y0], widthOf(rect) / widthOf(from)),
    });
    const source = (slot: FieldSlot) => mapRect(transform, layout.rects[slot.index]!);
    const byField = once(() => slots.map((slot) => patch(source(slot), slot.rect)));
    const whole = once(() => [patch(union(slots.map(source))!, union(slots.map(({ rect }) => rect))!)]);
    return { exact: asStitched && solid ? whole : byField, rough: asStitched ? whole : byField };
  }

  stitchedField(field: Pyramid): StitchedField | undefined {
    const segments = field.path.split("/");
    const well = segments.map((_, i) => segments.slice(0, i).join("/")).find((path) => this.#stitched.cell(path));
    const footprints = well === undefined ? undefined : this.overview.footprints.get(well);
    if (well === undefined || !footprints || field.isMosaic) return undefined;
    const index = footprints.findIndex(({ name }) => joinPath(well, name) === field.path);
    const footprint = footprints[index];
    const mosaic = this.overview.mosaics.find(
      ({ acquisition, uncovered }) => footprint && inAcquisition(footprint, acquisition) && !uncovered.has(well),
    );
    if (!mosaic) return undefined;
    const { layout, transform } = this.#stitched.place(this.#stitched.cell(well)!, footprints);
    const own = layout.rects[index]!;
    const above = layout.rects.filter(
      (rect, i) => i > index && overlaps(rect!, own) && inAcquisition(footprints[i]!, mosaic.acquisition),
    );
    return {
      mosaic: this.#pyramids.get(mosaic)!,
      placed: placeInSlot(field, TOP_VIEW, mapRect(transform, own), transform.sx),
      above: above.map((rect) => mapRect(transform, rect!)),
    };
  }

  #traitsOf(footprints: Footprint[], mosaic: Mosaic) {
    const byMosaic = this.#traits.get(footprints) ?? new Map();
    this.#traits.set(footprints, byMosaic);
    if (!byMosaic.has(mosaic)) {
      const { rects } = this.#stitched.layout(footprints);
      const own = rects.filter((_, i) => inAcquisition(footprints[i]!, mosaic.acquisition)) as WorldRect[];
      byMosaic.set(mosaic, { solid: fillsBounds(own), overlapping: anyOverlap(own) });
    }
    return byMosaic.get(mosaic)!;
  }
}
