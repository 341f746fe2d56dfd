import type { RangeQuery, Readable } from "zarrita";
import { isCancellation, messageOf, ProblemError } from "../../base/problem";
import { checkKey, type ReadOptions, type Store } from "./store";

/** Adapts a store of the caller's own. Its bytes are copied, since ours are handed over to workers. */
export function fromReadable(readable: Readable, location: string): Store {
  async function read(key: string, range: RangeQuery | undefined, { signal }: ReadOptions = {}) {
    checkKey(key, location);
    const options = signal ? { signal } : {};
    try {
      const ranged = range && readable.getRange;
      let bytes = await (ranged ? readable.getRange!(`/${key}`, range, options) : readable.get(`/${key}`, options));
      if (range && !ranged) {
        bytes =
          "offset" in range
            ? bytes?.subarray(range.offset, range.offset + range.length)
            : bytes?.subarray(-range.suffixLength);
      }
      return bytes && new Uint8Array(bytes);
    } catch (error) {
      // A cancellation of the store's own, such as a time-out, is a failure to us.
      if (isCancellation(error) && signal?.aborted) throw error;
      throw new ProblemError("store_error", key, `The store could not read ${key}: ${messageOf(error)}`, {
        cause: error,
      });
    }
  }
  return {
    location,
    get: (key, options) => read(key, undefined, options),
    getRange: (key, range, options) => read(key, range, options),
    getSuffix: (key, suffixLength, options) => read(key, { suffixLength }, options),
  };
}
