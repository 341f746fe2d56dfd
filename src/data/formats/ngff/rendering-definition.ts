// The draft `renderingDefinition` of omero-cli-render. What it has no key for is written under "zarrscope".

import { booleanOf, defined, isObject, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { type Axis, axisRoles } from "../../../model/image";
import {
  type ChannelSettings,
  FIRST_FURTHER_VIEW,
  LUT_TEXT,
  PLANES,
  PROJECTION_MODES,
  type RenderingDefinition,
} from "../../../model/rendering";
import { respellDefinition } from "./earlier-drafts";
import {
  colorModelOf,
  colorOf,
  describeSetting,
  isStated,
  pairOf,
  sharedReadings,
  sharedSettings,
  unread,
  windowBlock,
} from "./omero";

/** Of the "zarrscope" block. */
export const SETTINGS_VERSION = 1;

/** Keys that are read apart from `unread`, or that only name things. */
const OTHER_VIEW_KEYS = "@id id channel dimension label name deviceSpaceMapping inGroup groupVisible zarrscope".split(
  " ",
);
const OTHER_DEFINITION_KEYS = "@id @type @context id name version views groups defaultIndices zarrscope".split(" ");

/** For `unread`: every key of `stated` but the `known` ones, with nothing made of it. */
const unknownKeys = (stated: JsonObject, known: string[]): JsonObject =>
  Object.fromEntries(Object.keys(stated).map((key) => [key, known.includes(key) || undefined]));

/** The steps come as one object or a list of them, and each value bare or as `{value}`. */
function deviceMappingOf(stated: unknown): JsonObject {
  const steps = [stated ?? []]
    .flat()
    .flatMap((step) => Object.entries(isObject(step) ? step : { [String(step)]: true }));
  return Object.fromEntries(steps.map(([name, step]) => [name, objectOf(step).value ?? step]));
}

function parseView(
  view: JsonObject,
  channel: number,
  axisNames: string[],
  unapplied: string[],
): Partial<ChannelSettings> {
  const { format, type, value = view.color } = objectOf(view.color);
  const isLut = type === "lut" || type === "palette" || format === "name" || /\.lut$/i.test(textOf(value) ?? "");
  const color = colorOf(isLut ? objectOf(view.zarrscope).color : value);
  const lut = isLut ? textOf(value) : color && null;
  const mapping = deviceMappingOf(view.deviceSpaceMapping);
  const inverted = booleanOf(mapping.reverseIntensity ?? view.reverse);
  const visible = booleanOf(view.visible);
  const settings = { ...sharedSettings(view), ...defined({ visible: visible ?? true, inverted, color, lut }) };
  const owner = settings.label || `channel ${channel + 1}`;
  const read = { ...sharedReadings(view, settings), visible, color: lut ?? color, reverse: inverted };
  unapplied.push(
    ...unread(view, { ...unknownKeys(view, [...OTHER_VIEW_KEYS, ...axisNames]), ...read }, owner),
    ...unread(mapping, { ...unknownKeys(mapping, []), reverseIntensity: inverted }, owner),
  );
  return settings;
}

/** An index, or a range as "a:b", {from, to} or [a, b], both ends included. */
function parseIndex(value: unknown): number | [number, number] | undefined {
  const whole = (index: number) => Math.max(0, Math.round(index));
  const ends =
    typeof value === "string" && value.includes(":")
      ? value.split(":")
      : isObject(value)
        ? [value.from, value.to]
        : value;
  if (!Array.isArray(ends)) {
    const index = numberOf(value);
    return index === undefined ? undefined : whole(index);
  }
  if (ends.length === 1) return parseIndex(ends[0]);
  const pair = ends.length === 2 ? pairOf(ends[0], ends[1]) : undefined;
  return pair && [whole(Math.min(...pair)), whole(Math.max(...pair))];
}

function rangeOf(value: unknown): [number, number] | undefined {
  const index = parseIndex(value);
  return typeof index === "number" ? [index, index] : index;
}

const statesIndex = (value: unknown) => isStated(value) && !(Array.isArray(value) && value.length === 0);

/** One index for each axis. All channels are cut alike, so a view's own index counts only where it is the first. */
function statedIndices(document: JsonObject, names: string[], viewAxes: string[], unapplied: string[]) {
  const byName = (indices: unknown) =>
    Object.entries(Array.isArray(indices) ? indices : objectOf(indices))
      .filter(([, index]) => statesIndex(index))
      .map(([key, index]) => [names[Number(key)] ?? key, index] as const);
  const indices = new Map(byName(document.defaultIndices));
  const views = listOf(document.views).map(objectOf);
  const hiddenLast = views.toSorted(
    (a, b) => Number(booleanOf(a.visible) === false) - Number(booleanOf(b.visible) === false),
  );
  for (const view of hiddenLast) {
    for (const [name, index] of [...byName(view.dimension), ...byName(view)]) {
      if (!viewAxes.includes(name)) continue;
      if (!indices.has(name)) indices.set(name, index);
      else if (String(rangeOf(indices.get(name))) !== String(rangeOf(index)))
        unapplied.push(describeSetting(name, index, textOf(view.label) || `view ${views.indexOf(view) + 1}`));
    }
  }
  return indices;
}

export function parseDefinition(stated: JsonObject, imageAxes: Axis[]): RenderingDefinition {
  const document = respellDefinition(stated);
  const extra = objectOf(document.zarrscope);
  // Lists go by axis number: in our own files of the image they came from, else of this one or of OMERO's five.
  const ownNames = imageAxes.map(({ name }) => name);
  const statedNames = listOf(extra.axes).map(String);
  const ofFive =
    listOf(document.defaultIndices).length === 5 ||
    listOf(document.defaultPlane).some((axis) => Number(axis) >= imageAxes.length);
  const names = statedNames.length > 0 ? statedNames : ofFive && imageAxes.length < 5 ? [..."tczyx"] : ownNames;
  const roles = axisRoles(imageAxes);
  const channelName = ownNames[roles.channel] ?? "c";
  const viewAxes = ["t", "z", "angle", ...ownNames].filter((name) => name !== channelName);

  const unapplied: string[] = [];
  const definition: RenderingDefinition = { channels: {} };
  const keyOfView = new Map<string, number>();
  let further = FIRST_FURTHER_VIEW;
  for (const [i, view] of listOf(document.views).map(objectOf).entries()) {
    const statedChannel = isStated(view.channel) ? view.channel : listOf(view.dimension)[names.indexOf(channelName)];
    const channel = numberOf(statedChannel ?? i) ?? -1;
    if (!Number.isInteger(channel) || channel < 0 || channel >= LIMITS.channels || i >= LIMITS.channels) {
      unapplied.push(describeSetting(`view ${i + 1}, of channel`, statedChannel ?? i));
      continue;
    }
    const key = channel in definition.channels ? further++ : channel;
    keyOfView.set(textOf(view["@id"] ?? view.id) ?? String(i), key);
    const settings = parseView(view, channel, viewAxes, unapplied);
    definition.channels[key] = key === channel ? settings : { ...settings, shows: channel };
    const range = pairOf(objectOf(view.window).min, objectOf(view.window).max);
    if (range) definition.ranges = { ...definition.ranges, [key]: range };
  }
  definition.groups = listOf(document.groups)
    .map(objectOf)
    .map((group, i) => {
      const name = textOf(group.name) ?? `Group ${i + 1}`;
      const channels = listOf(group.views).flatMap((id) => {
        const key = keyOfView.get(textOf(id) ?? "");
        if (key === undefined) unapplied.push(describeSetting("the unknown view", id, name));
        return key ?? [];
      });
      const visible = booleanOf(group.visible);
      unapplied.push(...unread(group, { visible, type: group.type === "channel" || undefined }, name));
      return { name, visible: visible ?? true, channels };
    });

  const roleOf = (name: string | undefined) =>
    (["x", "y", "z"] as const).find((role) => name && ownNames[roles[role]] === name);
  const shown = document.defaultPlane
    ? listOf(document.defaultPlane).map((axis) => roleOf(names[numberOf(axis) ?? -1] ?? textOf(axis)))
    : [...(textOf(document.plane)?.toLowerCase() ?? "")];
  const plane = PLANES.find((name) => name === shown.toSorted().join(""));
  const indices = statedIndices(document, names, viewAxes, unapplied);
  const position: Record<string, number> = {};
  if (indices.size > 0 || Array.isArray(document.defaultIndices)) definition.projection = null;
  for (const [name, value] of indices) {
    const range = rangeOf(value);
    if (!range || name === channelName || !ownNames.includes(name)) {
      // Index 0 is all there is of an axis that the image lacks.
      const idle = range?.[1] === 0 && !ownNames.includes(name);
      if (!idle) unapplied.push(describeSetting(`the index on ${name},`, value));
      continue;
    }
    const [from, to] = range;
    if ((plane ?? "xy").includes(roleOf(name) ?? "none")) {
      // A single index there is where the other planes cut.
      if (from < to) definition.region = { ...definition.region, [name]: range };
      else if (from > 0) position[name] = from;
      continue;
    }
    position[name] = numberOf(objectOf(extra.position)[name]) ?? from;
    const mode = PROJECTION_MODES.find((known) => known === extra.projectionMode);
    if (typeof parseIndex(value) === "number" || (from === to && !mode)) continue;
    if (!definition.projection) definition.projection = { axis: name, from, to, mode: mode ?? "max" };
    else {
      // One axis is projected at most, and depth is the usual one.
      const { axis, from: first, to: last } = definition.projection;
      const isDepth = roleOf(name) === "z";
      if (isDepth) definition.projection = { axis: name, from, to, mode: mode ?? "max" };
      unapplied.push(isDepth ? `the range ${first}:${last} on ${axis}` : `the range ${from}:${to} on ${name}`);
    }
  }

  const luts = Object.entries(objectOf(extra.luts)).filter(([, table]) => LUT_TEXT.test(String(table)));
  const resolution = numberOf(document.resolution) ?? -1;
  const level = resolution >= 0 ? Math.round(resolution) : undefined;
  const colorModel = colorModelOf(document.colorModel);
  const read = { colorModel, plane, defaultPlane: plane, resolution: level };
  unapplied.push(...unread(document, { ...unknownKeys(document, OTHER_DEFINITION_KEYS), ...read }));
  return {
    ...definition,
    position,
    ...defined({
      name: textOf(document.name) ?? textOf(document["@id"]),
      colorModel,
      plane,
      level,
      markSaturated: booleanOf(extra.markSaturated),
      luts: luts.length > 0 ? (Object.fromEntries(luts) as Record<string, string>) : undefined,
      unapplied: unapplied.length > 0 ? [...new Set(unapplied)] : undefined,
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
      channel: channel.shows ?? Number(index),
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
