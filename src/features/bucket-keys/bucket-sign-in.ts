// Tries the keys that a user has entered for a source, and puts them to use.
import { anySignal } from "../../base/any-signal";
import { ProblemError } from "../../base/problem";
import { explainUnreachable } from "../../data/stores/http-request";
import { bucketRootOf, decodeKey, encodeKey, regionInHost } from "../../data/stores/s3/addresses";
import { BucketClient } from "../../data/stores/s3/bucket-client";
import { keysRefused } from "../../data/stores/s3/faults";
import { flawOf, isRegionName, type Keys, parseEndpoint } from "../../data/stores/s3/keys";
import type { TypedKeys } from "../../data/stores/s3/pasted-keys";
import { probe } from "../../data/stores/s3/probe";
import type { OpenSource } from "../../engine/session/open-source";
import type { Session } from "../../engine/session/session";
import { layerPatch } from "../../engine/state/view-state";
import type { BucketAccess, BucketKeys } from "./bucket-keys";

export { parsePastedKeys, type TypedKeys } from "../../data/stores/s3/pasted-keys";

const S3_FORM = /\bs3:\/\/([\w.-]+)/i;
const WORDING = { name: "your keys", remedy: "Enter other keys." };
const PATIENCE_MS = 20_000;

/** Only an s3:// address leaves open which service holds the bucket. */
export const takesEndpoint = ({ name }: Pick<OpenSource, "name">) => S3_FORM.test(name);

/** Where keys for a source would go. `source` is what to open in its place, at another endpoint. */
export function destinationOf({ name, store }: Pick<OpenSource, "name" | "store">, typedEndpoint: string) {
  const url = new URL(store!.location);
  const own = bucketRootOf(url);
  const path = url.href.slice(own.length);
  const key = decodeKey(path, url);
  const typed = typedEndpoint.trim();
  const bucket = S3_FORM.exec(name)?.[1];
  if (!bucket || !typed) return { root: own, key, source: undefined };
  const endpoint = parseEndpoint(typed.includes("://") ? typed : `https://${typed}`);
  if (!endpoint) return undefined;
  const root = `${endpoint}/${bucket}/`;
  return { root, key, source: name.replace(/\bs3:\/\/[^|]*/i, () => root + encodeKey(key)) };
}

function keysOf(typed: TypedKeys): Keys {
  const keys = {
    accessKeyId: typed.accessKeyId.trim(),
    secretAccessKey: typed.secretAccessKey.trim(),
    // A terminal wraps so long a line.
    sessionToken: typed.sessionToken.replace(/\s/g, ""),
    expiresAt: Date.parse(typed.expiration) || undefined,
  };
  const flaw = flawOf(keys);
  if (flaw) throw new Error(`These keys cannot be used: ${flaw}.`);
  return keys;
}

function accessWith(keys: Keys, root: string, region: string | undefined) {
  let held: Keys | undefined = keys;
  const { host } = new URL(root);
  const forgotten = () => keysRefused(`Your keys for ${host} are forgotten. Enter keys to read more.`);
  const supply = async () => held ?? Promise.reject(forgotten());
  let client = new BucketClient({ root, keys: supply, wording: WORDING, region, mayChangeHost: false });
  const access: BucketAccess = {
    covers: (url) => client.covers(url),
    async fetch(url, init) {
      const response = await client.fetch(url, { ...init, credentials: "omit" }).catch((error) => {
        // CORS may hide the server's own word for it.
        const hasExpired = error instanceof TypeError && (held?.expiresAt ?? Number.POSITIVE_INFINITY) < Date.now();
        throw hasExpired ? keysRefused(`Your keys for ${host} have expired. ${WORDING.remedy}`) : error;
      });
      // What is open was opened with keys, so this refusal does not stand for a chunk that was never written.
      if (!held && response.status === 403) throw forgotten();
      return response;
    },
    forget() {
      held = undefined;
      client = new BucketClient({ root, keys: undefined, wording: WORDING, region, mayChangeHost: false });
      access.forget = undefined;
    },
  };
  return access;
}

/** Rejects with what to tell the user: with the code "cors_refused" if the bucket needs a CORS rule. */
export async function signIn(
  { session, bucketKeys }: { session: Session; bucketKeys: BucketKeys },
  source: OpenSource,
  typed: TypedKeys,
  signal: AbortSignal,
): Promise<void> {
  if (!isSecureContext) throw new Error("Browsers let only a page served over https:// sign requests.");
  const destination = destinationOf(source, typed.endpoint);
  if (!destination) throw new Error("The endpoint must be an address such as https://s3.example.org.");
  const { root, key } = destination;
  const url = new URL(root);
  const region = typed.region.trim() || regionInHost(url);
  if (region && !isRegionName(region)) throw new Error("The region must be a name such as eu-west-2.");
  await source.http.allow?.(url);
  const access = accessWith(keysOf(typed), root, region);

  // One request of our own, since a refused preflight would otherwise be repeated for seconds.
  const first = {
    headers: { range: "bytes=0-0" },
    signal: anySignal(signal, AbortSignal.timeout(PATIENCE_MS)),
  };
  await access.fetch(root + encodeKey(key ? `${key}/zarr.json` : "zarr.json"), first).catch(async (error) => {
    if (error instanceof ProblemError || signal.aborted) throw error;
    throw error instanceof TypeError ? await explainUnreachable(root) : new Error(`${url.host} does not answer.`);
  });
  if ((await probe({ root, fetch: access.fetch }, key)).kind === "denied")
    throw new Error(`These keys may not read ${root}${key}, or it does not exist (AccessDenied).`);
  signal.throwIfAborted();

  bucketKeys.buckets.get(root)?.forget?.();
  bucketKeys.buckets.set(root, access);
  bucketKeys.changed.emit();
  const moved = destination.source;
  if (moved) {
    const indices = session.layers.flatMap((layer, index) => (layer.source.name === source.name ? [index] : []));
    for (const index of indices) session.update(layerPatch(index, { source: moved }));
  }
  session.retry();
}
