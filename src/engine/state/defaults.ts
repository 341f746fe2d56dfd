import { LIMITS } from "../../base/limits";
import { fromHsv, toHex } from "../../model/color";
import { type DType, nominalRange } from "../../model/dtype";
import { channelCount, type ImageInfo } from "../../model/image";
import type { ChannelSettings, RenderingDefinition } from "../../model/rendering";

/** These stay distinct under the common kinds of colour blindness for as long as possible. */
const PALETTE = ["#00ffff", "#ff00ff", "#ffff00", "#00ff00", "#ff0000", "#0066ff"];
const PAIR = ["#00ff00", "#ff00ff"];
const RGB = ["#ff0000", "#00ff00", "#0000ff"];
/** More than this many add up to white. */
export const VISIBLE_BY_DEFAULT = 6;

export const PLAIN_CHANNEL: ChannelSettings = {
  visible: true,
  label: "",
  color: "#ffffff",
  lut: null,
  window: [0, 1],
  family: "linear",
  coefficient: 1,
  inverted: false,
  noiseReduction: false,
};

/** Three or four 8-bit channels that come last or are named for colours are a photograph, not stains. */
export function isPhotograph(
  image: ImageInfo,
  count: number,
  dtype: DType | undefined,
  stated: RenderingDefinition["channels"],
): boolean {
  if (count !== 3 && count !== 4) return false;
  const named = ["red", "green", "blue"].every((name, i) => [name, name[0]].includes(stated[i]?.label?.toLowerCase()));
  const unlabelled = Object.values(stated).every(
    ({ label, color, lut }, i) => !label && !lut && (color ?? RGB[i]) === RGB[i],
  );
  return named || image.roles.channel === image.axes.length - 1 || (count === 3 && dtype === "uint8" && unlabelled);
}

export function defaultColor(index: number, count: number): string {
  if (count === 1) return "#ffffff";
  return (count === 2 ? PAIR : PALETTE)[index] ?? `#${toHex(fromHsv(index * 0.381966, 0.85))}`;
}

/** Each setting from the store where it has one, else a default. `unwindowed` channels take contrast from the data. */
export function defaultChannels(
  image: ImageInfo,
  shape: number[],
  dtype: DType,
  stated: RenderingDefinition["channels"] = {},
  total = channelCount(image, shape),
) {
  const count = Math.min(total, LIMITS.channels);
  const photograph = isPhotograph(image, count, dtype, stated);
  const channels: Record<number, ChannelSettings> = {};
  const unwindowed = new Set<number>();
  for (let index = 0; index < count; index++) {
    const own = stated[index] ?? {};
    channels[index] = {
      ...PLAIN_CHANNEL,
      visible: index < (photograph ? 3 : VISIBLE_BY_DEFAULT),
      label: photograph ? ["Red", "Green", "Blue", "Alpha"][index]! : `Channel ${index + 1}`,
      color: photograph ? (RGB[index] ?? "#ffffff") : defaultColor(index, count),
      window: nominalRange(dtype),
      ...own,
    };
    if (!own.window && !(photograph && dtype === "uint8")) unwindowed.add(index);
  }
  for (const [key, own] of Object.entries(stated)) {
    const shown = channels[own.shows ?? -1];
    if (!shown) continue;
    channels[Number(key)] = { ...PLAIN_CHANNEL, label: shown.label, window: nominalRange(dtype), ...own };
    if (!own.window) unwindowed.add(Number(key));
  }
  return { channels, unwindowed, photograph };
}
