// Where BigDataViewer keeps each setup's pyramid at each time point, in HDF5 and in N5.
import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import type { Assembly } from "../conventions/assembly";
import { type Container, invalidMetadata } from "../conventions/container";
import { downsampled } from "../conventions/placed-array";
import { largestFirst } from "../conventions/placed-levels";
import { attributesAt, pyramid, type Reading } from "../conventions/pyramids";
import { readWhole } from "../conventions/read-whole";
import { conventionalAxes } from "../ngff/axes";

export const BDV_HDF5_VIEW = /^(t\d{5,})\/(s\d{2,})(?:\/0\/cells)?$/;

export interface Layout {
  /** The path of one setup at one time point. */
  group(setup: number, time: number): string;
  /** The pyramid there, in z, y, x. */
  view(group: string): Promise<Assembly | undefined>;
  /** The array in `group` that has the place of one level in another view. */
  member(group: string, like: Assembly, level: number): string;
}

/** Each level's factors, x first. */
async function readResolutions(container: Container, path: string): Promise<number[][]> {
  const array = await container.array(path);
  const [levels = 0, columns] = array.info.shape;
  if (array.info.shape.length !== 2 || columns !== 3 || levels < 1 || levels > LIMITS.levels) {
    throw invalidMetadata(path, "it must list three factors for each level");
  }
  const values = await readWhole(container, path, array);
  return Array.from({ length: levels }, (_, level) => [0, 1, 2].map((axis) => Number(values[3 * level + axis])));
}

export async function hdf5View(container: Container, time: string, setup: string): Promise<Assembly> {
  const [factors, { dataType }] = await Promise.all([
    readResolutions(container, `${setup}/resolutions`),
    attributesAt(container, setup),
  ]);
  const levels = factors.map((own, level) => ({
    ...downsampled({ scale: [1, 1, 1], translation: [0, 0, 0] }, own.toReversed()),
    member: () => `${time}/${setup}/${level}/cells`,
  }));
  return {
    axes: conventionalAxes(3),
    stack: [],
    levels: largestFirst(levels, ({ scale }) => scale.map((factor) => 1 / factor)),
    renderings: [],
    unsigned: dataType === undefined || dataType === "uint16",
  };
}

/** The last `depth` names in the path of a level. */
const levelName = (view: Assembly, level: number, depth: number) =>
  joinPath(...(view.levels[level]?.member([]) ?? "").split("/").slice(-depth));

export function layoutOf(reading: Reading): Layout {
  const { container } = reading;
  if (container.format === "hdf5") {
    return {
      group: (setup, time) => `t${String(time).padStart(5, "0")}/s${String(setup).padStart(2, "0")}`,
      view(group) {
        const [time = "", setup = ""] = group.split("/");
        return hdf5View(container, time, setup);
      },
      member: (group, like, level) => joinPath(group, levelName(like, level, 2)),
    };
  }
  return {
    group: (setup, time) => `setup${setup}/timepoint${time}`,
    view: (group) => pyramid({ ...reading, axes: [..."zyx"], report: () => {} }, group),
    member: (group, like, level) => joinPath(group, levelName(like, level, 1)),
  };
}

/** Equal for views whose levels lie, and are stored, alike. */
export async function storageOf(container: Container, view: Assembly): Promise<string> {
  const { info } = await container.array(view.levels[0]!.member([])!);
  return JSON.stringify([view.levels.map(({ scale }) => scale), view.unsigned, info.encoding, info.shape]);
}
