// One attempt at a request: its turn on the link, its headers, and the watch on its progress.

import type { ReadOptions } from "../../base/byte-store";
import { collect } from "../../base/bytes";
import { formatBytes, LIMITS } from "../../base/limits";
import { messageOf, ProblemError } from "../../base/problem";
import type { HostLink, Turn } from "./host-link";
import type { TransportOptions } from "./http-options";
import { tooLarge } from "./store";

/** While others on its link make progress, a silent request may be waiting its turn, and gets this much longer. */
const PATIENCE_ON_A_BUSY_LINK = 10;
/** A body that takes this share of the patience is slow. */
const SLOW_SHARE = 1 / 4;

async function headersFor(url: string, { headers }: TransportOptions): Promise<Headers> {
  try {
    return new Headers(headers && (await headers(new URL(url))));
  } catch (error) {
    const message = `The "headers" option failed for ${url} (${messageOf(error)}). Check the function that was passed.`;
    throw new ProblemError("headers_failed", "", message, { cause: error });
  }
}

/** `turn` is the caller's to give back. */
export async function attempt(
  url: string,
  options: TransportOptions,
  asked: Question,
  { link, turn, patience }: { link: HostLink; turn: Turn; patience: number },
): Promise<Answer> {
  const { method, range, signal } = asked;
  const headers = await headersFor(url, options);
  // Browsers drop Authorization on a redirect to another origin, but would carry any other token there.
  const pinned = [...headers.keys()].some((name) => name !== "authorization");
  if (range) headers.set("range", range);
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = () => controller.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  const heard = () => link.hear(turn);
  const watch = () => {
    const advancedAt = link.advancedAt(turn);
    const deadline = Math.min(
      Math.max(advancedAt, link.heardAt) + patience,
      advancedAt + PATIENCE_ON_A_BUSY_LINK * patience,
    );
    const left = deadline - performance.now();
    if (left > 0) timer = setTimeout(watch, Math.ceil(left));
    else {
      const message = `The server stopped answering for ${url}. Retry, or try later.`;
      controller.abort(new ProblemError("request_timeout", "", message));
    }
  };
  let timer = setTimeout(watch, patience);
  try {
    const response = await (options.fetch ?? fetch)(url, {
      method: method ?? "GET",
      headers,
      signal: controller.signal,
      ...(options.credentials && { credentials: options.credentials }),
      ...(options.revalidate && { cache: "no-cache" }),
      // Chromium runs cacheable range requests for one URL one after another.
      ...(range && { cache: "no-store" }),
      ...(pinned && { redirect: "manual" }),
    });
    if (pinned && (response.type === "opaqueredirect" || [301, 302, 303, 307, 308].includes(response.status))) {
      const message = `The server redirects ${url}, which could take the headers passed for it to another site. Give the final address, or pass the token as Authorization.`;
      throw new ProblemError("redirect_refused", "", message);
    }
    heard();
    const bodyAt = performance.now();
    const body = await readBody(url, response, asked, link, heard);
    heard();
    if (response.ok || response.status === 404) link.served(turn, performance.now() - bodyAt > SLOW_SHARE * patience);
    const redirection = response.redirected && { redirectedTo: response.url };
    return { status: response.status, headers: response.headers, body, ...redirection };
  } catch (error) {
    // Browsers report an abort during the body without its reason.
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

async function readBody(url: string, response: Response, asked: Question, link: HostLink, heard: () => void) {
  if (!response.body) return new Uint8Array();
  const length = Number(response.headers.get("content-length") ?? Number.NaN);
  if (length > (asked.skipBodyOver ?? Number.POSITIVE_INFINITY)) {
    await response.body.cancel();
    return new Uint8Array();
  }
  const whole = link.takeUnwatched(length, () => response.arrayBuffer());
  if (whole) return new Uint8Array(await whole);
  const unranged = asked.range !== undefined && response.status === 200;
  const limit = unranged ? LIMITS.unrangedBytes : (asked.maxBytes ?? 2 * LIMITS.chunkBytes);
  const body = length > limit ? await response.body.cancel() : await collect(response.body, limit, heard);
  if (body) return body;
  if (!unranged) throw tooLarge(url, limit);
  const message = `The server ignores range requests, and ${url} is too large to take whole (over ${formatBytes(limit)}). Serve it from a server that supports ranges.`;
  throw new ProblemError("range_unsupported", "", message);
}

export interface Answer {
  status: number;
  headers: Headers;
  body: Uint8Array;
  redirectedTo?: string;
}

export interface Question extends ReadOptions {
  method?: "HEAD";
  range?: string;
  /** A body that is said to be longer is not fetched, and comes as empty. */
  skipBodyOver?: number;
  /** Only a 429 is waited out, since the caller has another way. */
  once?: boolean;
}
