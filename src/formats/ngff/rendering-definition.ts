// The draft `renderingDefinition` of omero-cli-render. What it has no key for is written under "zarrscope".
import { type Axis, axisRoles } from "../../model/image";
import { booleanOf, defined, isObject, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../model/json";
import { LIMITS } from "../../model/limits";
import {
  type ChannelSettings,
  LUT_TEXT,
  PLANES,
  PROJECTION_MODES,
  type RenderingDefinition,
} from "../../model/rendering";
import { colorModelOf, colorOf, pairOf, sharedSettings, windowBlock } from "./omero";

/** Of the "zarrscope" block. */
export const SETTINGS_VERSION = 1;

function parseView(view: JsonObject): Partial<ChannelSettings> {
  const { format, type, value = view.color } = objectOf(view.color);
  const isLut = type === "lut" || format === "name";
  const color = colorOf(isLut ? objectOf(view.zarrscope).color : value);
  return {
    ...sharedSettings({ ...objectOf(view.mapping), ...view }),
    ...defined({
      visible: booleanOf(view.visible) ?? true,
      inverted: booleanOf(objectOf(view.deviceSpaceMapping).reverseIntensity),
      color,
      lut: isLut ? textOf(value) : color && null,
    }),
  };
}

/** An index, or a range as "a:b", {from, to} or [a, b], both ends included. */
function parseIndex(value: unknown): number | [number, number] | undefined {
  const ends =
    typeof value === "string" && value.includes(":")
      ? value.split(":")
      : isObject(value)
        ? [value.from, value.to]
        : value;
  const whole = (index: number) => Math.max(0, Math.round(index));
  if (Array.isArray(ends))
    return pairOf(ends[0], ends[1])
      ?.map(whole)
      .sort((a, b) => a - b) as [number, number] | undefined;
  const index = numberOf(value);
  return index === undefined ? undefined : whole(index);
}

export function parseDefinition(document: JsonObject, imageAxes: Axis[]): RenderingDefinition {
  const extra = objectOf(document.zarrscope);
  const indices = listOf(document.defaultIndices);
  // Lists go by axis number: in our own files of the image they came from, else of this one or of OMERO's five.
  const stated = listOf(extra.axes).map(String);
  const names =
    stated.length > 0
      ? stated
      : indices.length === 5 && imageAxes.length < 5
        ? [..."tczyx"]
        : imageAxes.map(({ name }) => name);
  const roles = axisRoles(imageAxes);
  const channelName = imageAxes[roles.channel]?.name;

  const definition: RenderingDefinition = { channels: {}, position: {} };
  const channelOfView = new Map<string, number>();
  listOf(document.views)
    .map(objectOf)
    .forEach((view, i) => {
      const channel =
        numberOf(view.channel) ?? numberOf(listOf(view.dimension)[names.indexOf(channelName ?? "c")]) ?? i;
      if (!Number.isInteger(channel) || channel < 0 || channel >= LIMITS.channels) return;
      channelOfView.set(textOf(view["@id"]) ?? String(i), channel);
      definition.channels[channel] ??= parseView(view);
      const range = pairOf(objectOf(view.window).min, objectOf(view.window).max);
      if (range) definition.ranges = { ...definition.ranges, [channel]: range };
    });
  definition.groups = listOf(document.groups)
    .map(objectOf)
    .map((group, i) => ({
      name: textOf(group.name) ?? `Group ${i + 1}`,
      visible: booleanOf(group.visible) ?? true,
      channels: listOf(group.views).flatMap((id) => channelOfView.get(textOf(id) ?? "") ?? []),
    }));

  const roleOf = (name: string | undefined) =>
    (["x", "y", "z"] as const).find((role) => name && imageAxes[roles[role]]?.name === name);
  const shown = listOf(document.defaultPlane).map((axis) => roleOf(names[numberOf(axis) ?? -1]));
  const plane = PLANES.find((name) => name === shown.toSorted().join(""));
  if (indices.length > 0) definition.projection = null;
  indices.map(parseIndex).forEach((index, axis) => {
    const name = names[axis];
    if (index === undefined || name === undefined || !imageAxes.some((own) => own.name === name)) return;
    if (name === channelName || (plane ?? "xy").includes(roleOf(name) ?? "none")) return;
    const [from, to] = typeof index === "number" ? [index, index] : index;
    definition.position![name] = numberOf(objectOf(extra.position)[name]) ?? from;
    const mode = PROJECTION_MODES.find((known) => known === extra.projectionMode);
    if (typeof index !== "number" && (from < to || mode))
      definition.projection ??= { axis: name, from, to, mode: mode ?? "max" };
  });

  const luts = Object.entries(objectOf(extra.luts)).filter(([, table]) => LUT_TEXT.test(String(table)));
  const level = numberOf(document.resolution);
  return {
    ...definition,
    ...defined({
      name: textOf(document.name) ?? textOf(document["@id"]),
      colorModel: colorModelOf(document.colorModel),
      plane,
      level: level !== undefined && level >= 0 ? Math.round(level) : undefined,
      markSaturated: booleanOf(extra.markSaturated),
      luts: luts.length > 0 ? (Object.fromEntries(luts) as Record<string, string>) : undefined,
    }),
  };
}

export function writeDefinition(definition: RenderingDefinition, axes: Axis[]): JsonObject {
  const { projection, position = {}, plane = "xy" } = definition;
  const roles = axisRoles(axes);
  const idOf = (channel: number | string) => `view${channel}`;
  const views = Object.entries(definition.channels).map(([index, channel]) =>
    defined({
      "@id": idOf(index),
      channel: Number(index),
      visible: channel.visible,
      label: channel.label,
      window: windowBlock(channel.window, definition.ranges?.[Number(index)]),
      family: channel.family,
      coefficient: channel.coefficient,
      noiseReduction: channel.noiseReduction,
      deviceSpaceMapping: { reverseIntensity: channel.inverted ?? false },
      color: channel.lut
        ? { format: "name", type: "lut", value: channel.lut }
        : { format: "hex", type: "rgb", value: channel.color?.slice(1).toUpperCase() },
      zarrscope: channel.lut ? { color: channel.color } : undefined,
    }),
  );
  return {
    "@id": definition.name ?? "renderingDef1",
    views,
    groups: (definition.groups ?? []).map(({ name, visible, channels }) => ({
      name,
      visible,
      views: channels.map(idOf),
    })),
    colorModel: definition.colorModel,
    defaultIndices: axes.map(({ name }) =>
      name === projection?.axis ? { from: projection.from, to: projection.to } : (position[name] ?? null),
    ),
    defaultPlane: [...plane].reverse().map((role) => roles[role as "x" | "y" | "z"]),
    zarrscope: defined({
      version: SETTINGS_VERSION,
      axes: axes.map(({ name }) => name),
      position,
      projectionMode: projection?.mode,
      markSaturated: definition.markSaturated,
      luts: definition.luts,
    }),
  };
}
