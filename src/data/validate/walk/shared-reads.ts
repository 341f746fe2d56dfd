import type { Gate } from "../../../base/gate";
import type { Store } from "../../stores/store";

const KEPT_BYTES = 64 * 2 ** 20;

/** Lets the walk and the trial opening read one store without asking for a file twice. */
export class SharedReads {
  /** For the walk, which takes its turns at the gate itself. */
  readonly ungated: Store;
  readonly gated: Store;
  readonly #files = new Map<string, Promise<Uint8Array | undefined>>();
  #room = KEPT_BYTES;

  constructor(store: Store, gate: Gate) {
    const get: Store["get"] = (key, options) => {
      const known = this.#files.get(key);
      if (known) return known;
      const reading = store.get(key, options);
      if (this.#room <= 0) return reading;
      this.#files.set(key, reading);
      reading.then(
        (bytes) => {
          this.#room -= (bytes?.length ?? 0) + key.length;
        },
        () => this.#files.delete(key),
      );
      return reading;
    };
    this.ungated = {
      location: store.location,
      get,
      getRange: (...range) => store.getRange(...range),
      getSuffix: (...suffix) => store.getSuffix(...suffix),
    };
    this.gated = {
      location: store.location,
      get: (...file) => gate.run(() => get(...file)),
      getRange: (...range) => gate.run(() => store.getRange(...range)),
      getSuffix: (...suffix) => gate.run(() => store.getSuffix(...suffix)),
      list: async (path) => (await store.list?.(path)) ?? [],
    };
  }

  /** What is read from now on is needed only once. */
  stopKeeping(): void {
    this.#room = 0;
  }
}
