import type { HttpOptions } from "../data/stores/http-options";
import { parseSourceUrl, type Source } from "../data/stores/source";
import { matchesOrigin, ORIGIN_PATTERN } from "./origins";

function originOf(source: string): string | undefined {
  try {
    return parseSourceUrl(source).origin;
  } catch {
    // Opening it says what is wrong.
    return undefined;
  }
}

/**
 * Keeps a host's `headers` to the origins it has vouched for. A view may come from a link that anyone wrote,
 * and a file may point anywhere, so the addresses in those never count.
 */
export class TokenScope {
  readonly #origins = new Set<string | undefined>();

  constructor(private readonly trusted: readonly string[] | undefined) {
    const wrong = trusted?.find((pattern) => !ORIGIN_PATTERN.test(pattern));
    if (wrong !== undefined)
      throw new TypeError(`trustedOrigins holds "${wrong}", which is not an origin such as "https://example.org".`);
  }

  /** For sources that the host's own code passes. */
  vouchFor(sources: Source[]): void {
    for (const source of sources) {
      if (typeof source !== "string" && !(source instanceof URL)) continue;
      this.#origins.add(originOf(String(source)));
    }
  }

  limit(headers: HttpOptions["headers"]): HttpOptions["headers"] {
    return headers && ((url) => (this.#covers(url) ? headers(url) : {}));
  }

  #covers({ origin }: URL): boolean {
    if (this.trusted) return matchesOrigin(this.trusted, origin);
    return this.#origins.has(origin);
  }
}
