import { LoadCache } from "../../../base/cache";
import { objectOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { readBox } from "../../../model/block";
import type { Chunk } from "../../../model/image";
import type { PlateThumbnail } from "../../../model/screen";
import { readChunk } from "../../formats/read-chunk";
import { StoredDocuments } from "../../formats/zarr/documents";
import type { Store } from "../../stores/store";
import { readRecordedPlates } from "./contents";
import { LEVELS, slotSize } from "./slots";
import type { Thumbnail } from "./thumbnail";

const CACHED_BYTES = 256 * 2 ** 20;

/** Undefined for a thumbnail that has to be made anew. */
export type EarlierThumbnails = (
  stamp: string,
  acquisition: number | undefined,
  planes: number[][],
) => Promise<Thumbnail[] | undefined>;

/** The thumbnails in the overview that is about to be replaced. Copying one is quicker than making it. */
export async function openEarlierThumbnails(store: Store): Promise<EarlierThumbnails> {
  const earlier = await new StoredDocuments(store)
    .read("zarr.json")
    .then((root) => readRecordedPlates(store, objectOf(root?.attributes)))
    .catch(() => undefined);
  if (!earlier) return async () => undefined;
  const { reader, plates } = earlier;
  const byStamp = new Map([...plates.values()].map(({ stamp, thumbnails }) => [stamp, thumbnails]));
  byStamp.delete("");
  const chunks = new LoadCache<Chunk>({ bytes: CACHED_BYTES, sizeOf: ({ data }) => data.byteLength });

  function readLevel({ mosaic, rect }: PlateThumbnail, plane: number[], level: number) {
    const array = mosaic.arrays[level]!;
    const path = joinPath(mosaic.path, String(level));
    const [width, height] = slotSize(level);
    const top = rect.y0 >> level;
    const left = rect.x0 >> level;
    return readBox(array, [...plane, top, left], [...plane.map((i) => i + 1), top + height, left + width], (coords) =>
      chunks.get(`${path} ${coords}`, () => readChunk(reader, path, array, coords)),
    );
  }

  return async (stamp, acquisition, planes) => {
    const found = byStamp.get(stamp)?.find((own) => own.acquisition === acquisition);
    if (found?.mosaic.arrays.length !== LEVELS) return undefined;
    const read = (plane: number[]) =>
      Promise.all(found.mosaic.arrays.map((_, level) => readLevel(found, plane, level)));
    return Promise.all(planes.map(read)).catch(() => undefined);
  };
}
