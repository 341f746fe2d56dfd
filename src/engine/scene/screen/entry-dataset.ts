// An entry of a screen as a dataset whose paths are the screen's, so that any kind of scene can show it as it is.
import type { ByteStore } from "../../../base/byte-store";
import { joinPath, pathWithin } from "../../../base/path";
import { channelName } from "../../../model/channel-names";
import type { CollectionInfo, Dataset, Overview, Reader, Root } from "../../../model/dataset";
import type { ImageInfo } from "../../../model/image";
import type { PlateInfo } from "../../../model/plate";
import type { Space } from "../../../model/space";

const inside = (name: string, path: string) => pathWithin(name, path) ?? path;

function keysUnder<Value>(name: string, map: Map<string, Value>): Map<string, Value> {
  return new Map([...map].map(([path, value]) => [joinPath(name, path), value]));
}

function plateUnder(name: string, plate: PlateInfo): PlateInfo {
  return { ...plate, wells: plate.wells.map((well) => ({ ...well, path: joinPath(name, well.path) })) };
}

function spaceUnder(name: string, space: Space): Space {
  return { ...space, images: space.images.map((image) => ({ ...image, path: joinPath(name, image.path) })) };
}

function readerUnder(name: string, reader: Reader): Reader {
  return {
    well: (path, signal) => reader.well(inside(name, path), signal),
    image: (path, signal) => reader.image(inside(name, path), signal),
    array: (path, signal) => reader.array(inside(name, path), signal),
    chunk: (path, ...chunk) => reader.chunk(inside(name, path), ...chunk),
    chunkPath: (path, ...chunk) => joinPath(name, reader.chunkPath(inside(name, path), ...chunk)),
  };
}

/** The root's own documents are found without the name too, which is how a reader tells the store's version. */
function storeUnder(name: string, store: ByteStore): ByteStore {
  return {
    location: store.location,
    get: (key, options) => store.get(inside(name, key), options),
    getRange: (key, ...range) => store.getRange(inside(name, key), ...range),
    getSuffix: (key, ...suffix) => store.getSuffix(inside(name, key), ...suffix),
  };
}

function overviewUnder(name: string, overview: Overview): Overview {
  const under = (path: string) => joinPath(name, path);
  return {
    ...overview,
    copy: readerUnder(name, overview.copy),
    footprints: keysUnder(name, overview.footprints),
    survey: overview.survey.map(under),
    mosaics: overview.mosaics.map((mosaic) => ({ ...mosaic, uncovered: new Set([...mosaic.uncovered].map(under)) })),
    plate: plateUnder(name, overview.plate),
  };
}

function rootUnder(name: string, root: Root): Root {
  if (root.kind === "plate") return { ...root, plate: plateUnder(name, root.plate) };
  if (root.kind !== "collection") return root;
  const { channels: _, space, spaceAt, labels, ...rest } = root;
  return {
    ...rest,
    ...(space && { space: spaceUnder(name, space) }),
    ...(spaceAt && { spaceAt: (time: number) => spaceUnder(name, spaceAt(time)) }),
    ...(labels && { labels: labels.map((path) => joinPath(name, path)) }),
  };
}

/** A screen matches channels by name, so what a collection says of an image's channels goes into their labels. */
function withChannelNames(image: ImageInfo, path: string, channels: CollectionInfo["channels"]): ImageInfo {
  const labels = channels?.byImage[path]?.map((channel) => channels.names[channel] ?? "");
  if (!labels) return image;
  const [rendering = { channels: {} }] = image.renderings as Partial<ImageInfo["renderings"]>;
  const stated: ImageInfo["renderings"][number]["channels"] = rendering.channels;
  const named = labels.map((label, own) => ({ ...stated[own], label: channelName(label) ? label : `View ${label}` }));
  return { ...image, renderings: [{ ...rendering, channels: { ...named } }] };
}

/** Reads go through `screen`, so that their faults name the entry. */
export function entryDataset(screen: Dataset, name: string, own: Dataset): Dataset {
  const channels = own.root.kind === "collection" ? own.root.channels : undefined;
  const { storedTables } = own;
  return {
    name,
    root: rootUnder(name, own.root),
    well: (path, signal) => screen.well(path, signal),
    image: async (path, signal) => withChannelNames(await screen.image(path, signal), inside(name, path), channels),
    array: (path, signal) => screen.array(path, signal),
    chunk: (...chunk) => screen.chunk(...chunk),
    chunkPath: (...chunk) => screen.chunkPath(...chunk),
    isOutdated: async (...array) => (await screen.isOutdated?.(...array)) ?? false,
    labels: (path) => screen.labels(path),
    ancestors: async () => [],
    stagePositions: async () => keysUnder(name, await own.stagePositions()),
    async overview(url) {
      const overview = await own.overview(url);
      return overview && overviewUnder(name, overview);
    },
    ...(own.space && { space: async (path = name) => spaceUnder(name, await own.space!(inside(name, path))) }),
    ...(own.storedLabels && screen.storedLabels && { storedLabels: screen.storedLabels }),
    ...(storedTables && {
      storedTables: {
        store: storeUnder(name, storedTables.store),
        hasGroup: (path) => storedTables.hasGroup(inside(name, path)),
        isTable: (path) => storedTables.isTable(inside(name, path)),
        listedIn: (path) => storedTables.listedIn(inside(name, path)),
      },
    }),
  };
}
