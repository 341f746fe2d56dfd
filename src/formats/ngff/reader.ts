import type { Reader } from "../../model/dataset";
import type { ArrayInfo, ImageInfo } from "../../model/image";
import { isObject, type JsonObject, listOf, objectOf } from "../../model/json";
import { joinPath } from "../../model/path";
import type { WellInfo } from "../../model/plate";
import { ProblemError, type Report } from "../../model/problem";
import type { ReadOptions, Store } from "../../stores/store";
import { parseArray, type ZarrArray } from "../zarr/array-metadata";
import { ChunkReader } from "../zarr/chunks";
import type { Hierarchy } from "../zarr/hierarchy";
import { conventionalAxes, parseAxes } from "./axes";
import { imageInfo, parseImage } from "./multiscales";
import { parseWell } from "./plate";

/** From 0.5 the metadata sits under `ome`, though writers leave some of it beside. */
export const omeOf = (attributes: JsonObject | undefined): JsonObject => ({
  ...attributes,
  ...objectOf(attributes?.ome),
});

/** Reads OME-Zarr nodes into the model. Documents that are one object are parsed once. */
export class NgffReader implements Reader {
  readonly hierarchy: Hierarchy;
  readonly #chunks: ChunkReader;
  readonly #report: Report;
  readonly #images = new WeakMap<JsonObject, ImageInfo>();
  readonly #arrays = new WeakMap<JsonObject, ZarrArray>();

  constructor(store: Store, hierarchy: Hierarchy, report: Report) {
    this.hierarchy = hierarchy;
    this.#chunks = new ChunkReader(store, report);
    this.#report = report;
  }

  /** A node's OME attributes; empty if it has none, or if they cannot be read. */
  async optional(path: string, options: ReadOptions = { optional: true }): Promise<JsonObject> {
    return omeOf(await this.hierarchy.attributes(path, options).catch(() => undefined));
  }

  async well(path: string, signal?: AbortSignal): Promise<WellInfo> {
    const attributes = await this.hierarchy.attributes(path, { signal });
    if (!attributes) {
      const message = `Well ${path} is listed in the plate but is not in the store. Check that the plate was copied whole.`;
      throw new ProblemError("well_path_not_found", path, message);
    }
    const { well } = omeOf(attributes);
    if (!isObject(well))
      throw new ProblemError("well_invalid", path, `${path} has no "well" metadata to list its fields.`);
    return parseWell(well, path, this.#report);
  }

  async image(path: string, signal?: AbortSignal): Promise<ImageInfo> {
    const attributes = await this.hierarchy.attributes(path, { signal });
    const known = attributes && this.#images.get(attributes);
    if (known) return known;
    const ome = omeOf(attributes);
    if (!attributes || !ome.multiscales) return this.#bareArray(path, attributes, signal);
    let selfContained = true;
    const shapeOf = async (levelPath: string) => {
      selfContained = false;
      return (await this.array(joinPath(path, levelPath), signal)).shape;
    };
    const image = await parseImage(ome, path, shapeOf, this.#report);
    if (selfContained) this.#images.set(attributes, image);
    return image;
  }

  async array(path: string, signal?: AbortSignal): Promise<ArrayInfo> {
    const document = await this.hierarchy.array(path, { signal });
    if (!document) {
      const message = `The resolution level "${path}" is listed but is not in the store. Check that the image was copied whole.`;
      throw new ProblemError("dataset_path_not_found", path, message);
    }
    const array = this.#arrays.get(document) ?? parseArray(document, path);
    this.#arrays.set(document, array);
    return array;
  }

  chunk(path: string, array: ArrayInfo, coords: number[], signal?: AbortSignal) {
    return this.#chunks.read(path, array as ZarrArray, coords, signal);
  }

  chunkPath(path: string, array: ArrayInfo, coords: number[]): string {
    return this.#chunks.pathOf(path, array as ZarrArray, coords);
  }

  async #bareArray(path: string, attributes: JsonObject | undefined, signal?: AbortSignal): Promise<ImageInfo> {
    const document = await this.hierarchy.array(path, { signal });
    if (!document && attributes) {
      throw new ProblemError(
        "field_image_invalid",
        path,
        `"${path}" is not an image: it has no "multiscales" metadata.`,
      );
    }
    if (!document) {
      const message = `There is no image at "${path}". Check the path, and that the store was copied whole.`;
      throw new ProblemError("field_path_not_found", path, message);
    }
    const { shape } = await this.array(path, signal);
    const names = listOf(document.dimension_names ?? attributes?._ARRAY_DIMENSIONS);
    const axes = names.length === shape.length ? parseAxes(names) : guessAxes(shape);
    return imageInfo(axes, [{ path: "", scale: shape.map(() => 1), translation: shape.map(() => 0) }]);
  }
}

function guessAxes(shape: number[]) {
  const last = shape.at(-1)!;
  const channelLast = shape.length === 3 && (last === 3 || last === 4) && shape[1]! > 4;
  return channelLast ? parseAxes([..."yxc"]) : conventionalAxes(shape.length);
}
