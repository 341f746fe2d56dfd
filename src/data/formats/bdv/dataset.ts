import { cached } from "../../../base/cache";
import { LIMITS } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import type { Dataset, Root } from "../../../model/dataset";
import type { Axis } from "../../../model/image";
import { type Affine, affine, axisAligned, scaleThenShift } from "../../../model/mapping";
import { canonicalUnit } from "../../../model/units";
import { subStore } from "../../stores/sub-store";
import { type Assembly, renderingsOf, stacked } from "../conventions/assembly";
import { type Container, linkedKey } from "../conventions/container";
import { datasetOf } from "../conventions/dataset";
import { downsampled } from "../conventions/placed-array";
import type { Reading } from "../conventions/pyramids";
import { assemble } from "../conventions/recognise";
import { worldOf } from "../conventions/spaces";
import type { FileAddress, SourceOptions } from "../format";
import { openN5 } from "../n5/container";
import { conventionalAxes } from "../ngff/axes";
import { layoutOf, storageOf } from "./layout";
import { parseSpimData, type Setup, type SpimData } from "./xml";

const LOADERS = ["bdv.hdf5", "bdv.n5", "bdv.multimg.zarr"];
const PLACE_KINDS = ["tile", "angle"];

function dataNotFound(name: string, path: string): ProblemError {
  const message = `${name} keeps its pixels in ${path}, which was not found. Put them side by side, and open their folder or both together.`;
  return new ProblemError("linked_file_not_found", path, message);
}

async function openPixels(
  { store, key, name }: FileAddress,
  { format, path, zarrGroups }: SpimData,
  options: SourceOptions,
): Promise<Container> {
  if (!LOADERS.includes(format)) {
    const message = `${name} loads its pixels as "${format}", which is not supported. In Fiji, save it again as XML with HDF5, N5 or OME-Zarr.`;
    throw new ProblemError("bdv_unsupported", name, message);
  }
  const linked = linkedKey(key, path, name);
  if (key === "") throw dataNotFound(name, linked);
  if (format === "bdv.n5") return openN5(subStore(store, linked), options);
  if (format === "bdv.multimg.zarr")
    return (await import("./zarr-views")).openZarrViews(subStore(store, linked), zarrGroups, options);
  const file = await (await import("../hdf5/container")).openHdf5({ store, key: linked, name: linked }, options.signal);
  if (!file) throw dataNotFound(name, linked);
  return file;
}

/** What tells a setup from others at the same place: its channel and illumination, or else itself. */
function channelOf({ attributes, id }: Setup): string {
  const ids = ["channel", "illumination"].map((kind) => attributes.get(kind)?.id);
  return ["channel", "illumination", ...PLACE_KINDS].some((kind) => attributes.has(kind)) ? String(ids) : `setup ${id}`;
}

function channelName(setup: Setup, all: Setup[]): string {
  const [channel, light] = [setup.attributes.get("channel"), setup.attributes.get("illumination")];
  // A setup's name is its channel's only if it has the channel to itself.
  const alone = !all.some((other) => other !== setup && channelOf(other) === channelOf(setup));
  if (alone && setup.name && !/^\d+$/.test(setup.name) && (!channel || /^\d+$/.test(channel.name))) return setup.name;
  const name = !channel ? `Setup ${setup.id}` : /^\d+$/.test(channel.name) ? `Channel ${channel.name}` : channel.name;
  return all.some(({ attributes }) => attributes.get("illumination")?.id !== light?.id)
    ? `${name}, illumination ${light?.name}`
    : name;
}

function placeName({ attributes, name, id }: Setup): string {
  const parts = PLACE_KINDS.flatMap((kind) => (attributes.has(kind) ? `${kind} ${attributes.get(kind)!.name}` : []));
  return parts.join(", ") || name || `setup ${id}`;
}

/** Passes `count` axes in front of space through unchanged. */
const behind = (count: number, { matrix }: Affine) =>
  affine([
    ...Array.from({ length: count }, (_, row) =>
      Array.from({ length: count + 4 }, (_, column) => Number(row === column)),
    ),
    ...matrix.map((row) => [...Array<number>(count).fill(0), ...row]),
  ]);

