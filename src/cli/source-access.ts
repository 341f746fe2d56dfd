// What every command does with its source before reading it.

import { unwrapAddress } from "../base/address";
import type { TransportOptions } from "../data/stores/http-options";
import { plainSource } from "../data/stores/source-forms";
import type { BucketFlags } from "./bucket/aws-settings";
import { type BucketRoute, clientOf, fetchThrough, openBucket } from "./bucket/open-bucket";
import { sharedKeys, shareKeys } from "./bucket/thread-keys";
import { UsageError } from "./terminal";

export const BUCKET_OPTIONS = { "endpoint-url": { type: "string" }, profile: { type: "string" } } as const;

export const BUCKET_USAGE = `  --endpoint-url URL for s3://, the service if it is not Amazon's, such as MinIO or Ceph
  --profile NAME     for s3://, the AWS profile whose keys sign the requests`;

/** How to read a source, in a form that can be sent to a thread. */
export interface SourceAccess {
  source: string;
  bucket?: { route: BucketRoute; keyChannel: string | undefined };
}

/** The s3:// address in any form of source, and the "ref://" before it, if any. */
export function bucketSourceOf(given: string | undefined, flags: BucketFlags) {
  const text = unwrapAddress(given ?? "");
  const plain = /^([\w+-]+:\/\/)*s3:\/\//i.test(text) ? plainSource(text) : text;
  const [, scheme = "", source] = /^(ref:\/\/)?(s3:\/\/.*)$/is.exec(plain) ?? [];
  if (source) return { scheme, source };
  // Ignoring them would leave the user to wonder why the keys do not work.
  if (flags["endpoint-url"] !== undefined || flags.profile !== undefined)
    throw new UsageError("--endpoint-url and --profile go with a source written as s3://bucket/key.");
  return undefined;
}

/** Rejects if the source is in a bucket that refuses. */
export async function accessTo(given: string, flags: BucketFlags, inside?: string): Promise<SourceAccess> {
  const named = bucketSourceOf(given, flags);
  if (!named) return { source: given };
  const { address, route, keys } = await openBucket(named.source, flags, { inside });
  return { source: named.scheme + address, bucket: { route, keyChannel: keys && shareKeys(keys) } };
}

export function transportOf({ bucket }: SourceAccess): TransportOptions {
  if (!bucket) return {};
  const keys = bucket.keyChannel === undefined ? undefined : sharedKeys(bucket.keyChannel);
  return { fetch: fetchThrough(clientOf(bucket.route, keys), bucket.route) };
}
