// One image made of many arrays: a pyramid, with perhaps an array of its own for each channel and time point.

import { defined, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";
import { toHex } from "../../../model/color";
import type { Axis, ImageInfo } from "../../../model/image";
import type { Affine } from "../../../model/mapping";
import type { ChannelSettings, RenderingDefinition } from "../../../model/rendering";
import { pairOf } from "../ngff/omero";

export interface AssembledLevel {
  scale: number[];
  translation: number[];
  /** The array at `indices` along the stacked axes; undefined for a view that is known to be missing. */
  member(indices: number[]): string | undefined;
  /** Of the members, where they are stored with padding. */
  crop?: number[] | undefined;
}

export interface Assembly {
  name?: string;
  /** The stacked axes, then the arrays' own. */
  axes: Axis[];
  /** The sizes of the stacked axes. */
  stack: number[];
  /** Where along them a member is known to exist; all zeros by default. */
  sample?: number[];
  levels: AssembledLevel[];
  renderings: RenderingDefinition[];
  toWorld?: Affine | undefined;
  /** Whether signed 16-bit samples are really unsigned. */
  unsigned?: boolean;
  axesFrom?: ImageInfo["axesFrom"];
  axisOrder?: ImageInfo["axisOrder"];
  assumptions?: ImageInfo["assumptions"];
}

/** What is said about how to show one channel. */
export type Display = Partial<ChannelSettings>;

export function renderingsOf(displays: Display[]): RenderingDefinition[] {
  if (displays.length > LIMITS.channels) {
    throw new ProblemError(
      "limit_exceeded",
      "",
      `The image has more than ${LIMITS.channels} channels. Open one of them.`,
    );
  }
  return displays.some((display) => Object.keys(display).length > 0) ? [{ channels: { ...displays } }] : [];
}

export const colorFrom = (parts: number[]) =>
  `#${toHex(parts.map((part) => Math.max(0, Math.min(255, Math.round(part)))))}`;

/** Canonical `intensityLimits` and `color`, and ilastik's `drange`. */
export function displayOf(attributes: JsonObject): Display {
  const [limits, color, range] = [
    objectOf(attributes.intensityLimits),
    objectOf(attributes.color),
    listOf(attributes.drange),
  ];
  const parts = [color.red, color.green, color.blue].flatMap((part) => numberOf(part) ?? []);
  return defined({
    window: pairOf(limits.min, limits.max) ?? pairOf(range[0], range[1]),
    color: parts.length === 3 ? colorFrom(parts) : undefined,
  });
}

/** For the channels along an axis of one array, with Neuroglancer's `coordinateArrays` as their names. */
export function displaysOf(attributes: JsonObject, axes: Axis[], shape: number[]): Display[] {
  const axis = axes.findIndex(({ type }) => type === "channel");
  const labels = listOf(objectOf(attributes.coordinateArrays)[axes[axis]?.name ?? ""]);
  const length = Math.min(shape[axis] ?? 1, LIMITS.channels);
  return Array.from({ length }, (_, i) => ({ ...displayOf(attributes), ...defined({ label: textOf(labels[i]) }) }));
}

export interface Series {
  times: number;
  channels: number;
  /** Give the image a channel axis even if it has one channel. */
  keepChannel?: boolean;
  member(level: number, time: number, channel: number): string | undefined;
}

/** Repeats one view's pyramid along time and channel. An axis of size 1 is left out. */
export function stacked(view: Assembly, { times, channels, keepChannel, member }: Series): Assembly {
  const [hasTime, hasChannel] = [times > 1, channels > 1 || keepChannel === true];
  const pick = <T>(time: T, channel: T) => [...(hasTime ? [time] : []), ...(hasChannel ? [channel] : [])];
  const split = (indices: number[]) => [hasTime ? indices[0]! : 0, hasChannel ? indices.at(-1)! : 0] as const;
  let first = 0;
  while (first < times * channels - 1 && !member(0, Math.floor(first / channels), first % channels)) first++;
  // The arrays' own channels and times are only a guess, and give way to the stacked ones.
  const isTimeTaken = hasTime || view.axes.some(({ name }) => name === "t");
  const own = view.axes.map((axis) => {
    if (hasChannel && axis.type === "channel") return { name: isTimeTaken ? "n" : "t", type: "time" };
    return hasTime && axis.name === "t" ? { ...axis, name: "frame" } : axis;
  });
  const added = pick(0, 0).length;
  const toWorld = view.toWorld && {
    ...view.toWorld,
    inputs: view.toWorld.inputs + added,
    outputs: view.toWorld.outputs + added,
    matrix: [
      ...pick(0, 0).map((_, row) =>
        Array.from({ length: own.length + added + 1 }, (_, column) => Number(row === column)),
      ),
      ...view.toWorld.matrix.map((row) => [...pick(0, 0), ...row]),
    ],
  };
  return {
    ...view,
    axesFrom: undefined,
    // The user cannot name the axes of an image that is made of many arrays.
    assumptions: view.assumptions?.filter(({ code }) => code !== "axes_assumed"),
    toWorld,
    axes: [...pick({ name: "t", type: "time" }, { name: "c", type: "channel" }), ...own],
    stack: pick(times, channels),
    sample: pick(Math.floor(first / channels), first % channels),
    levels: view.levels.map(({ scale, translation, crop }, level) => ({
      scale: [...pick(1, 1), ...scale],
      translation: [...pick(0, 0), ...translation],
      crop,
      member: (indices) => member(level, ...split(indices)),
    })),
  };
}
