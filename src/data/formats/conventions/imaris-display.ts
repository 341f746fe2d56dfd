// How Imaris shows the channels of one image.
import { booleanOf, defined, type JsonObject, numberOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { isCancellation, warning } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import type { RenderingDefinition } from "../../../model/rendering";
import { pairOf } from "../ngff/omero";
import { colorFrom, type Display, renderingsOf } from "./assembly";
import type { Container } from "./container";
import { attributesAt, type Reading } from "./pyramids";
import { readWhole } from "./read-whole";

const TABLE_LENGTH = 256;

const numbersIn = (text: unknown) =>
  (Array.isArray(text) ? text.flat().join(" ") : (textOf(text) ?? ""))
    .trim()
    .split(/\s+/)
    .flatMap((part) => numberOf(part) ?? []);

const colorOf = (parts: number[]) => colorFrom(parts.map((part) => part * 255));

/** Imaris fills in "(name not specified)". */
export function nameIn(info: JsonObject): string | undefined {
  const name = textOf(info.Name);
  return name && !name.includes("not specified") ? name : undefined;
}

function displayOf(info: JsonObject): Display {
  const color = numbersIn(info.Color);
  const range = numbersIn(info.ColorRange);
  const gamma = numberOf(info.GammaCorrection);
  return defined({
    label: nameIn(info),
    color: color.length === 3 ? colorOf(color) : undefined,
    window: pairOf(range[0], range[1]),
    visible: booleanOf(info.Visible),
    // Imaris brightens as gamma grows.
    ...(gamma && gamma > 0 && gamma !== 1 && { family: "polynomial" as const, coefficient: 1 / gamma }),
  });
}

/** A table that is too long for an attribute is a dataset of characters. */
async function tableDataset(container: Container, path: string): Promise<string | undefined> {
  const array = await container.characters?.(path).catch((error) => {
    if (isCancellation(error)) throw error;
  });
  const [length = 0, ...more] = array?.info.shape ?? [];
  if (!array || more.length > 0 || length > LIMITS.settingsBytes) return undefined;
  return decodeText(Uint8Array.from((await readWhole(container, path, array)) as Uint8Array).filter(Boolean));
}

/** As 256 × "rrggbb". Undefined for a channel of one colour. */
async function tableOf({ container, report }: Reading, path: string, info: JsonObject): Promise<string | undefined> {
  if (textOf(info.ColorMode)?.trim() !== "TableColor") return undefined;
  const numbers = numbersIn(info.ColorTable ?? (await tableDataset(container, `${path}/ColorTable`)));
  const length = numbers.length / 3;
  if (length === 0 || !Number.isInteger(length) || length < (numberOf(info.ColorTableLength) ?? 0)) {
    const message = `The colour table of ${path} is missing or cut short, so the channel is shown in one colour.`;
    report(warning("color_table_invalid", path, message));
    return undefined;
  }
  const colors = Array.from({ length: TABLE_LENGTH }, (_, i) => {
    // The entries share the range evenly, and its two ends have the first and the last.
    const entry = Math.min(length - 1, Math.floor((i * length) / (TABLE_LENGTH - 1)));
    return colorOf(numbers.slice(3 * entry, 3 * entry + 3)).slice(1);
  });
  return colors.join("");
}

/** `number` is what follows "DataSet" in the image's name, and `channels` are names such as "Channel 0". */
export async function imarisRenderings(
  reading: Reading,
  number: string,
  channels: string[],
): Promise<RenderingDefinition[]> {
  const luts: Record<string, string> = {};
  const displays = channels.map(async (channel): Promise<Display> => {
    const path = `DataSetInfo${number}/${channel}`;
    const info = await attributesAt(reading.container, path);
    const table = await tableOf(reading, path, info);
    if (!table) return displayOf(info);
    const lut = `Imaris ${channel}${number && ` of DataSet${number}`}`;
    luts[lut] = table;
    return { ...displayOf(info), lut };
  });
  const renderings = renderingsOf(await Promise.all(displays));
  return Object.keys(luts).length > 0 ? renderings.map((rendering) => ({ ...rendering, luts })) : renderings;
}
