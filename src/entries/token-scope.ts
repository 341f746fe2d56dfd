import { isForeignSource } from "../links/detect";
import type { HttpOptions } from "../stores/http-request";
import { parseSourceUrl, type Source } from "../stores/source";
import { matchesOrigin, ORIGIN_PATTERN } from "./origins";

async function originOf(source: string): Promise<string> {
  const plain = isForeignSource(source) ? (await import("../links/source-forms")).plainSource(source) : source;
  return parseSourceUrl(plain.replace(/^ref:\/\//i, "")).origin;
}

/**
 * Keeps a host's `headers` to the origins it has vouched for. A view may come from a link that anyone wrote,
 * and a file may point anywhere, so the addresses in those never count.
 */
export class TokenScope {
  readonly #given = new Map<string, Promise<string | undefined>>();

  constructor(private readonly trusted: readonly string[] | undefined) {
    const wrong = trusted?.find((pattern) => !ORIGIN_PATTERN.test(pattern));
    if (wrong !== undefined)
      throw new TypeError(`trustedOrigins holds "${wrong}", which is not an origin such as "https://example.org".`);
  }

  /** For sources that the host's own code passes. */
  vouchFor(sources: Source[]): void {
    for (const source of sources) {
      if (typeof source !== "string" && !(source instanceof URL)) continue;
      const address = String(source).trim();
      this.#given.set(
        address,
        originOf(address).catch(() => undefined),
      );
    }
  }

  limit(headers: HttpOptions["headers"]): HttpOptions["headers"] {
    return headers && (async (url) => ((await this.#covers(url)) ? headers(url) : {}));
  }

  async #covers({ origin }: URL): Promise<boolean> {
    if (this.trusted) return matchesOrigin(this.trusted, origin);
    return (await Promise.all(this.#given.values())).includes(origin);
  }
}
