import { delay } from "../model/concurrency";
import { messageOf, ProblemError } from "../model/problem";
import type { ReadOptions } from "./store";

export interface HttpOptions {
  headers?: ((url: URL) => HeadersInit | Promise<HeadersInit>) | undefined;
  credentials?: RequestCredentials | undefined;
}

export interface Answer {
  status: number;
  headers: Headers;
  body: Uint8Array;
}

interface Request extends ReadOptions {
  method?: "HEAD";
  range?: string;
}

const RETRY_DELAYS_MS = [150, 600, 1800];
const LONGEST_RETRY_AFTER_MS = 10_000;
/** Generous, because over HTTP/1.1 the browser's own queue counts as waiting too. */
const SILENCE_MS = 90_000;

const isTransient = (status: number) => status === 408 || status === 429 || (status >= 500 && status !== 501);

/** One request, retried while the failure may pass. Gives undefined for an absent file. */
export async function request(url: string, options: HttpOptions, asked: Request): Promise<Answer | undefined> {
  for (let attempt = 0; ; attempt++) {
    const pause = asked.optional ? undefined : RETRY_DELAYS_MS[attempt];
    let answer: Answer;
    try {
      answer = await send(url, options, asked);
    } catch (error) {
      asked.signal?.throwIfAborted();
      if (error instanceof ProblemError) throw error;
      if (pause === undefined) {
        const message = `The request for ${url} failed (${messageOf(error)}). Check your connection, then retry.`;
        throw new ProblemError("network_error", "", message, { cause: error });
      }
      await delay(pause, asked.signal);
      continue;
    }
    if (answer.status < 300) return answer;
    if (answer.status === 404 || answer.status === 410) return undefined;
    if (!isTransient(answer.status) || pause === undefined) throw statusError(url, answer.status);
    const askedPause = Number(answer.headers.get("retry-after")) * 1000 || 0;
    await delay(Math.min(Math.max(pause, askedPause), LONGEST_RETRY_AFTER_MS), asked.signal);
  }
}

async function send(url: string, options: HttpOptions, { method, range, signal }: Request): Promise<Answer> {
  const headers = new Headers(options.headers && (await options.headers(new URL(url))));
  if (range) headers.set("range", range);
  signal?.throwIfAborted();
  const controller = new AbortController();
  const abort = () => controller.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  const timer = setTimeout(() => {
    const message = `The server did not answer for ${url} within ${SILENCE_MS / 1000} seconds. Retry, or try later.`;
    controller.abort(new ProblemError("request_timeout", "", message));
  }, SILENCE_MS);
  try {
    const response = await fetch(url, {
      method: method ?? "GET",
      headers,
      signal: controller.signal,
      ...(options.credentials && { credentials: options.credentials }),
      // Chromium runs cacheable range requests for one URL one after another.
      ...(range && { cache: "no-store" }),
    });
    clearTimeout(timer);
    return { status: response.status, headers: response.headers, body: new Uint8Array(await response.arrayBuffer()) };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

function statusError(url: string, status: number): ProblemError {
  if (status === 401 || status === 403) {
    const advice = "Check the address, and that the data is public or that you are signed in.";
    return new ProblemError("access_denied", "", `The server refused access to ${url} (HTTP ${status}). ${advice}`);
  }
  return new ProblemError("http_error", "", `The server answered HTTP ${status} for ${url}. Retry, or try later.`);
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
