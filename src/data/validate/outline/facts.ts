// What a node is, in numbers and in words. It rests on the model alone, so it holds for every format.

import { formatBytes } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { isCancellation, messageOf } from "../../../base/problem";
import type { Reader } from "../../../model/dataset";
import { byteWidth } from "../../../model/dtype";
import { type ArrayInfo, type Axis, type CodecStep, product } from "../../../model/image";
import type { PlateInfo } from "../../../model/plate";
import { formatNumber, unitSymbol } from "../../../model/units";
import { counted } from "../rules/place";

export type Fact = [label: string, text: string];

export interface ArraySummary {
  shape: number[];
  dtype: string;
  chunkShape: number[];
  shardShape?: number[];
  /** In the order of writing. */
  codecs: string[];
  /** Uncompressed. */
  bytes: number;
}

export interface LevelSummary extends Partial<ArraySummary> {
  path: string;
  scale: number[];
  translation: number[];
  /** Why its array could not be read. */
  failure?: string;
}

export interface ImageSummary {
  name?: string;
  axes: Axis[];
  channels: string[];
  /** What the reader had to assume, in the viewer's words. */
  assumed?: string[];
  levels: LevelSummary[];
}

const times = (sizes: number[]) => sizes.join(" × ") || "scalar";

function codecName({ name, configuration: { cname, clevel, level } }: CodecStep): string {
  const strength = clevel ?? level;
  const settings = [cname, strength === undefined ? undefined : `level ${strength}`].filter(Boolean);
  return settings.length > 0 ? `${name} (${settings.join(", ")})` : name;
}

export function summarizeArray(array: ArrayInfo): ArraySummary {
  const { shape, chunkShape, encoding, sharding } = array as ArrayInfo & { sharding?: { grid: number[] } };
  const transposed = encoding.order.some((axis, i) => axis !== i);
  return {
    shape,
    dtype: encoding.type,
    chunkShape,
    ...(sharding && { shardShape: chunkShape.map((size, axis) => size * sharding.grid[axis]!) }),
    codecs: [...(transposed ? ["transpose"] : []), ...[...encoding.filters, ...encoding.compressors].map(codecName)],
    bytes: product(shape) * byteWidth(encoding.type),
  };
}

export async function summarizeImage(reader: Reader, path: string, signal?: AbortSignal): Promise<ImageSummary> {
  const { name, axes, levels, renderings, assumptions = [] } = await reader.image(path, signal);
  const summaries = levels.map(async ({ path: inner, scale, translation }): Promise<LevelSummary> => {
    const array = await reader.array(joinPath(path, inner), signal).then(summarizeArray, (error) => {
      if (isCancellation(error)) throw error;
      return { failure: messageOf(error) };
    });
    return { path: inner, scale, translation, ...array };
  });
  const channels = Object.values(renderings[0]?.channels ?? {}).flatMap(({ label }) => label || []);
  const assumed = assumptions.map(({ message }) => message);
  return {
    ...(name && { name }),
    axes,
    channels,
    ...(assumed.length > 0 && { assumed }),
    levels: await Promise.all(summaries),
  };
}

export function arrayFacts({ shape, dtype, chunkShape, shardShape, codecs, bytes }: ArraySummary): Fact[] {
  const pieces = (size: number[], noun: string) =>
    `${times(size)} (${counted(product(shape.map((length, axis) => Math.ceil(length / size[axis]!))), noun)} of ${formatBytes((bytes / (product(shape) || 1)) * product(size))})`;
  return [
    ["Shape", times(shape)],
    ["Type", dtype],
    ["Chunks", pieces(chunkShape, "chunk")],
    ...(shardShape ? [["Shards", pieces(shardShape, "shard")] as Fact] : []),
    ["Codecs", codecs.join(", ") || "none"],
    ["Size", `${formatBytes(bytes)} uncompressed`],
  ];
}

const distinct = (texts: (string | undefined)[]) => [...new Set(texts.filter((text) => text !== undefined))].join("; ");

export function imageFacts({ name, axes, channels, assumed = [], levels }: ImageSummary): Fact[] {
  const details = ({ type, unit }: Axis) => [type, unit && unitSymbol(unit)].filter(Boolean).join(", ");
  const bytes = levels.reduce((sum, level) => sum + (level.bytes ?? 0), 0);
  const facts: Fact[] = [
    ["Name", name ?? ""],
    ["Axes", axes.map((axis) => (details(axis) ? `${axis.name} (${details(axis)})` : axis.name)).join(", ")],
    ["Assumed", assumed.join(" ")],
    ["Channels", channels.join(", ")],
    ["Type", distinct(levels.map(({ dtype }) => dtype))],
    ["Codecs", distinct(levels.map(({ codecs }) => codecs && (codecs.join(", ") || "none")))],
    ["Size", bytes > 0 ? `${formatBytes(bytes)} uncompressed, in ${counted(levels.length, "level")}` : ""],
  ];
  return facts.filter(([, text]) => text !== "");
}

/** Headings, then a row for each level. */
export function levelTable({ axes, levels }: ImageSummary): string[][] {
  const sharded = levels.some(({ shardShape }) => shardShape);
  const spatial = axes.flatMap(({ type }, axis) => (type === "space" ? [axis] : []));
  const pixel = (scale: number[]) => {
    const units = spatial.map((axis) => unitSymbol(axes[axis]!.unit));
    const sizes = spatial.map((axis, i) =>
      `${formatNumber(scale[axis]!)} ${units[i] === units[i + 1] ? "" : units[i]}`.trim(),
    );
    return sizes.join(" × ");
  };
  const rows = levels.map(({ path, shape, chunkShape, shardShape, scale, bytes }) => [
    path || ".",
    shape ? times(shape) : "unreadable",
    chunkShape ? times(chunkShape) : "",
    ...(sharded ? [shardShape ? times(shardShape) : ""] : []),
    pixel(scale),
    bytes === undefined ? "" : formatBytes(bytes),
  ]);
  return [["Level", "Shape", "Chunks", ...(sharded ? ["Shards"] : []), "Pixel size", "Size"], ...rows];
}

export function plateFacts({ name, rows, columns, wells, acquisitions }: PlateInfo): Fact[] {
  const facts: Fact[] = [
    ["Name", name ?? ""],
    ["Layout", `${counted(rows.length, "row")} × ${counted(columns.length, "column")}`],
    ["Wells", wells.length.toLocaleString("en")],
    ["Acquisitions", acquisitions.map(({ id, name }) => (name ? `${name} (${id})` : id)).join(", ")],
  ];
  return facts.filter(([, text]) => text !== "");
}
