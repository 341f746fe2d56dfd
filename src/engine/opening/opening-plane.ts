import { type Problem, warning } from "../../base/problem";
import { offerAsStored } from "../../model/as-stored";
import type { ImageInfo } from "../../model/image";
import { type Dimension, dimensionsOf, type PlaneRequest, TOP_VIEW } from "../../model/plane-request";
import type { Pyramid } from "../scene/pyramid";
import type { Scene } from "../scene/scene";

export type Position = Record<string, number>;

const hiddenAxes = (dimensions: Dimension[]) => dimensions.filter(({ role }) => role !== "x" && role !== "y");

export const topView = (position: Position): PlaneRequest => ({ ...TOP_VIEW, position });

/** The axes that are not shown, each as long as it is in most of the images. A single plane applies everywhere. */
export function typicalAxes(dimensions: Dimension[], images: { image: ImageInfo; shape: number[] }[]): Dimension[] {
  return hiddenAxes(dimensions).map((dimension) => {
    const sizes = images
      .map(({ image, shape }) => shape[image.axes.findIndex(({ name }) => name === dimension.name)] ?? 1)
      .filter((size) => size > 1)
      .sort((a, b) => a - b);
    return { ...dimension, size: sizes[(sizes.length - 1) >> 1] ?? 1 };
  });
}

/** The plane that a layer opens on: the stated one, else the middle of z and the start of other axes. */
export class OpeningPlane {
  readonly axes: Dimension[];
  /** In the images' own indices. */
  inImages: Position;
  readonly #stated: Position;
  /** The axes on which another index is shown than usual, each with the usual one. */
  readonly #left: Position = {};
  readonly #several: boolean;

  constructor(
    private readonly scene: Pick<Scene, "dimensions"> & { context: Pick<Scene["context"], "asStored"> },
    samples: Pick<Pyramid, "image" | "shape">[],
    others: typeof samples,
  ) {
    const images = [...new Set([...samples, ...others])];
    this.#several = images.length > 1;
    this.#stated = samples[0]!.image.renderings[0]?.position ?? {};
    const dimensions = dimensionsOf(samples);
    this.axes = scene.context.asStored.plane ? hiddenAxes(dimensions) : typicalAxes(dimensions, images);
    this.inImages = {};
    for (const { name, size, role } of this.axes) {
      const stated = this.#stated[name];
      // An index past the end of every image is taken for the last, and is named among the settings not applied.
      const inSome = stated !== undefined && stated < dimensions.find((own) => own.name === name)!.size;
      if (inSome && stated >= size) this.#left[name] = stated;
      this.inImages[name] = Math.min(size - 1, (name in this.#left ? undefined : stated) ?? (role ? size >> 1 : 0));
    }
  }

  /** What the state's position starts from. Axes that are left out open as usual. */
  get position(): Position {
    const { dimensions } = this.scene;
    if (!dimensions) {
      const fixed = this.axes.filter(({ name, size }) => name in this.#left || (this.#several && size > 1));
      return { ...this.#stated, ...Object.fromEntries(fixed.map(({ name }) => [name, this.inImages[name]!])) };
    }
    // The images of a space share one grid, in which their own indices lie elsewhere.
    const moved = this.axes.flatMap(({ name, role, scale, translation }) => {
      const shared = dimensions.find((dimension) => (role ? dimension.role === role : dimension.name === name));
      if (!shared || !(name in this.#left)) return [];
      const index = this.inImages[name]!;
      return [
        [shared.name, role ? Math.round((translation + index * scale - shared.translation) / shared.scale) : index],
      ];
    });
    return { ...this.#stated, ...Object.fromEntries(moved) };
  }

  /** Says whether that is another plane. */
  moveTo(position: Position): boolean {
    const moved = Object.keys(position).filter((name) => position[name] !== this.inImages[name]);
    for (const name of moved) this.#left[name] ??= this.inImages[name]!;
    this.inImages = position;
    return moved.length > 0;
  }

  /** Undefined unless the picture is on another plane than usual, on an axis that a link has not set. */
  problem(linked: Position): Problem | undefined {
    const names = Object.keys(this.#left).filter((name) => !(name in linked));
    if (names.length === 0) return undefined;
    const words = (position: Position) => names.map((name) => `${name} = ${position[name]}`).join(", ");
    const lack = this.#several ? "Most images have nothing" : "Nothing was found";
    const message = `${lack} at ${words(this.#left)}, so ${words(this.inImages)} is shown.`;
    const stated = names.some((name) => name in this.#stated);
    return warning("plane_overruled", "", message, stated ? offerAsStored("plane") : undefined);
  }
}

/** The opening plane, and with `spread` two more along the longest axis. */
export function sampledPlanes(axes: Dimension[], opening: Position, spread: boolean): PlaneRequest[] {
  const [longest] = axes.toSorted((a, b) => b.size - a.size);
  if (!longest || !spread) return [topView(opening)];
  const quarters = new Set([1, 3].map((quarter) => Math.floor((longest.size * quarter) / 4)));
  quarters.delete(opening[longest.name]!);
  return [opening, ...[...quarters].map((index) => ({ ...opening, [longest.name]: index }))].map(topView);
}

/** An acquisition that was stopped has its first planes, and one that was padded its middle ones. */
const SEARCHED_SHARES = [1 / 2, 1 / 4, 3 / 4, 1 / 8, 0, 1, 3 / 8, 5 / 8, 7 / 8, 1 / 16, 15 / 16];
const CROSSED_SHARES = [3 / 4, 1 / 4, 1, 1 / 2, 1 / 8, 0];
/** Along an axis this short, every plane is tried. */
const FEW_PLANES = 24;

/** Other planes to try, the likeliest first: along one axis at a time, then along all together. */
export function otherPositions(axes: Dimension[], opening: Position): Position[] {
  const long = axes.filter(({ size }) => size > 1);
  const at = ({ size }: Dimension, share: number) => Math.min(size - 1, Math.floor(size * share));
  const alongEach = (shares: number[]) =>
    shares.flatMap((share) => long.map((axis) => ({ ...opening, [axis.name]: at(axis, share) })));
  const together = [0, 1 / 2, 1].map((share) => ({
    ...opening,
    ...Object.fromEntries(long.map((axis) => [axis.name, at(axis, share)])),
  }));
  const between = Array.from({ length: FEW_PLANES }, (_, i) => (i + 0.5) / FEW_PLANES);
  const [first, second] = long;
  const crossed = CROSSED_SHARES.flatMap((a) =>
    first && second
      ? CROSSED_SHARES.map((b) => ({ ...opening, [first.name]: at(first, a), [second.name]: at(second, b) }))
      : [],
  );
  const next = long.map(({ name, size }) => ({ ...opening, [name]: Math.min(size - 1, opening[name]! + 1) }));
  const all = [...next, ...alongEach(SEARCHED_SHARES), ...together, ...crossed, ...alongEach(between)];
  const distinct = new Map(all.map((position) => [JSON.stringify(position), position]));
  distinct.delete(JSON.stringify(opening));
  return [...distinct.values()];
}
