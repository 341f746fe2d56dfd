import { isWebPage } from "../../model/bytes";
import { type Report, warning } from "../../model/problem";
import { isRefusal } from "../../stores/absence";

/** Takes chunks that the server refuses as never written, and says how many there were. */
export class RefusedChunks {
  readonly #report: Report;
  readonly #denied = new Set<string>();

  constructor(report: Report) {
    this.#report = report;
  }

  forget(key: string): void {
    this.#denied.delete(key);
  }

  /** Buckets that forbid listing answer 403 for what was never written, and some sites send their front page. */
  async orAbsent(key: string, reading: Promise<Uint8Array | undefined>): Promise<Uint8Array | undefined> {
    try {
      const bytes = await reading;
      if (!bytes || !isWebPage(bytes)) return bytes;
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    const count = this.#denied.add(key).size;
    const message = `The server refused ${count} chunk${count > 1 ? "s" : ""}, such as ${key}, or sent a web page instead. Some servers answer so for chunks that were never written, so they are shown as empty.`;
    this.#report(warning("chunks_denied", "", message));
    return undefined;
  }
}
