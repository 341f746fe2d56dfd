// An Imaris file holds the images "DataSet", "DataSet1" and so on, described in "DataSetInfo", "DataSetInfo1", ….
import { numberOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { canonicalUnit } from "../../../model/units";
import { conventionalAxes } from "../ngff/axes";
import { type Assembly, stacked } from "./assembly";
import { type Container, invalidMetadata, missingArray } from "./container";
import { imarisRenderings, nameIn } from "./imaris-display";
import { byName, numbered } from "./listing";
import { largestFirst } from "./placed-levels";
import { attributesAt, type Reading } from "./pyramids";

const IMAGE = /^DataSet(\d*)$/;
const VIEW = /^DataSet(\d*)\/ResolutionLevel 0\/(TimePoint \d+)\/(Channel \d+)(?:\/Data)?$/;

/** The levels of one channel at one time point, with no display settings. */
async function levelsOf(container: Container, number: string, time: string, channel: string): Promise<Assembly> {
  const top = `DataSet${number}`;
  const [names, image] = await Promise.all([
    numbered(container, top, "ResolutionLevel ", "", LIMITS.levels),
    attributesAt(container, `DataSetInfo${number}/Image`),
  ]);
  if (names.length === 0 || names.length > LIMITS.levels) throw invalidMetadata(top, `it has ${names.length} levels`);
  const stored = await Promise.all(
    names.map(async (name) => {
      const group = joinPath(top, name, time, channel);
      const [sizes, data] = await Promise.all([attributesAt(container, group), container.node(`${group}/Data`)]);
      if (data?.shape?.length !== 3) throw missingArray(`${group}/Data`);
      const crop = data.shape.map((padded, axis) => {
        const stated = numberOf(sizes[`ImageSize${"ZYX"[axis]}`]) ?? 0;
        return Number.isInteger(stated) && stated > 0 ? Math.min(padded, stated) : padded;
      });
      return { group, crop };
    }),
  );
  const levels = largestFirst(stored, ({ crop }) => crop);
  const starts = [2, 1, 0].map((i) => numberOf(image[`ExtMin${i}`]) ?? 0);
  const extents = starts.map(
    (start, axis) => (numberOf(image[`ExtMax${2 - axis}`]) ?? start) - start || levels[0]!.crop[axis]!,
  );
  const unit = textOf(image.Unit);
  return {
    axes: conventionalAxes(3).map((axis) => (unit ? { ...axis, unit: canonicalUnit(unit) } : axis)),
    stack: [],
    // Every level fills the same box.
    levels: levels.map(({ group, crop }) => {
      const scale = crop.map((size, axis) => extents[axis]! / size);
      const translation = scale.map((step, axis) => starts[axis]! + step / 2);
      return { scale, translation, crop, member: () => `${group}/Data` };
    }),
    renderings: [],
  };
}

async function wholeImage(reading: Reading, number: string): Promise<Assembly | undefined> {
  const { container } = reading;
  const top = `DataSet${number}/ResolutionLevel 0`;
  const times = await numbered(container, top, "TimePoint ", "", LIMITS.groupMembers);
  if (!times[0]) return undefined;
  const channels = await numbered(container, `${top}/${times[0]}`, "Channel ", "", LIMITS.channels);
  if (!channels[0]) return undefined;
  const [view, renderings] = await Promise.all([
    levelsOf(container, number, times[0], channels[0]),
    imarisRenderings(reading, number, channels),
  ]);
  const member = (level: number, time: number, channel: number) =>
    joinPath(...view.levels[level]!.member([])!.split("/", 2), times[time]!, channels[channel]!, "Data");
  return { ...stacked(view, { times: times.length, channels: channels.length, member }), renderings };
}

/** The paths of an Imaris file's images; none for any other container. */
export async function imarisImages(container: Container): Promise<string[]> {
  if (container.format !== "hdf5" || !(await container.node("DataSet/ResolutionLevel 0"))) return [];
  return ((await container.children("")) ?? []).filter((name) => IMAGE.test(name)).sort(byName);
}

/** What an Imaris file calls the image at `path`. */
export async function imarisName(container: Container, path: string): Promise<string | undefined> {
  const number = IMAGE.exec(path)?.[1];
  return number === undefined ? undefined : nameIn(await attributesAt(container, `DataSetInfo${number}/Image`));
}

/** An image, a file's only image, or one channel at one time point. Undefined if `path` is none of those. */
export async function imarisImage(reading: Reading, path: string): Promise<Assembly | undefined> {
  const { container } = reading;
  if (container.format !== "hdf5") return undefined;
  if (path === "") return (await imarisImages(container)).length === 1 ? wholeImage(reading, "") : undefined;
  const [, number, time, channel] = VIEW.exec(path) ?? IMAGE.exec(path) ?? [];
  if (number === undefined) return undefined;
  if (!time || !channel) return wholeImage(reading, number);
  const [view, renderings] = await Promise.all([
    levelsOf(container, number, time, channel),
    imarisRenderings(reading, number, [channel]),
  ]);
  return { ...view, renderings };
}
