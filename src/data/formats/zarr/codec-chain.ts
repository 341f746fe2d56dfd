// From Zarr v3's list of codecs to the shards around a chunk, and that chunk's own encoding.

import { listOf, objectOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";
import type { Sample, StoredType } from "../../../model/dtype";
import { type ChunkEncoding, type CodecStep, product } from "../../../model/image";
import { SHARD_CODEC } from "../../codecs/catalog";
import type { ShardLayout, WholeShard } from "../../codecs/shard-index";
import { addStep, COMPRESSORS, FILTERS, plainEncoding, unknownCodec } from "./codec-steps";
import { extensionName, mayIgnore } from "./extensions";
import { invalidArray, sizes } from "./metadata-checks";

export interface CodecChain {
  /** The shards that can be read in parts, outermost first. */
  layouts: ShardLayout[];
  encoding: ChunkEncoding;
}

const KNOWN_CODECS = ["bytes", "endian", "transpose", SHARD_CODEC, ...COMPRESSORS, ...FILTERS];

export function stepOf(codec: unknown): CodecStep {
  const name = extensionName(codec).replace(/^numcodecs\./, "");
  return { name, configuration: objectOf(objectOf(codec).configuration) };
}

function stepsOf(codecs: unknown): CodecStep[] {
  return listOf(codecs)
    .filter((codec) => !mayIgnore(codec) || KNOWN_CODECS.includes(stepOf(codec).name))
    .map(stepOf);
}

/** `given` describes the samples that the first codec gets, and is used up. */
export function parseCodecs(codecs: unknown, given: ChunkEncoding, fill: Sample, path: string): CodecChain {
  const steps = stepsOf(codecs);
  const at = steps.findIndex(({ name }) => name === SHARD_CODEC);
  const settings = steps[at]?.configuration;
  if (!settings) return { layouts: [], encoding: pipeline(steps, given, path) };

  const before = steps.slice(0, at);
  const after = steps.slice(at + 1);
  const misplaced = before.find(({ name }) => name !== "transpose") ?? after.find(({ name }) => !isCompressor(name));
  if (misplaced) throw unknownCodec(`${misplaced.name} around a shard`, path);
  const { type, shape, order } = pipeline(before, given, path);
  const transposed = sizes(settings.chunk_shape, 1, path, "the shard's chunk_shape", shape.length);
  const partShape = shape.map((_, axis) => transposed[order.indexOf(axis)]!);
  const grid = shape.map((size, axis) => size / partShape[axis]!);
  if (!grid.every(Number.isInteger)) {
    throw invalidArray(path, "codecs", "the inner chunks do not divide the shard evenly");
  }
  const layout = parseIndexLayout(settings, grid, order, path);
  const inner = parseCodecs(settings.codecs, plainEncoding(type, partShape, order), fill, path);
  const chain = { layouts: [layout, ...inner.layouts], encoding: inner.encoding };
  if (after.length === 0) return chain;
  const whole = chain.layouts.reduceRight((part, around) => wholeShard(around, part, type, fill), chain.encoding);
  return { layouts: [], encoding: pipeline(after, whole, path) };
}

const isCompressor = (name: string) => COMPRESSORS.includes(name);

/** The encoding of a chunk that is a whole shard. */
function wholeShard(layout: ShardLayout, inner: ChunkEncoding, type: StoredType, fill: Sample): ChunkEncoding {
  const shape = layout.grid.map((count, axis) => count * inner.shape[axis]!);
  const configuration: WholeShard = { layout, inner, fill: String(fill) };
  return {
    ...plainEncoding(type, shape),
    // The shard's parts are widened as they are decoded.
    filters: type === "float16" ? [{ name: "astype", configuration: { encoded: "float32" } }] : [],
    compressors: [{ name: SHARD_CODEC, configuration }],
  };
}

function parseIndexLayout(
  settings: CodecStep["configuration"],
  grid: number[],
  order: number[],
  path: string,
): ShardLayout {
  const entries = plainEncoding("uint64", [...order.map((axis) => grid[axis]!), 2]);
  const indexEncoding = pipeline(stepsOf(settings.index_codecs), entries, path);
  const packed = [...indexEncoding.filters, ...indexEncoding.compressors].find(({ name }) => name !== "crc32c");
  if (packed) throw unknownCodec(`${packed.name} on a shard's index`, path);
  const indexBytes = product(grid) * 16 + 4 * indexEncoding.compressors.length;
  if (indexBytes > LIMITS.shardIndexBytes) {
    const message = `The shards of array "${path}" hold too many chunks (${product(grid)}). Write it with smaller shards.`;
    throw new ProblemError("limit_exceeded", path, message);
  }
  return { grid, indexAtStart: settings.index_location === "start", indexBytes, indexEncoding, order };
}

function pipeline(codecs: CodecStep[], encoding: ChunkEncoding, path: string): ChunkEncoding {
  for (const step of codecs) {
    if (step.name === "bytes" || step.name === "endian") encoding.bigEndian = step.configuration.endian === "big";
    else if (step.name === "transpose") {
      // Differences are undone in stored order, which is the writer's only if nothing moved the samples afterwards.
      if (encoding.filters.some(({ name }) => name === "delta")) throw unknownCodec("transpose after delta", path);
      encoding.order = transpose(encoding.order, step.configuration.order, path);
    } else addStep(encoding, step, path, false);
  }
  return encoding;
}

function transpose(order: number[], permutation: unknown, path: string): number[] {
  if (permutation === "C") return order;
  if (permutation === "F") return order.toReversed();
  const axes = sizes(permutation, 0, path, "the transpose order", order.length);
  if (!order.every((_, axis) => axes.includes(axis)))
    throw invalidArray(path, "codecs", "the transpose order repeats an axis");
  return axes.map((axis) => order[axis]!);
}
