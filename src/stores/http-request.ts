import { collect } from "../model/bytes";
import { delay } from "../model/concurrency";
import { formatBytes, LIMITS } from "../model/limits";
import { messageOf, ProblemError } from "../model/problem";
import { HIDDEN_STATUS } from "./absence";
import { type ReadOptions, tooLarge } from "./store";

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
}

export interface Answer {
  status: number;
  headers: Headers;
  body: Uint8Array;
}

interface Request extends ReadOptions {
  method?: "HEAD";
  range?: string;
  /** Shared by the requests to one store: when any of them last heard from the server. */
  activity?: { at: number };
}

/** If a fifth of all requests fail, one in ten million fails this often in a row. */
const ATTEMPTS = 10;
const STALLS = 6;
const RETRY_MS = 40;
const STALL_MS = 8000;
/** In all, for one request, however long the server asks for. */
const LONGEST_WAIT_MS = 60_000;
const REPEATS_AT_ONCE = 5;
/** A body this small is taken in one piece, which is cheaper than watching it arrive. */
const SMALL_BODY_BYTES = 256 * 1024;

const isTransient = (status: number) => status === 408 || status === 429 || (status >= 500 && status !== 501);

/** Only a page that is online, asking another origin, can be answered without being allowed to know it. */
function corsCanHide(url: string): boolean {
  if (typeof location === "undefined" || globalThis.navigator?.onLine === false) return false;
  return new URL(url).origin !== location.origin;
}

/** Retry-After holds seconds or a date. */
export function retryAfterMs(header: string | null, now = Date.now()): number {
  const wait = Number.isNaN(Number(header)) ? Date.parse(header!) - now : Number(header) * 1000;
  return Math.max(0, wait || 0);
}

/** One request, retried while the failure may pass. Gives undefined for an absent file. */
export async function request(url: string, options: TransportOptions, asked: Request): Promise<Answer | undefined> {
  if (options.allow) await options.allow(new URL(url));
  let [stalls, waited, unanswered] = [0, 0, false];
  for (let attempt = 1; ; attempt++) {
    const patience = (options.stallMs ?? STALL_MS) * 2 ** (stalls >> 1);
    // To a page, a 404 without CORS headers looks like a dropped connection. Asking several times at once tells
    // them apart in one round trip, where backing off would hold up every store on such a server.
    const decisive: boolean = unanswered && asked.optional === true && corsCanHide(url);
    let pause = (options.retryMs ?? RETRY_MS) * Math.min(25, 1.7 ** (attempt - 1)) * (0.75 + Math.random() / 2);
    let failure: ProblemError;
    unanswered = false;
    try {
      const answer = await (decisive ? sendSeveral : send)(url, options, asked, patience);
      if (answer.status < 300 || (answer.status === 416 && asked.range)) return answer;
      if (answer.status === 404 || answer.status === 410) return undefined;
      failure = statusError(url, answer.status);
      if (!isTransient(answer.status)) throw failure;
      pause = Math.max(pause, retryAfterMs(answer.headers.get("retry-after")));
    } catch (error) {
      asked.signal?.throwIfAborted();
      if (error instanceof ProblemError) {
        if (error.code !== "request_timeout" || ++stalls === STALLS) throw error;
        failure = error;
      } else {
        const message = `The request for ${url} failed (${messageOf(error)}). Check your connection, then retry.`;
        if (decisive) throw new ProblemError("network_error", "", message, { cause: HIDDEN_STATUS });
        failure = new ProblemError("network_error", "", message, { cause: error });
        unanswered = true;
      }
    }
    waited += pause;
    if (attempt === ATTEMPTS || waited > LONGEST_WAIT_MS) throw failure;
    await delay(pause, asked.signal);
  }
}

async function sendSeveral(url: string, options: TransportOptions, asked: Request, patience: number): Promise<Answer> {
  const rest = new AbortController();
  const signal = asked.signal ? AbortSignal.any([asked.signal, rest.signal]) : rest.signal;
  try {
    return await Promise.any(
      Array.from({ length: REPEATS_AT_ONCE }, () => send(url, options, { ...asked, signal }, patience)),
    );
  } catch (error) {
    const { errors } = error as AggregateError;
    throw errors.find((one) => one instanceof ProblemError) ?? errors[0];
  } finally {
    rest.abort();
  }
}

