// Settles how an s3:// source is read: at which address, in which region, and with keys or without.
import { messageOf, ProblemError } from "../../base/problem";
import { bucketUrl } from "../../data/stores/bucket-url";
import { decodeKey } from "../../data/stores/s3/addresses";
import { BucketClient } from "../../data/stores/s3/bucket-client";
import { type KeyWording, keysRefused, NO_BUCKET } from "../../data/stores/s3/faults";
import type { KeySupply } from "../../data/stores/s3/keys";
import { type Finding, probe } from "../../data/stores/s3/probe";
import { METADATA_FILE } from "../../data/stores/source";
import { say } from "../terminal";
import { type AwsSettings, type BucketFlags, readAwsSettings } from "./aws-settings";
import type { Environment } from "./profile-files";
import { renewingKeys } from "./renewing-keys";

type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** All that a thread needs to read the bucket too, but for the keys. */
export interface BucketRoute {
  root: string;
  /** What "s3://bucket/" stands for elsewhere, as in a reference file. */
  publicRoot: string;
  region: string | undefined;
  wording: KeyWording;
}

export interface OpenBucket {
  /** The source's http(s) address. */
  address: string;
  key: string;
  finding: Finding;
  route: BucketRoute;
  keys: KeySupply | undefined;
  client: BucketClient;
  /** Whether it is at Amazon and read without keys, as any page could read it. */
  isPublic: boolean;
}

export class AmazonUnreachable extends ProblemError {}

const ANONYMOUS: KeyWording = { name: "a request without keys", remedy: "" };
const HOW_TO_GIVE_KEYS = "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give --profile.";

export const clientOf = ({ root, region, wording }: BucketRoute, keys: KeySupply | undefined, fetch?: Fetch) =>
  new BucketClient({ root, region, wording, keys, mayChangeHost: true, fetch });

/** Signs what is in the bucket. Anything else, such as a file that a reference names, is asked for without keys. */
export function fetchThrough(client: BucketClient, { root, publicRoot }: BucketRoute): Fetch {
  return (given, init) => {
    const url = given.startsWith(publicRoot) ? root + given.slice(publicRoot.length) : given;
    const isPresigned = /[?&](X-Amz-)?Signature=/i.test(url);
    return client.covers(url) && !isPresigned ? client.fetch(url, init) : fetch(url, init);
  };
}

function locate(source: string, endpoint: AwsSettings["endpoint"]) {
  const bucket = /^s3:\/\/([^/?]*)/i.exec(source)?.[1] ?? "";
  const publicRoot = /^\w/.test(bucket) ? bucketUrl(`s3://${bucket}/`) : undefined;
  const written = bucketUrl(source);
  if (!publicRoot || !written)
    throw new ProblemError("invalid_url", source, `"${source}" names no bucket. Write it as s3://bucket/key.`);
  const url = new URL(written);
  const path = `${url.origin}${url.pathname.replace(METADATA_FILE, "").replace(/\/+$/, "")}/`;
  if (!path.startsWith(publicRoot))
    throw new ProblemError("invalid_url", source, `"${source}" leads out of its bucket. Write it without "..".`);
  const inside = path.slice(publicRoot.length, -1);
  const root = endpoint ? `${endpoint.url}/${bucket}/` : publicRoot;
  return { root, publicRoot, address: root + inside + url.search, key: decodeKey(inside, url) };
}

/** A fault of the endpoint may well be that it is not the one that the user had in mind. */
function withEndpoint(error: unknown, endpoint: AwsSettings["endpoint"]): unknown {
  if (!(error instanceof ProblemError) || (error.cause !== NO_BUCKET && error.code !== "network_error")) return error;
  if (endpoint?.from === "--endpoint-url") return error;
  const advice = endpoint
    ? `The endpoint comes from ${endpoint.from}; for Amazon's, add --endpoint-url https://s3.amazonaws.com.`
    : "If the bucket is not at Amazon, give --endpoint-url.";
  const Kind = !endpoint && error.code === "network_error" ? AmazonUnreachable : ProblemError;
  return new Kind(error.code, error.path, `${error.message} ${advice}`, { cause: error.cause });
}

export interface OpenOptions {
  /** Where a dataset lies below the source. It may be all that the user can read. */
  inside?: string | undefined;
  env?: Environment;
  fetch?: Fetch;
}

/** The user's keys are tried first. Public data opens without them, whatever is wrong with them. */
export async function openBucket(source: string, flags: BucketFlags, options: OpenOptions = {}): Promise<OpenBucket> {
  const { endpoint, region, keys: keySource } = await readAwsSettings(flags, options.env ?? process.env);
  const { root, publicRoot, address, key } = locate(source, endpoint);
  const isPresigned = address.includes("?");

  async function attempt(keys: KeySupply | undefined, wording: KeyWording): Promise<OpenBucket> {
    const route = { root, publicRoot, region: keys && region, wording };
    const client = clientOf(route, keys, options.fetch);
    const probed = [key, options.inside].filter(Boolean).join("/");
    const finding: Finding = isPresigned
      ? { kind: "store" }
      : await probe(client, probed).catch((error) => Promise.reject(withEndpoint(error, endpoint)));
    const isPublic = !keys && !endpoint;
    return { address, key, finding, route: { ...route, region: client.region }, keys, client, isPublic };
  }

  let refusal = `${source} may not be read without keys, or does not exist. ${HOW_TO_GIVE_KEYS}`;
  if (keySource && !isPresigned) {
    const { name, remedy, load } = keySource;
    try {
      const signed = await attempt(renewingKeys(load), { name, remedy });
      if (signed.finding.kind !== "denied") return signed;
      refusal = `${source} may not be read with ${name}, or does not exist (AccessDenied). Check the path, and that they have s3:GetObject for it; a folder of stores needs s3:ListBucket too.`;
    } catch (error) {
      if (!(error instanceof ProblemError && error.cause === 401)) throw error;
      refusal = messageOf(error);
    }
  }
  const hadKeys = keySource !== undefined && !isPresigned;
  const anonymous = await attempt(undefined, ANONYMOUS).catch((error) => {
    if (hadKeys || (error instanceof ProblemError && error.cause === 401)) return undefined;
    throw error;
  });
  if (!anonymous || anonymous.finding.kind === "denied") throw keysRefused(refusal);
  if (hadKeys) say(`Reading ${source} without keys, as it is public. ${refusal}`);
  return anonymous;
}
