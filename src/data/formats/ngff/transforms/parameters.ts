import type { ReadOptions } from "../../../../base/byte-store";
import { type JsonObject, listOf, objectOf, textOf } from "../../../../base/json";
import { formatBytes, LIMITS } from "../../../../base/limits";
import { escapes, joinPath } from "../../../../base/path";
import { readBox } from "../../../../model/block";
import type { Reader } from "../../../../model/dataset";
import { byteWidth, isBigInt, type TypedArray } from "../../../../model/dtype";
import { type ArrayInfo, product, stridesOf } from "../../../../model/image";
import { axisAligned, axisIndices, type Box, type Field, type Interpolation } from "../../../../model/mapping";
import { readChunk } from "../../read-chunk";
import type { Hierarchy } from "../../zarr/hierarchy";
import { parseAxes } from "../axes";
import { type ParameterSource, parseTransform } from "./transform";

const MOST_NUMBERS = (LIMITS.axes + 1) ** 2;
const MOST_CHUNKS = 100_000;
/** Interpolation weighs up to four samples along every axis, for each point. */
const MOST_FIELD_AXES = 5;
const INTERPOLATIONS = new Map<string, Interpolation>([
  ["nearest", "nearest"],
  ["linear", "linear"],
  ["cubic", "cubic"],
  ["bspline-cubic", "cubic"],
]);

interface NodeReader extends Reader {
  hierarchy: Hierarchy;
  probe(path: string, options: ReadOptions): Promise<JsonObject>;
}

/** Reads the arrays that transformations name. All its fields share one budget. */
export class Parameters {
  readonly #reader: NodeReader;
  readonly #signal: AbortSignal | undefined;
  readonly #fields = new Map<string, Promise<Field["data"]>>();
  #fieldBytes = 0;

  constructor(reader: NodeReader, signal?: AbortSignal) {
    this.#reader = reader;
    this.#signal = signal;
  }

  /** For the transformations declared by the node at `base`. */
  at(base: string): ParameterSource {
    const resolve = (path: string) => {
      if (escapes(path)) throw new Error(`its path "${path}" leaves the group that declares it`);
      return joinPath(base, path);
    };
    return {
      numbers: async (path) => this.#numbers(resolve(path)),
      field: async (path, transform, inputs) => this.#field(resolve(path), transform, inputs),
    };
  }

  async #numbers(path: string): Promise<number[]> {
    const array = await this.#array(path);
    if (product(array.shape) > MOST_NUMBERS) throw new Error(`the array "${path}" is too large to be its parameters`);
    return Array.from((await this.#whole(path, array)) as ArrayLike<number>, Number);
  }

  async #array(path: string): Promise<ArrayInfo> {
    if (await this.#reader.hierarchy.array(path, { signal: this.#signal }))
      return this.#reader.array(path, this.#signal);
    throw new Error(`the array "${path}" is not in the store`);
  }

  #whole(path: string, array: ArrayInfo): Promise<TypedArray> {
    if (product(array.shape.map((size, axis) => Math.ceil(size / array.chunkShape[axis]!))) > MOST_CHUNKS) {
      throw new Error(`the array "${path}" has more than ${MOST_CHUNKS} chunks`);
    }
    const origin = array.shape.map(() => 0);
    return readBox(array, origin, array.shape, (coords) => readChunk(this.#reader, path, array, coords, this.#signal));
  }

  async #field(node: string, transform: JsonObject, inputs: number): Promise<Field> {
    const kind = transform.type === "coordinates" ? "coordinates" : "displacements";
    const method = textOf(transform.interpolation) ?? "linear";
    const interpolation = INTERPOLATIONS.get(method);
    if (!interpolation) throw new Error(`the interpolation "${method}" is not supported`);
    if (inputs > MOST_FIELD_AXES) throw new Error(`fields over more than ${MOST_FIELD_AXES} axes are not supported`);
    const { path, array, axes, scale, translation } = await this.#grid(node);
    // The specification puts the vector's axis both last and first, so only its type tells.
    const typed = axes.findIndex(({ type }) => type === "displacement" || type === "coordinate");
    const vector = typed >= 0 ? typed : inputs;
    const outputs = array.shape[vector] ?? 0;
    const fits = kind === "displacements" ? outputs === inputs : outputs <= LIMITS.axes;
    if (array.shape.length !== inputs + 1 || scale.length !== inputs + 1 || !fits || product(array.shape) === 0) {
      throw new Error(`the field "${node}", of shape ${array.shape.join(" × ")}, does not fit ${inputs} axes`);
    }
    const onGrid = (values: number[]) => values.toSpliced(vector, 1);
    const strides = stridesOf(array.shape);
    const data = await this.#vectors(path, array);
    return {
      kind,
      inputs,
      outputs,
      interpolation,
      shape: onGrid(array.shape),
      scale: onGrid(scale),
      translation: onGrid(translation),
      data,
      strides: [...onGrid(strides), strides[vector]!],
      range: rangeOf(data, outputs, strides[vector]!),
    };
  }

  /** A field is a multiscale or, in the drafts, an array that carries its own system and transformations. */
  async #grid(node: string) {
    const ome = await this.#reader.probe(node, { signal: this.#signal });
    if (ome.multiscales) {
      const { axes, levels } = await this.#reader.image(node, this.#signal);
      const path = joinPath(node, levels[0]!.path);
      return { ...levels[0]!, path, axes, array: await this.#array(path) };
    }
    const array = await this.#array(node);
    const end = { rank: array.shape.length };
    if (end.rank < 2) throw new Error(`the field "${node}" has no grid`);
    const steps = { type: "sequence", transformations: ome.coordinateTransformations };
    const field = () => Promise.reject(new Error(`the field "${node}" is itself placed by a field`));
    const { mapping } = (await parseTransform(steps, end, end, { ...this.at(node), field })).forward;
    const placement = mapping && axisAligned(mapping);
    if (!placement) throw new Error(`the field "${node}" is not placed by a scale and a translation`);
    return {
      ...placement,
      path: node,
      array,
      axes: parseAxes(listOf(objectOf(listOf(ome.coordinateSystems)[0]).axes)),
    };
  }

  #vectors(path: string, array: ArrayInfo): Promise<Field["data"]> {
    const known = this.#fields.get(path);
    if (known) return known;
    const bytes = product(array.shape) * Math.max(4, byteWidth(array.dtype));
    if (this.#fieldBytes + bytes > LIMITS.fieldBytes) {
      throw new Error(
        `the field "${path}" takes ${formatBytes(bytes)}, and fields may take ${formatBytes(LIMITS.fieldBytes)} together`,
      );
    }
    this.#fieldBytes += bytes;
    const reading = this.#whole(path, array).then((data) => {
      if (data instanceof Float32Array || data instanceof Float64Array) return data;
      return isBigInt(array.dtype)
        ? Float64Array.from(data as BigInt64Array, Number)
        : Float32Array.from(data as Int32Array);
    });
    this.#fields.set(path, reading);
    return reading;
  }
}

function rangeOf(data: Field["data"], components: number, stride: number): Box {
  const min = axisIndices(components).fill(Number.POSITIVE_INFINITY);
  const max = axisIndices(components).fill(Number.NEGATIVE_INFINITY);
  for (let at = 0, component = 0; at < data.length; component = (component + 1) % components) {
    for (const end = at + stride; at < end; at++) {
      const value = data[at]!;
      if (value < min[component]!) min[component] = value;
      if (value > max[component]!) max[component] = value;
    }
  }
  return { min, max };
}
