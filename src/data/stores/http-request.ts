import { delay } from "../../base/concurrency";
import { messageOf, ProblemError } from "../../base/problem";
import { blamingPolicy, blockedByPolicy, type Violation } from "../../base/security-policy";
import { HIDDEN_STATUS } from "./absence";
import { linkTo } from "./host-link";
import { type Answer, attempt, type Question } from "./http-attempt";
import type { TransportOptions } from "./http-options";

/** If a fifth of all requests fail, one in ten million fails this often in a row. */
const ATTEMPTS = 10;
const STALLS = 6;
const RETRY_MS = 40;
const STALL_MS = 8000;
/** In all, for one request, however long the server asks for. */
const LONGEST_WAIT_MS = 60_000;
/** How long a 429 that names no time is waited out, in first pauses: 30 s. */
const LONGEST_THROTTLE = 750;

/** In first pauses: 2 s. */
const SILENCE = 50;

const isTransient = (status: number) => status === 408 || status === 429 || (status >= 500 && status !== 501);

/** Only a page that is online, asking another origin, can be answered without being allowed to know it. */
function corsCanHide(url: string): boolean {
  if (typeof location === "undefined" || globalThis.navigator?.onLine === false) return false;
  return new URL(url).origin !== location.origin;
}

/** Of a redirect that it stops, a browser names only the first address. */
function blockedConnection(url: string) {
  const { origin } = new URL(url);
  return ({ effectiveDirective, blockedURI }: Violation) =>
    effectiveDirective === "connect-src" && `${blockedURI}/`.startsWith(`${origin}/`)
      ? blockedByPolicy(`requests to ${origin}, or to where it redirects`, "that origin in connect-src")
      : undefined;
}

/** Retry-After holds seconds or a date. */
export function retryAfterMs(header: string | null, now = Date.now()): number {
  const wait = Number.isNaN(Number(header)) ? Date.parse(header!) - now : Number(header) * 1000;
  return Math.max(0, wait || 0);
}

/**
 * One request, retried while the failure may pass. Gives undefined for 404 and 410. An `optional` one whose answer
 * CORS may have hidden fails at once, with `HIDDEN_STATUS`, since that is how many servers say 404.
 */
export async function request(url: string, options: TransportOptions, asked: Question): Promise<Answer | undefined> {
  if (options.allow) await options.allow(new URL(url));
  const link = linkTo(url);
  const { retryMs = RETRY_MS, stallMs = STALL_MS } = options;
  let [stalls, waited, faults] = [0, 0, 0];
  let lastSentAt = 0;
  let firstSentAt: number | undefined;
  for (let attempts = 1; ; attempts++) {
    const turn = await link.enter(asked.signal);
    firstSentAt ??= turn.startedAt;
    let failure: ProblemError;
    let askedMs = 0;
    try {
      const send = () => attempt(url, options, asked, { link, turn, patience: stallMs * 2 ** (stalls >> 1) });
      // A policy refuses every attempt, so only the second needs watching.
      const answer = await (attempts === 2 ? blamingPolicy(send, blockedConnection(url)) : send());
      if (answer.status < 300 || (answer.status === 416 && asked.range)) return answer;
      if (answer.status === 404 || answer.status === 410) return undefined;
      failure = statusError(url, answer);
      if (!isTransient(answer.status)) throw failure;
      askedMs = retryAfterMs(answer.headers.get("retry-after"));
      if (answer.status === 429 && waited + askedMs <= LONGEST_WAIT_MS) link.pushBack(turn.startedAt, retryMs, askedMs);
    } catch (error) {
      asked.signal?.throwIfAborted();
      if (error instanceof ProblemError) {
        if (error.code !== "request_timeout" || ++stalls === STALLS) throw error;
        failure = error;
      } else {
        const hidden = corsCanHide(url) ? ", and that you are still signed in: CORS can hide a refusal" : "";
        const message = `The request for ${url} failed (${messageOf(error)}). Check your connection${hidden}. Then retry.`;
        if (asked.optional && corsCanHide(url))
          throw new ProblemError("network_error", "", message, { cause: HIDDEN_STATUS });
        failure = new ProblemError("network_error", "", message, { cause: error });
      }
    } finally {
      link.leave(turn);
    }
    // A host that serves some requests and keeps failing others is overloaded, and CORS often hides its 429. One that
    // serves nothing is down, and the sooner that is told the better.
    if (failure.cause === 503 || failure.code === "network_error") {
      if (link.servedAt < performance.now() - SILENCE * retryMs) link.stopSpacing();
      else if (attempts > 1 && link.servedAt > lastSentAt) link.pushBack(turn.startedAt, retryMs, 0);
    }
    lastSentAt = turn.startedAt;
    const backoff = retryMs * Math.min(25, 1.7 ** (attempts - 1)) * (0.75 + Math.random() / 2);
    const pause = Math.max(askedMs, backoff);
    waited += pause;
    if (failure.cause !== 429) faults++;
    else {
      const since = performance.now() - (askedMs > 0 ? LONGEST_WAIT_MS : LONGEST_THROTTLE * retryMs);
      if (firstSentAt < since && link.servedAt < since) link.giveUp(failure);
      if (firstSentAt < since && (link.servedAt < since || attempts >= ATTEMPTS)) throw failure;
    }
    if (faults === (asked.once ? 1 : ATTEMPTS) || waited > LONGEST_WAIT_MS) throw failure;
    await delay(pause, asked.signal);
  }
}

function statusError(url: string, { status, body }: Answer): ProblemError {
  // S3 and Google say so with 400.
  if (status === 400 && /\b(ExpiredToken|InvalidToken)\b/.test(new TextDecoder().decode(body.subarray(0, 512)))) {
    const message = `The signature for ${url} has expired, or its token is not valid. Get a new address, or sign in again.`;
    return new ProblemError("access_denied", "", message, { cause: 401 });
  }
  if (status === 401 || status === 403) {
    const advice =
      "Check that the data is public or that you are signed in, and that a signed address has not expired. Then retry.";
    const message = `The server refused access to ${url} (HTTP ${status}). ${advice}`;
    return new ProblemError("access_denied", "", message, { cause: status });
  }
  const what = status === 429 ? "is limiting requests (HTTP 429), and refused" : `answered HTTP ${status} for`;
  return new ProblemError("http_error", "", `The server ${what} ${url}. Retry, or try later.`, { cause: status });
}

/** Browsers hide why a request failed. One that asks for no access to the answer tells CORS from a dead server. */
export async function explainUnreachable(url: string): Promise<ProblemError> {
  const { host, protocol } = new URL(url);
  const inBrowser = typeof location !== "undefined";
  const ask = () => fetch(url, { method: "HEAD", mode: "no-cors", signal: AbortSignal.timeout(5000) });
  const elsewhere = inBrowser && new URL(url).origin !== location.origin;
  const outcome: unknown = elsewhere && (await blamingPolicy(ask, blockedConnection(url)).catch((error) => error));
  if (outcome instanceof ProblemError) return outcome;
  if (outcome && !(outcome instanceof Error)) {
    const advice = `Its administrator needs to send the header "Access-Control-Allow-Origin: *" with the data. If it has worked before, the server may be failing or your sign-in may have lapsed: retry.`;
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
