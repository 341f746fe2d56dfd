import { booleanOf, defined, isObject, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { normalizeColor, toHex } from "../../../model/color";
import { type Axis, axisRoles } from "../../../model/image";
import { type ChannelSettings, type ColorModel, FAMILIES, type RenderingDefinition } from "../../../model/rendering";

export function pairOf(low: unknown, high: unknown): [number, number] | undefined {
  const [a, b] = [numberOf(low), numberOf(high)];
  return a === undefined || b === undefined ? undefined : [a, b];
}

export function colorModelOf(value: unknown): ColorModel | undefined {
  const name = textOf(value)?.toLowerCase();
  return /^gr[ae]y/.test(name ?? "") ? "greyscale" : /^(colou?r|rgb)/.test(name ?? "") ? "color" : undefined;
}

export function colorOf(value: unknown): string | undefined {
  if (Array.isArray(value)) return normalizeColor(toHex(value.map((part) => numberOf(part) ?? 0)));
  return normalizeColor(textOf(value) ?? "");
}

/** The keys that `omero` channels and the draft's views spell alike. */
export function sharedSettings(channel: JsonObject): Partial<ChannelSettings> {
  const { start, end } = objectOf(channel.window);
  const [window, coefficient] = [pairOf(start, end), numberOf(channel.coefficient)];
  return defined({
    label: textOf(channel.label) ?? textOf(channel.name),
    // Writers that know no window put 0 to 0.
    window: window?.some((limit) => limit !== 0) ? window : undefined,
    family: FAMILIES.find((family) => family === textOf(channel.family)?.toLowerCase()),
    coefficient: coefficient !== undefined && coefficient > 0 ? coefficient : undefined,
    noiseReduction: booleanOf(channel.noiseReduction),
  });
}

export const isStated = (value: unknown) => value !== undefined && value !== null && value !== "";

/** Words a setting that is not applied, as in `family "sigmoid" of DAPI`. */
export function describeSetting(key: string, value: unknown, owner?: string): string {
  const text = JSON.stringify(value) ?? "";
  return `${key}${text.length <= 24 ? ` ${text}` : ""}${owner ? ` of ${owner}` : ""}`;
}

/** The keys of `read` that `stated` has a value for, and of which nothing was made. */
export function unread(stated: JsonObject, read: JsonObject, owner?: string): string[] {
  return Object.keys(read)
    .filter((key) => isStated(stated[key]) && read[key] === undefined)
    .map((key) => describeSetting(key, stated[key], owner));
}

/** For `unread`: what `sharedSettings` made of each key. A window without ends asks for nothing. */
export function sharedReadings(channel: JsonObject, settings: Partial<ChannelSettings>): JsonObject {
  const { family, coefficient, noiseReduction } = settings;
  const { start, end } = objectOf(channel.window);
  const endless = isObject(channel.window) && !isStated(start) && !isStated(end);
  return {
    family,
    // Only two of the curves have a coefficient.
    coefficient: family === "polynomial" || family === "exponential" ? coefficient : true,
    noiseReduction,
    window: endless || pairOf(start, end),
  };
}

const timeAxis = (axes: Axis[]) => axes.find((axis) => axis.type === "time");

export function parseOmero(omero: JsonObject, axes: Axis[]): RenderingDefinition {
  const definition: Required<Pick<RenderingDefinition, "channels" | "ranges" | "position">> = {
    channels: {},
    ranges: {},
    position: {},
  };
  const unapplied = unread(omero, { channels: Array.isArray(omero.channels) || undefined });
  listOf(omero.channels)
    .slice(0, LIMITS.channels)
    .map(objectOf)
    .forEach((channel, index) => {
      const color = colorOf(channel.color);
      // OMERO's own command line writes a table's name in place of the colour.
      const lut =
        textOf(channel.lut) || (/\.lut$/i.test(textOf(channel.color) ?? "") ? textOf(channel.color) : undefined);
      const inverted = booleanOf(channel.inverted) ?? booleanOf(channel.reverseIntensity);
      const visible = booleanOf(channel.active);
      const settings = { ...sharedSettings(channel), ...defined({ visible, color, lut, inverted }) };
      definition.channels[index] = settings;
      const read = { active: visible, color: color ?? lut, lut, inverted, reverseIntensity: inverted };
      const foreign = { colormap: undefined, gamma: numberOf(channel.gamma) === 1 || undefined };
      const owner = settings.label || `channel ${index + 1}`;
      unapplied.push(...unread(channel, { ...sharedReadings(channel, settings), ...read, ...foreign }, owner));
      const range = pairOf(objectOf(channel.window).min, objectOf(channel.window).max);
      if (range) definition.ranges[index] = range;
    });
  const rdefs = objectOf(omero.rdefs);
  const { defaultZ, defaultT, model } = rdefs;
  for (const [axis, value] of [
    [axes[axisRoles(axes).z], defaultZ],
    [timeAxis(axes), defaultT],
  ] as const) {
    const index = numberOf(value);
    if (axis && index !== undefined) definition.position[axis.name] = Math.max(0, Math.round(index));
  }
  const colorModel = colorModelOf(model);
  unapplied.push(
    ...unread(rdefs, {
      model: colorModel,
      defaultZ: numberOf(defaultZ),
      defaultT: numberOf(defaultT),
      projection: rdefs.projection === "normal" || undefined,
      invertAxis: booleanOf(rdefs.invertAxis) === false || undefined,
    }),
  );
  const hasEmptyWindow = listOf(omero.channels).some((channel) => {
    const { start, end } = objectOf(objectOf(channel).window);
    return start === 0 && end === 0;
  });
  return {
    ...definition,
    ...defined({ colorModel, hasEmptyWindow: hasEmptyWindow || undefined }),
    ...(unapplied.length > 0 && { unapplied }),
  };
}

export function windowBlock(window: [number, number] | undefined, range: [number, number] | undefined) {
  if (!window) return undefined;
  const limits = [...window, ...(range ?? [])];
  return { min: Math.min(...limits), max: Math.max(...limits), start: window[0], end: window[1] };
}

/** An `omero` block. It has no place for groups, further views, projections or the user's own tables. */
export function writeOmero(definition: RenderingDefinition, axes: Axis[]): JsonObject {
  const indexOn = (axis: Axis | undefined) => axis && definition.position?.[axis.name];
  return {
    channels: Object.entries(definition.channels)
      .filter(([, { shows }]) => shows === undefined)
      .map(([index, channel]) =>
        defined({
          label: channel.label,
          active: channel.visible,
          color: channel.color?.slice(1).toUpperCase(),
          lut: channel.lut ?? undefined,
          window: windowBlock(channel.window, definition.ranges?.[Number(index)]),
          family: channel.family,
          coefficient: channel.coefficient,
          inverted: channel.inverted,
          noiseReduction: channel.noiseReduction,
        }),
      ),
    rdefs: defined({
      model: definition.colorModel ?? "color",
      defaultZ: indexOn(axes[axisRoles(axes).z]),
      defaultT: indexOn(timeAxis(axes)),
    }),
  };
}
