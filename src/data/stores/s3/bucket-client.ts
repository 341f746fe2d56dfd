import { ProblemError } from "../../../base/problem";
import { canonicalUrl, inRegion } from "./addresses";
import { type ErrorAnswer, faultOf, isKeyFault, type KeyWording, readErrorAnswer } from "./faults";
import { type KeySupply, type Keys, sameKeys } from "./keys";

export interface BucketClientOptions {
  /** The bucket's address, with a slash at its end. */
  root: string;
  /** Without them, requests are anonymous. */
  keys: KeySupply | undefined;
  wording: KeyWording;
  region: string | undefined;
  /** Whether requests may go to Amazon's host for the bucket's region, in place of the one in their address. */
  mayChangeHost: boolean;
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
}

const DEFAULT_REGION = "us-east-1";
const REDIRECTS = [301, 302, 303, 307, 308];
/** The statuses that come with an error code worth reading. */
const EXPLAINED = [...REDIRECTS, 400, 401, 403, 404];
const EMPTY_BODY_SHA256 = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

/** Reads from one bucket: signs, finds its region, renews keys, and turns S3's error codes into problems. */
export class BucketClient {
  #region: string | undefined;
  readonly #signingKeys = new Map<string, ArrayBuffer>();

  constructor(private readonly options: BucketClientOptions) {
    this.#region = options.region;
  }

  get root(): string {
    return this.options.root;
  }

  /** As given, or as the server has corrected it. */
  get region(): string | undefined {
    return this.#region;
  }

  /** Where the bucket is part of the host's name, what passes for it is a store, whose overview lies beside it. */
  covers(address: string): boolean {
    const root = canonicalUrl(new URL(this.root));
    if (!address.startsWith(`${root.origin}/`)) return false;
    const folder = `${canonicalUrl(new URL(address)).pathname}/`;
    return folder.startsWith(root.pathname) || folder.startsWith(`${root.pathname.slice(0, -1)}.overview/`);
  }

  /** An answer with an error status has no body. */
  async fetch(address: string, init: RequestInit = {}): Promise<Response> {
    if (!this.covers(address)) throw new ProblemError("invalid_url", "", `${address} is outside ${this.root}.`);
    const url = canonicalUrl(new URL(address));
    let keys = await this.options.keys?.();
    let hasMoved = false;
    let hasRenewed = false;
    for (;;) {
      const region = this.#region;
      const response = await this.#send(url, init, keys, region);
      const { status, headers, type } = response;
      if (type === "opaqueredirect") throw redirectRefused(url);
      if (!EXPLAINED.includes(status)) return response;
      const answer = await this.#explain(response, url, init, keys, region);
      // Amazon names the region in other refusals too.
      const misplaced = status < 403 && answer.region !== undefined && answer.region !== region;
      if (misplaced && !hasMoved) {
        this.#region = answer.region;
        hasMoved = true;
        continue;
      }
      if (REDIRECTS.includes(status)) throw redirectRefused(url);
      if (keys && !hasRenewed && isKeyFault(answer.code)) {
        const refused: Keys = keys;
        keys = await this.options.keys!(refused);
        hasRenewed = true;
        if (!sameKeys(keys, refused)) continue;
      }
      const fault = faultOf(answer.code, status, url, this.options.wording);
      if (fault) throw fault;
      return new Response(null, { status, headers });
    }
  }

  /** The answer to HEAD has no body, and so no code. */
  async #explain(
    response: Response,
    url: URL,
    init: RequestInit,
    keys: Keys | undefined,
    region: string | undefined,
  ): Promise<ErrorAnswer> {
    if (init.method !== "HEAD") return readErrorAnswer(response);
    const firstByte = { ...init, method: "GET", headers: { range: "bytes=0-0" } };
    const again = await this.#send(url, firstByte, keys, region);
    if (!again.ok) return readErrorAnswer(again);
    await again.body?.cancel();
    return readErrorAnswer(response);
  }

  async #send(url: URL, init: RequestInit, keys: Keys | undefined, region: string | undefined): Promise<Response> {
    const { fetch: send = fetch, mayChangeHost } = this.options;
    const { href } = mayChangeHost && region ? inRegion(url, region) : url;
    if (!keys) return send(href, init);
    const { AwsV4Signer } = await import("aws4fetch");
    const signed = await new AwsV4Signer({
      url: href,
      method: init.method ?? "GET",
      headers: { "x-amz-content-sha256": EMPTY_BODY_SHA256 },
      accessKeyId: keys.accessKeyId,
      secretAccessKey: keys.secretAccessKey,
      ...(keys.sessionToken && { sessionToken: keys.sessionToken }),
      service: "s3",
      region: region ?? DEFAULT_REGION,
      cache: this.#signingKeys,
    }).sign();
    const headers = new Headers(init.headers);
    for (const [name, value] of signed.headers) headers.set(name, value);
    // A redirect would carry the session token along, and a browser's cache would outlast the keys.
    return send(href, { ...init, headers, redirect: "manual", cache: "no-store" });
  }
}

function redirectRefused({ host }: URL): ProblemError {
  const message = `${host} redirects elsewhere, and keys are sent to no other address. Give the endpoint that holds the bucket.`;
  return new ProblemError("redirect_refused", "", message);
}
