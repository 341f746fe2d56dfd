import { forEachLimited } from "../../../base/concurrency";
import { joinPath } from "../../../base/path";
import { isCancellation, type Problem } from "../../../base/problem";
import { openSource } from "../../formats/open";
import type { Store } from "../../stores/store";

const MOST_IMAGES = 256;
const IMAGES_AT_ONCE = 6;

/** What the viewer assumes to show a source that is not OME-Zarr. Nothing if it cannot show it. */
export async function assumptionsAbout(store: Store, signal?: AbortSignal): Promise<Problem[]> {
  const unlessCancelled = (error: unknown) => (isCancellation(error) ? Promise.reject(error) : undefined);
  const dataset = await openSource(store, { signal }).catch(unlessCancelled);
  if (!dataset || dataset.root.kind === "plate" || dataset.root.kind === "screen") return [];
  const { root, moved } = dataset;
  const paths = root.kind === "image" ? [""] : root.well.fields.slice(0, MOST_IMAGES).map(({ name }) => name);
  const found: Problem[][] = [];
  await forEachLimited(paths, IMAGES_AT_ONCE, async (path, i) => {
    const image = await dataset.image(path, signal).catch(unlessCancelled);
    found[i] = (image?.assumptions ?? []).map(({ alternative: _, ...problem }) => ({
      ...problem,
      path: joinPath(moved?.path ?? "", path),
    }));
  });
  return found.flat();
}