/** Undefined if there is no such file. */
export async function openBdv(
  address: FileAddress,
  options: SourceOptions,
  translated: (container: Container) => Promise<Container>,
): Promise<Dataset | undefined> {
  const { signal, report = () => {} } = options;
  const bytes = await address.store.get(address.key, { signal, maxBytes: LIMITS.metadataBytes });
  if (!bytes) return undefined;
  const spim = await parseSpimData(decodeText(bytes), address.name);
  const container = await translated(await openPixels(address, spim, options));
  const reading: Reading = { container, report, axisOrder: "x-first" };
  const layout = layoutOf(reading);
  const { times } = spim;
  const firstTime = ({ id }: Setup) => times.find((time) => !spim.isMissing(id, time));
  const setups = spim.setups.filter((setup) => firstTime(setup) !== undefined);
  if (setups.length === 0)
    throw new ProblemError("bdv_invalid", address.name, `${address.name} lists every view as missing.`);

  const placeAt = ({ id, voxelSize }: Setup, time: number) =>
    spim.registration(id, time) ??
    scaleThenShift(voxelSize.length === 3 ? voxelSize.toReversed() : [1, 1, 1], [0, 0, 0]);
  const viewOf = cached(async (setup: Setup) => {
    const group = layout.group(setup.id, firstTime(setup)!);
    const view = await layout.view(group);
    if (view?.axes.length !== 3) throw dataNotFound(address.name, `${spim.path}/${group}`);
    return view;
  });

  // One setup stands for how all of its channel are stored, so that a thousand tiles open with a few requests.
  const channels = new Map<string, Setup>();
  for (const setup of setups) if (!channels.has(channelOf(setup))) channels.set(channelOf(setup), setup);
  if (channels.size > LIMITS.channels)
    throw new ProblemError(
      "limit_exceeded",
      address.name,
      `${address.name} has more than ${LIMITS.channels} channels.`,
    );
  const keys = [...channels.keys()];
  const storages = await Promise.all(
    [...channels.values()].map(async (setup) => storageOf(container, await viewOf(setup))),
  );
  const names = [...channels.values()].map((setup) => channelName(setup, setups));
  const indexOf = (setup: Setup) => keys.indexOf(channelOf(setup));

  const alike = new Map<string, Setup[]>();
  for (const setup of setups) {
    const place = PLACE_KINDS.map((kind) => setup.attributes.get(kind)?.id);
    const key = JSON.stringify([
      setup.size,
      place,
      storages[indexOf(setup)],
      times.map((time) => placeAt(setup, time).matrix),
    ]);
    alike.set(key, [...(alike.get(key) ?? []), setup]);
  }
  const groups = new Map([...alike.values()].map((group) => [`setup${group[0]!.id}`, group]));
  const keepChannel = [...groups.values()].some((group) => group.length > 1);
  const moves = setups.some((setup) =>
    times.some((time) => String(placeAt(setup, time).matrix) !== String(placeAt(setup, times[0]!).matrix)),
  );
  const stated = setups[0]!.unit;
  const worldAxes = conventionalAxes(3).map(
    (axis): Axis => (stated && !/^(pixels?|px)$/i.test(stated) ? { ...axis, unit: canonicalUnit(stated) } : axis),
  );

  /** In pixels, unless `upright` places it. The registration includes the voxel size, so the container's is dropped. */
  async function imageOf(group: Setup[], upright?: { scale: number[]; translation: number[] }): Promise<Assembly> {
    const view = await viewOf(group[0]!);
    const base = {
      axes: upright ? worldAxes : conventionalAxes(3),
      scale: [1, 1, 1],
      translation: [0, 0, 0],
      ...upright,
    };
    const pixel = container.format === "hdf5" ? [1, 1, 1] : view.levels[0]!.scale;
    const levels = view.levels.map((level) => ({
      ...level,
      ...downsampled(
        base,
        level.scale.map((step, axis) => step / pixel[axis]!),
      ),
    }));
    const member = (level: number, time: number, channel: number) => {
      const { id } = group[channel]!;
      return spim.isMissing(id, times[time]!) ? undefined : layout.member(layout.group(id, times[time]!), view, level);
    };
    return {
      ...stacked(
        { ...view, axes: base.axes, levels, toWorld: undefined, axisOrder: undefined, assumptions: undefined },
        { times: times.length, channels: group.length, keepChannel, member },
      ),
      renderings: renderingsOf(
        group.map((setup, i) => ({ ...(i === 0 && view.renderings[0]?.channels[0]), label: names[indexOf(setup)]! })),
      ),
    };
  }

  const upright = groups.size === 1 && !moves ? axisAligned(placeAt(setups[0]!, times[0]!)) : undefined;
  const assembled = cached(async (path: string) => {
    if (path === "") return upright && imageOf(setups, upright);
    return groups.has(path) ? imageOf(groups.get(path)!) : assemble(reading, path);
  });
  const front: Axis[] = [
    ...(times.length > 1 ? [{ name: "t", type: "time" }] : []),
    ...(keepChannel ? [{ name: "c", type: "channel" }] : []),
  ];
  const spaceAt = (index: number) =>
    worldOf(
      [...front, ...worldAxes],
      [...groups].map(([path, [setup]]) => ({
        path,
        axes: [...front, ...conventionalAxes(3)],
        toWorld: behind(front.length, placeAt(setup!, times[index] ?? times[0]!)),
      })),
    );
  const byImage = <T>(value: (group: Setup[]) => T) =>
    Object.fromEntries([...groups].map(([path, group]) => [path, value(group)]));
  const collection = (): Root => ({
    kind: "collection",
    well: { fields: [...groups.keys()].map((name) => ({ name })) },
    names: byImage(([setup]) => placeName(setup!)),
    space: spaceAt(0),
    ...(moves && { spaceAt }),
    channels: { names, byImage: byImage((group) => group.map(indexOf)) },
  });
  const { dataset: path = "" } = options;
  const { tree: _, ...dataset } = await datasetOf(
    reading,
    assembled,
    address.name,
    path,
    upright || path ? undefined : collection(),
  );
  return dataset;
}
