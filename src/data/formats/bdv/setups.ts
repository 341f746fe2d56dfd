// A BigDataViewer container without its XML: each setup is an image over time.
import { LIMITS } from "../../../base/limits";
import { joinPath } from "../../../base/path";
import { warning } from "../../../base/problem";
import { type Assembly, stacked } from "../conventions/assembly";
import type { Container } from "../conventions/container";
import { numbered } from "../conventions/listing";
import { attributesAt, type Reading, SETUP } from "../conventions/pyramids";
import { layoutOf, storageOf } from "./layout";

/** Setups compared before a container is shown as the channels of one image. */
const MOST_CHANNELS = 64;

/** The setups at the top of a BigDataViewer HDF5 file; none for any other container. */
export async function hdf5Setups(container: Container): Promise<string[]> {
  if (container.format !== "hdf5") return [];
  const names = await numbered(container, "", "s", "", LIMITS.groupMembers);
  return names[0] && (await container.node(`${names[0]}/resolutions`)) ? names : [];
}

/** The paths of the setups in the group at `path`, or that path if the group is a setup itself. */
async function setupsAt(container: Container, path: string): Promise<string[]> {
  if (container.format === "hdf5") {
    if (!/^(s\d+)?$/.test(path)) return [];
    return (await hdf5Setups(container)).filter((name) => path === "" || name === path);
  }
  // A setup that was opened as a folder of its own has lost its name.
  if (SETUP.test(path) || (await attributesAt(container, path)).dataType) return [path];
  return (await numbered(container, path, "setup", "", LIMITS.groupMembers)).map((name) => joinPath(path, name));
}

async function timesOf(container: Container, setup: string): Promise<string[]> {
  if (container.format === "hdf5") return numbered(container, "", "t", "", LIMITS.groupMembers);
  const from = (first: number) => numbered(container, setup, "timepoint", "s0", LIMITS.groupMembers, first);
  const times = await from(0);
  // Microscopes that count from 1 pass their numbers on.
  return times.length > 0 ? times : from(1);
}

/** One setup, or several as channels. Undefined if `path` is not BigDataViewer's, or its setups are unlike. */
export async function bdvImage(reading: Reading, path: string): Promise<Assembly | undefined> {
  const { container } = reading;
  const setups = await setupsAt(container, path);
  if (setups[0] === undefined || setups.length > MOST_CHANNELS) return undefined;
  const times = await timesOf(container, setups[0]);
  if (times.length === 0) return undefined;
  const layout = layoutOf(reading);
  const groupOf = (setup: number, time: number) =>
    container.format === "hdf5" ? joinPath(times[time]!, setups[setup]!) : joinPath(setups[setup]!, times[time]!);
  const views = await Promise.all(setups.map((_, setup) => layout.view(groupOf(setup, 0))));
  const storages = await Promise.all(views.map((view) => view && storageOf(container, view)));
  const [first] = views;
  if (!first || new Set(storages).size > 1) return undefined;
  const member = (level: number, time: number, setup: number) => layout.member(groupOf(setup, time), first, level);
  const image = stacked(first, { times: times.length, channels: setups.length, member });
  if (setups.length === 1) return image;
  const message = `The ${setups.length} setups are shown as channels. If they are tiles or angles, open their XML, which places them.`;
  return { ...image, assumptions: [...(image.assumptions ?? []), warning("setups_as_channels", "", message)] };
}
