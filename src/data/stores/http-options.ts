import type { ReadOptions } from "../../base/byte-store";
import type { ProblemError } from "../../base/problem";

export interface HttpOptions {
  headers?: ((url: URL) => HeadersInit | Promise<HeadersInit>) | undefined;
  credentials?: RequestCredentials | undefined;
  /** Called before each request. It refuses one by throwing a `ProblemError`. */
  allow?: ((url: URL) => void | Promise<void>) | undefined;
  /** How long the server may be silent before a request is made again. */
  stallMs?: number | undefined;
  /** The first pause between attempts. Later ones grow from it. */
  retryMs?: number | undefined;
}

/** What the page and the command add to a caller's options. */
export interface TransportOptions extends HttpOptions {
  /** Sends each attempt in place of the global `fetch`, to sign it. A `ProblemError` from it ends the request. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
  /** Hears of each read of a store that fails for a reason that may pass, whatever its caller makes of that. */
  onFailure?: ((error: ProblemError, key: string, asked: ReadOptions) => void) | undefined;
  /** The browser's cache may be out of date. */
  revalidate?: boolean | undefined;
}
