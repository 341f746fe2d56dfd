// Where BigDataViewer keeps each setup's pyramid at each time point, in HDF5 and in N5.

import { damagedChunk } from "../../codecs/damaged";
import { decodeChunk } from "../../codecs/decode";
import { absentChunk, readBox } from "../../model/block";
import { LIMITS } from "../../model/limits";
import { joinPath } from "../../model/path";
import { type Assembly, stacked } from "../container/assembly";
import { type Container, invalidMetadata } from "../container/container";
import { numbered } from "../container/listing";
import { downsampled } from "../container/placement";
import { attributesAt, pyramid, type Reading } from "../container/pyramids";
import { conventionalAxes } from "../ngff/axes";

export const BDV_HDF5_VIEW = /^(t\d{5,})\/(s\d{2,})(?:\/0\/cells)?$/;

/** Setups compared before a container without its XML is shown as the channels of one image. */
const MOST_CHANNELS = 64;

export interface Layout {
  /** The pyramid of one setup at one time point. */
  view(setup: number, time: number): Promise<Assembly | undefined>;
  member(setup: number, time: number, level: number): string;
}

/** Each level's factors, x first. */
async function readResolutions(container: Container, path: string): Promise<number[][]> {
  const { info, chunk } = await container.array(path);
  const [levels = 0, columns] = info.shape;
  if (info.shape.length !== 2 || columns !== 3 || levels < 1 || levels > LIMITS.levels) {
    throw invalidMetadata(path, "it must list three factors for each level");
  }
  const values = await readBox(info, [0, 0], info.shape, async (coords) => {
    const bytes = await chunk(coords);
    if (!bytes) return absentChunk(info);
    return decodeChunk(bytes, info.encoding).catch((error) =>
      Promise.reject(damagedChunk(container.chunkName(path, coords), error)),
    );
  });
  return Array.from({ length: levels }, (_, level) => [0, 1, 2].map((axis) => Number(values[3 * level + axis])));
}

const inPixels = () => ({ axes: conventionalAxes(3), scale: [1, 1, 1], translation: [0, 0, 0] });

export async function hdf5View(container: Container, time: string, setup: string): Promise<Assembly> {
  const [factors, { dataType }] = await Promise.all([
    readResolutions(container, `${setup}/resolutions`),
    attributesAt(container, setup),
  ]);
  return {
    axes: conventionalAxes(3),
    stack: [],
    levels: factors.map((own, level) => ({
      ...downsampled(inPixels(), own),
      member: () => `${time}/${setup}/${level}/cells`,
    })),
    renderings: [],
    unsigned: dataType === undefined || dataType === "uint16",
  };
}

export function layoutOf(reading: Reading, path: string): Layout {
  const { container } = reading;
  if (container.format === "hdf5") {
    const names = (setup: number, time: number) =>
      [`t${String(time).padStart(5, "0")}`, `s${String(setup).padStart(2, "0")}`] as const;
    return {
      view: (setup, time) => hdf5View(container, ...names(setup, time)),
      member: (setup, time, level) => joinPath(...names(setup, time), `${level}/cells`),
    };
  }
  const group = (setup: number, time: number) => joinPath(path, `setup${setup}/timepoint${time}`);
  return {
    view: (setup, time) => pyramid(reading, group(setup, time)),
    member: (setup, time, level) => `${group(setup, time)}/s${level}`,
  };
}

/** Equal for views whose levels lie, and are stored, alike. */
export async function storageOf(container: Container, view: Assembly): Promise<string> {
  const { info } = await container.array(view.levels[0]!.member([])!);
  return JSON.stringify([view.levels.map(({ scale }) => scale), view.unsigned, info.encoding, info.shape]);
}

/** A container without its XML, with setups as channels. Undefined if it is not BigDataViewer's, or they are unlike. */
export async function bdvImage(reading: Reading, path: string): Promise<Assembly | undefined> {
  const { container } = reading;
  const ids = async (at: string, prefix: string, proof: string) =>
    (await numbered(container, at, prefix, proof, LIMITS.groupMembers)).map((name) =>
      Number(name.slice(prefix.length)),
    );
  const isHdf5 = container.format === "hdf5";
  const [, above, only] = /^(.*?)\/?setup(\d+)$/.exec(path) ?? [];
  if (isHdf5 && path !== "") return undefined;
  const setups = only ? [Number(only)] : await ids(path, isHdf5 ? "s" : "setup", "");
  if (setups.length === 0 || setups.length > MOST_CHANNELS) return undefined;
  if (isHdf5 && !(await container.node(`s${String(setups[0]).padStart(2, "0")}/resolutions`))) return undefined;
  const times = await (isHdf5
    ? ids("", "t", "")
    : ids(joinPath(above ?? path, `setup${setups[0]}`), "timepoint", "s0"));
  if (times.length === 0) return undefined;
  const layout = layoutOf(reading, above ?? path);
  const views = await Promise.all(setups.map((setup) => layout.view(setup, times[0]!)));
  const storages = await Promise.all(views.map((view) => view && storageOf(container, view)));
  if (!views[0] || new Set(storages).size > 1) return undefined;
  const member = (level: number, time: number, channel: number) => layout.member(setups[channel]!, times[time]!, level);
  return stacked(views[0], { times: times.length, channels: setups.length, member });
}
