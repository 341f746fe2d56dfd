import type { IncomingMessage, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { isCancellation, messageOf, ProblemError } from "../../base/problem";
import { listBucket } from "../../data/stores/bucket-listing";
import { encodeKey } from "../../data/stores/s3/addresses";
import type { BucketClient } from "../../data/stores/s3/bucket-client";
import { RELAYED_PROBLEM } from "../../data/stores/s3/relayed-problem";
import { say } from "../terminal";
import { Refusal } from "./guard";
import { byName } from "./listing";

/** Not If-Modified-Since: tomorrow the same address may stand for an older object in another bucket. */
const ASKED = ["range", "if-range", "if-match", "if-none-match"];
const ANSWERED = ["accept-ranges", "content-length", "content-range", "etag", "last-modified", "retry-after"];

function untilClosed(response: ServerResponse): AbortSignal {
  const closing = new AbortController();
  response.once("close", () => closing.abort());
  return closing.signal;
}

/** Answers the page from a bucket. Which keys it may ask for is the caller's concern. */
export class BucketProxy {
  readonly #said = new Set<string>();

  constructor(private readonly client: BucketClient) {}

  async sendObject(request: IncomingMessage, response: ServerResponse, key: string): Promise<void> {
    // The bucket's own address would answer with a listing.
    if (key.split("/").every((name) => name === "" || name === "."))
      throw new Refusal(404, 'There is no such file. A folder ends in "/".');
    const headers = new Headers({ "accept-encoding": "identity" });
    for (const name of ASKED) if (request.headers[name]) headers.set(name, String(request.headers[name]));
    const init = { method: request.method ?? "GET", headers, signal: untilClosed(response) };
    const answer = await this.client
      .fetch(this.client.root + encodeKey(key), init)
      .catch((error) => this.#fail(error, response));
    const hasData = answer.status === 200 || answer.status === 206;
    // `fetch` unpacks an object that is stored with a Content-Encoding.
    const keepsLength = hasData && (answer.headers.get("content-encoding") ?? "identity") === "identity";
    for (const name of ANSWERED) {
      const value = answer.headers.get(name);
      if (value !== null && (keepsLength || name !== "content-length")) response.setHeader(name, value);
    }
    response.writeHead(answer.status, { "content-type": "application/octet-stream" });
    if (hasData && answer.body) return pipeline(answer.body as unknown as AsyncIterable<Uint8Array>, response);
    // The body of an error may quote the request.
    response.end();
    await answer.body?.cancel();
  }

  /** Each folder's name has "/" after it. */
  async namesIn(key: string, response: ServerResponse): Promise<string[]> {
    const { client } = this;
    const transport = { fetch: (url: string, init: RequestInit) => client.fetch(url, init) };
    const { folders, files } = await listBucket(new URL(client.root), key, transport, untilClosed(response)).catch(
      (error) => this.#fail(error, response),
    );
    if (folders.length + files.length === 0) throw new Refusal(404, "There is no such folder.");
    return [...folders.map((name) => `${name}/`), ...files].sort(byName);
  }

  #fail(error: unknown, response: ServerResponse): never {
    if (isCancellation(error)) throw error;
    // With a plain 502 the page tries again.
    if (!(error instanceof ProblemError))
      throw new Refusal(502, `${new URL(this.client.root).host} could not be reached (${messageOf(error)}).`);
    if (error.cause === 403) throw new Refusal(403, "The bucket refuses this.");
    if (error.cause === 401 && !this.#said.has(error.message)) {
      this.#said.add(error.message);
      say(error.message);
    }
    response.setHeader(RELAYED_PROBLEM, error.code);
    throw new Refusal(error.cause === 401 ? 401 : 502, error.message);
  }
}
