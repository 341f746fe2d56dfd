import { type Report, warning } from "../../../base/problem";
import { meansAbsent } from "../../stores/absence";

/** Takes chunks as never written where that is what the server is shown to mean by refusing them, and counts them. */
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
      return await reading;
    } catch (error) {
      if (!meansAbsent(error)) throw error;
    }
    const count = this.#denied.add(key).size;
    const message = `The server refused ${count} chunk${count > 1 ? "s" : ""}, such as ${key}, or sent a web page instead. It answers so for any file that does not exist, while others still read, so they are shown as never written.`;
    this.#report(warning("chunks_denied", "", message));
    return undefined;
  }
}
