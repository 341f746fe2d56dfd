// What makes a valid store slow, or unusable, in a browser.

import { isWebPage } from "../../base/bytes";
import { formatBytes } from "../../base/limits";
import { byteWidth } from "../../model/dtype";
import { product } from "../../model/image";
import type { HttpOptions } from "../stores/http-options";
import { request } from "../stores/http-request";
import { HttpStore } from "../stores/http-store";
import type { Store } from "../stores/store";
import type { Pyramid } from "./rules/description";
import type { Level } from "./walk/level";
import type { Walk } from "./walk/walk";

const LARGE_CHUNK_BYTES = 16 * 2 ** 20;
/** Pixels of a plane in one chunk, and chunks in that plane. */
const SMALL_CHUNK = { pixels: 64 * 64, count: 64 };
const LARGE_COARSEST_SIDE = 2048;
const MANY_FIELDS = 200;

export function adviseOnPyramid(walk: Walk, path: string, { axes }: Pyramid, levels: Level[]): void {
  const arrays = levels.flatMap(({ array }) => array.readable ?? []);
  const plane = axes?.flatMap(({ type }, axis) => (type === "space" ? [axis] : [])).slice(-2) ?? [];
  const [finest] = arrays;
  if (!finest || arrays.length < levels.length || plane.length < 2) return;
  const inPlane = (shape: number[]) => plane.map((axis) => shape[axis]!);

  const bytes = Math.max(...arrays.map(({ chunkShape, dtype }) => product(chunkShape) * byteWidth(dtype)));
  if (bytes > LARGE_CHUNK_BYTES) {
    const message = `Chunks hold up to ${formatBytes(bytes)}, and a viewer must fetch a whole one to show any of it. Aim for about 1 MB, such as 512 × 512 or 1024 × 1024 pixels of one plane.`;
    walk.advise("chunks_too_large", path, message);
  }
  const [size, chunk] = [inPlane(finest.shape), inPlane(finest.chunkShape)];
  const count = product(size.map((length, axis) => Math.ceil(length / chunk[axis]!)));
  // Small cubes are the usual way to store a volume.
  if (
    product(finest.chunkShape) <= SMALL_CHUNK.pixels * 4 &&
    product(chunk) <= SMALL_CHUNK.pixels &&
    count > SMALL_CHUNK.count
  ) {
    const message = `Chunks of ${chunk.join(" × ")} pixels make one plane take ${count.toLocaleString("en")} requests. Aim for 256 × 256 to 1024 × 1024.`;
    walk.advise("chunks_too_small", path, message);
  }
  const coarsest = inPlane(arrays.at(-1)!.shape);
  if (Math.max(...coarsest) > LARGE_COARSEST_SIDE) {
    const more = Math.ceil(Math.log2(Math.max(...coarsest) / 1024));
    const message = `The coarsest level is ${coarsest.join(" × ")} pixels, all of which must load to show the whole image. Add ${more} more levels, each half the size.`;
    walk.advise("too_few_levels", path, message);
  }
}

export function adviseOnMissingOverview(walk: Walk, fields: number): void {
  if (fields <= MANY_FIELDS) return;
  const message = `The plate has about ${fields.toLocaleString("en")} fields and no overview, so showing it whole takes requests for each. Run "zarrscope index" on it.`;
  walk.advise("overview_missing", "", message);
}

/** Asks for the first byte of `key` as a page on another site would. */
export async function adviseOnServer(walk: Walk, store: Store, key: string, http: HttpOptions): Promise<void> {
  if (!/^https?:/.test(store.location)) return;
  // A page cannot pose as another; that it could read the store is all it can know.
  const inPage = typeof location !== "undefined";
  const headers = async (url: URL) => {
    const sent = new Headers(await http.headers?.(url));
    if (!inPage) sent.set("origin", "https://viewer.example");
    return sent;
  };
  const { signal } = walk.options;
  const url = store instanceof HttpStore ? store.urlOf(key) : store.location;
  const answer = await request(url, { ...http, headers }, { signal, optional: true, range: "bytes=0-0" }).catch(() =>
    signal?.throwIfAborted(),
  );
  if (!answer) return;
  if (!inPage && !answer.headers.has("access-control-allow-origin")) {
    const message = `The server does not let pages on other sites read the store (CORS). Have it send the header "Access-Control-Allow-Origin: *".`;
    walk.advise("server_no_cors", "", message);
  }
  if (answer.status === 200 && !isWebPage(answer.body)) {
    const message =
      "The server ignores Range requests, so shards and zips have to be fetched whole. Turn on byte ranges.";
    walk.advise("server_no_ranges", "", message);
  }
}
