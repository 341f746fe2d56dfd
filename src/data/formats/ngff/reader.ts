import { isObject, type JsonObject, listOf, objectOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { escapes, joinPath } from "../../../base/path";
import { isCancellation, ProblemError, type Report, toProblem } from "../../../base/problem";
import type { Reader } from "../../../model/dataset";
import type { ArrayInfo, AxisOrder, ImageInfo } from "../../../model/image";
import type { WellInfo } from "../../../model/plate";
import { absentIfRefused, meansAbsent } from "../../stores/absence";
import type { ReadOptions, Store } from "../../stores/store";
import { parseArray, type ZarrArray } from "../zarr/array-metadata";
import { ChunkReader } from "../zarr/chunks";
import type { Hierarchy } from "../zarr/hierarchy";
import { chooseMultiscale, parseImage } from "./multiscales";
import { parseWell } from "./plate";

/** From 0.5 the metadata sits under `ome`, though writers leave some of it beside. */
export const omeOf = (attributes: JsonObject | undefined): JsonObject => ({
  ...attributes,
  ...objectOf(attributes?.ome),
});

/** An image as the later drafts of 0.9 write it. */
export const isDraftNode = (ome: JsonObject) =>
  ome.type === "multiscale" && !ome.multiscales && Array.isArray(ome.nodes);

/** What the user may choose about the images that are read. */
export interface ImageChoices {
  /** Which of several `multiscales`, by name or position. */
  multiscale?: string | number | undefined;
  /** Names for the axes of a bare array, slowest-varying first. "t", "c", "z", "y" and "x" have their usual roles. */
  axes?: string[] | undefined;
  /** How lists such as `resolution` run. Without it, the metadata and the array's shape decide. */
  axisOrder?: AxisOrder | undefined;
}

/** What is true of one field is true of thousands, and is said once. */
const SAID_ONCE = ["version_inferred", "unit_abbreviated"];

/** Reads OME-Zarr nodes into the model. Documents that are one object are parsed once. */
export class NgffReader implements Reader {
  readonly hierarchy: Hierarchy;
  readonly #chunks: ChunkReader;
  readonly #report: Report;
  readonly #images = new WeakMap<JsonObject, ImageInfo>();
  readonly #arrays = new WeakMap<JsonObject, ZarrArray>();
  readonly #documentOf = new WeakMap<ArrayInfo, JsonObject>();
  readonly #choices: ImageChoices;

  constructor(store: Store, hierarchy: Hierarchy, report: Report, choices: ImageChoices = {}) {
    this.hierarchy = hierarchy;
    this.#chunks = new ChunkReader(store, report);
    this.#choices = choices;
    const said = new Set<string>();
    this.#report = (problem) => {
      if (!said.has(problem.code)) report(problem);
      if (SAID_ONCE.includes(problem.code)) said.add(problem.code);
    };
  }

  /** A node's OME attributes; empty if it has none. Rejects if they are there and cannot be read. */
  async probe(path: string, options: ReadOptions): Promise<JsonObject> {
    const reading = this.hierarchy.attributes(path, options);
    const ome = omeOf(await reading.catch(absentIfRefused));
    return isDraftNode(ome) ? this.#respell(ome, path, options.signal) : ome;
  }

  /** A node's OME attributes; empty if it has none, or, with a warning, if they cannot be read. */
  async optional(path: string, options: ReadOptions = { optional: true }): Promise<JsonObject> {
    return this.probe(path, options).catch((error) => {
      if (!isCancellation(error)) this.#report({ ...toProblem(error, path), severity: "warning" });
      return {};
    });
  }

  multiscaleOf(ome: JsonObject): JsonObject {
    return chooseMultiscale(ome, this.#choices.multiscale).multiscale;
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
    const attributes = await this.hierarchy.attributes(path, { signal }).catch(async (error) => {
      // A v2 array need have no attributes, and the server may say so by refusing them.
      if (meansAbsent(error) && (await this.hierarchy.array(path, { signal }).catch(absentIfRefused))) return undefined;
      throw error;
    });
    const known = attributes && this.#images.get(attributes);
    if (known) return known;
    const stated = omeOf(attributes);
    const ome = isDraftNode(stated) ? await this.#respell(stated, path, signal) : stated;
    if (!attributes || !ome.multiscales) return this.#bareArray(path, attributes, signal);
    let selfContained = ome === stated;
    const shapeOf = async (levelPath: string) => {
      selfContained = false;
      return (await this.array(joinPath(path, levelPath), signal)).shape;
    };
    const parameters = async () => {
      selfContained = false;
      return new (await import("./transforms/parameters")).Parameters(this, signal).at(path);
    };
    const image = await parseImage(ome, path, shapeOf, this.#report, {
      multiscale: this.#choices.multiscale,
      parameters,
    });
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
    this.#documentOf.set(array, document);
    return array;
  }

  async chunk(path: string, array: ArrayInfo, coords: number[], signal?: AbortSignal) {
    const bytes = await this.#chunks.read(path, array as ZarrArray, coords, signal);
    // An array that was written anew since its metadata was consolidated would otherwise look blank.
    if (bytes || !(await this.isOutdated(path, array))) return bytes;
    const message = `Array "${path}" has changed since the store's metadata was consolidated. Retry, or consolidate it again.`;
    throw new ProblemError("consolidated_stale", path, message);
  }

  /** Whether `array` came from consolidated metadata, and the real array is not like it. */
  async isOutdated(path: string, array: ArrayInfo): Promise<boolean> {
    const document = this.#documentOf.get(array);
    const stale = document && (await this.hierarchy.documents.isStale?.(this.hierarchy.arrayKey(path), document));
    return stale === true && (await this.array(path)).signature !== array.signature;
  }

  chunkPath(path: string, array: ArrayInfo, coords: number[]): string {
    return this.#chunks.pathOf(path, array as ZarrArray, coords);
  }

  async #respell(node: JsonObject, path: string, signal?: AbortSignal): Promise<JsonObject> {
    const { levelsApart, respellMultiscale } = await import("./draft-nodes");
    const levels = levelsApart(node).filter((level) => !escapes(level));
    const read = async (level: string) =>
      [level, omeOf(await this.hierarchy.attributes(joinPath(path, level), { signal }))] as const;
    return respellMultiscale(node, new Map(await Promise.all(levels.slice(0, LIMITS.levels).map(read))));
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
    const { bareImage } = await import("./bare-array");
    return bareImage(path, shape, names, this.#choices.axes, this.#report);
  }
}
