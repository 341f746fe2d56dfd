import { booleanOf, defined, type JsonObject, numberOf, textOf } from "../../model/json";
import { LIMITS } from "../../model/limits";
import { joinPath } from "../../model/path";
import { canonicalUnit } from "../../model/units";
import { conventionalAxes } from "../ngff/axes";
import { pairOf } from "../ngff/omero";
import { type Assembly, colorFrom, type Display, renderingsOf, stacked } from "./assembly";
import { type Container, invalidMetadata, missingArray } from "./container";
import { numbered } from "./listing";
import { attributesAt } from "./pyramids";

export const IMARIS_VIEW = /^DataSet\/ResolutionLevel 0\/(TimePoint \d+)\/Channel (\d+)(?:\/Data)?$/;

const numbersIn = (text: unknown) =>
  (textOf(text) ?? "")
    .trim()
    .split(/\s+/)
    .flatMap((part) => numberOf(part) ?? []);

function displayOf(info: JsonObject): Display {
  const [color, range, gamma] = [numbersIn(info.Color), numbersIn(info.ColorRange), numberOf(info.GammaCorrection)];
  const name = textOf(info.Name);
  return defined({
    label: name && !name.includes("not specified") ? name : undefined,
    color: color.length === 3 ? colorFrom(color.map((part) => part * 255)) : undefined,
    window: pairOf(range[0], range[1]),
    visible: booleanOf(info.Visible),
    // Imaris brightens as gamma grows.
    ...(gamma && gamma > 0 && gamma !== 1 && { family: "polynomial" as const, coefficient: 1 / gamma }),
  });
}

/** One channel at one time point. */
export async function imarisView(container: Container, time: string, channel: string): Promise<Assembly> {
  const [names, image, info] = await Promise.all([
    numbered(container, "DataSet", "ResolutionLevel ", "", LIMITS.levels),
    attributesAt(container, "DataSetInfo/Image"),
    attributesAt(container, `DataSetInfo/Channel ${channel}`),
  ]);
  if (names.length === 0 || names.length > LIMITS.levels)
    throw invalidMetadata("DataSet", `it has ${names.length} levels`);
  const groups = names.map((name) => joinPath("DataSet", name, time, `Channel ${channel}`));
  const crops = await Promise.all(
    groups.map(async (group) => {
      const [sizes, data] = await Promise.all([attributesAt(container, group), container.node(`${group}/Data`)]);
      if (data?.shape?.length !== 3) throw missingArray(`${group}/Data`);
      return data.shape.map((stored, axis) => {
        const stated = numberOf(sizes[`ImageSize${"ZYX"[axis]}`]) ?? 0;
        return Number.isInteger(stated) && stated > 0 ? Math.min(stored, stated) : stored;
      });
    }),
  );
  const starts = [2, 1, 0].map((i) => numberOf(image[`ExtMin${i}`]) ?? 0);
  const extents = starts.map(
    (start, axis) => (numberOf(image[`ExtMax${2 - axis}`]) ?? start) - start || crops[0]![axis]!,
  );
  const unit = textOf(image.Unit);
  return {
    axes: conventionalAxes(3).map((axis) => (unit ? { ...axis, unit: canonicalUnit(unit) } : axis)),
    stack: [],
    // Every level fills the same box.
    levels: crops.map((crop, level) => {
      const scale = crop.map((size, axis) => extents[axis]! / size);
      const translation = scale.map((step, axis) => starts[axis]! + step / 2);
      return { scale, translation, crop, member: () => `${groups[level]}/Data` };
    }),
    renderings: renderingsOf([displayOf(info)]),
  };
}

/** Undefined if the container is not an Imaris file. */
export async function imarisImage(container: Container): Promise<Assembly | undefined> {
  const top = "DataSet/ResolutionLevel 0";
  if (!(await container.node(top))) return undefined;
  const times = await numbered(container, top, "TimePoint ", "", LIMITS.groupMembers);
  const channels = times[0] ? await numbered(container, `${top}/${times[0]}`, "Channel ", "", LIMITS.channels) : [];
  if (!channels[0]) return undefined;
  const [view, infos] = await Promise.all([
    imarisView(container, times[0]!, channels[0].slice("Channel ".length)),
    Promise.all(channels.map((name) => attributesAt(container, `DataSetInfo/${name}`))),
  ]);
  const member = (level: number, time: number, channel: number) =>
    joinPath(...view.levels[level]!.member([])!.split("/", 2), times[time]!, channels[channel]!, "Data");
  return {
    ...stacked(view, { times: times.length, channels: channels.length, member }),
    renderings: renderingsOf(infos.map(displayOf)),
  };
}