async function headersFor(url: string, { headers }: HttpOptions): Promise<Headers> {
  try {
    return new Headers(headers && (await headers(new URL(url))));
  } catch (error) {
    const message = `The "headers" option failed for ${url} (${messageOf(error)}). Check the function that was passed.`;
    throw new ProblemError("headers_failed", "", message, { cause: error });
  }
}

async function send(url: string, options: TransportOptions, asked: Request, patience: number): Promise<Answer> {
  const { method, range, signal, activity = { at: 0 } } = asked;
  const headers = await headersFor(url, options);
  // Browsers drop Authorization on a redirect to another origin, but would carry any other token there.
  const pinned = [...headers.keys()].some((name) => name !== "authorization");
  if (range) headers.set("range", range);
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = () => controller.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  let heardAt = performance.now();
  const heard = () => {
    heardAt = activity.at = performance.now();
  };
  const watch = () => {
    // A request may only be waiting its turn behind others, so it gets longer while those make progress.
    const left = Math.min(Math.max(heardAt, activity.at) + patience, heardAt + 10 * patience) - performance.now();
    if (left > 0) timer = setTimeout(watch, left);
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
      // Chromium runs cacheable range requests for one URL one after another.
      ...(range && { cache: "no-store" }),
      ...(pinned && { redirect: "manual" }),
    });
    if (pinned && (response.type === "opaqueredirect" || [301, 302, 303, 307, 308].includes(response.status))) {
      const message = `The server redirects ${url}, which could take the headers passed for it to another site. Give the final address, or pass the token as Authorization.`;
      throw new ProblemError("redirect_refused", "", message);
    }
    heard();
    const body = await readBody(url, response, asked, heard);
    heard();
    return { status: response.status, headers: response.headers, body };
  } catch (error) {
    // Browsers report an abort during the body without its reason.
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

async function readBody(url: string, response: Response, asked: Request, heard: () => void): Promise<Uint8Array> {
  const length = Number(response.headers.get("content-length") ?? Number.NaN);
  if (!response.body || length <= SMALL_BODY_BYTES) return new Uint8Array(await response.arrayBuffer());
  const unranged = asked.range !== undefined && response.status === 200;
  const limit = unranged ? LIMITS.unrangedBytes : (asked.maxBytes ?? 2 * LIMITS.chunkBytes);
  const body = length > limit ? await response.body.cancel() : await collect(response.body, limit, heard);
  if (body) return body;
  if (!unranged) throw tooLarge(url, limit);
  const message = `The server ignores range requests, and ${url} is too large to take whole (over ${formatBytes(limit)}). Serve it from a server that supports ranges.`;
  throw new ProblemError("range_unsupported", "", message);
}

function statusError(url: string, status: number): ProblemError {
  if (status === 401 || status === 403) {
    const advice = "Check the address, and that the data is public or that you are signed in.";
    const message = `The server refused access to ${url} (HTTP ${status}). ${advice}`;
    return new ProblemError("access_denied", "", message, { cause: status });
  }
  return new ProblemError("http_error", "", `The server answered HTTP ${status} for ${url}. Retry, or try later.`, {
    cause: status,
  });
}

/** Browsers hide why a request failed. One that asks for no access to the answer tells CORS from a dead server. */
export async function explainUnreachable(url: string): Promise<ProblemError> {
  const { host, protocol } = new URL(url);
  const inBrowser = typeof location !== "undefined";
  const answers = () =>
    fetch(url, { method: "HEAD", mode: "no-cors", signal: AbortSignal.timeout(5000) }).then(
      () => true,
      () => false,
    );
  if (inBrowser && new URL(url).origin !== location.origin && (await answers())) {
    const advice = `Its administrator needs to send the header "Access-Control-Allow-Origin: *" with the data.`;
    return new ProblemError(
      "cors_refused",
      url,
      `${host} answers, but does not let other sites read it (CORS). ${advice}`,
    );
  }
  if (inBrowser && location.protocol === "https:" && protocol === "http:") {
    const message = `${host} could not be reached: browsers block http:// data on an https:// page. Use an https:// address.`;
    return new ProblemError("mixed_content", url, message);
  }
  const advice = "Check the address and your network connection, and whether the server needs a VPN.";
  return new ProblemError("network_error", url, `${host} could not be reached. ${advice}`);
}
