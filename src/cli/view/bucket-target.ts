import { forEachLimited } from "../../base/concurrency";
import { messageOf } from "../../base/problem";
import { hasSourceEnding } from "../../data/formats/list";
import { companionsOf } from "../../data/formats/open";
import { type OpenedScreen, openScreen } from "../../data/formats/open-screen";
import { listBucket } from "../../data/stores/bucket-listing";
import { isDataFileName, isDataFolderName } from "../../data/stores/file-kind";
import { decodeKey, encodeKey } from "../../data/stores/s3/addresses";
import { presenceOfStore } from "../../data/stores/s3/probe";
import { parseSourceUrl, storeOf } from "../../data/stores/source";
import type { Example } from "../../ui/host";
import type { BucketFlags } from "../bucket/aws-settings";
import { AmazonUnreachable, fetchThrough, type OpenBucket, openBucket } from "../bucket/open-bucket";
import { say } from "../terminal";
import { BucketProxy } from "./bucket-proxy";
import { byName } from "./listing";
import { dataUrl, type Target } from "./served";

/** Of the folders whose names do not tell. Each takes up to five requests. */
const MOST_PROBED_FOLDERS = 200;
const FOLDERS_AT_ONCE = 16;

async function storesIn({ client, key }: OpenBucket, name: string): Promise<Example[]> {
  const transport = { fetch: (url: string, init: RequestInit) => client.fetch(url, init) };
  const { folders, files } = await listBucket(new URL(client.root), key, transport);
  const stores = [...folders.filter(isDataFolderName), ...files.filter(isDataFileName)];
  const unsure = folders.filter((folder) => !isDataFolderName(folder) && !folder.endsWith(".overview"));
  await forEachLimited(unsure.slice(0, MOST_PROBED_FOLDERS), FOLDERS_AT_ONCE, async (folder) => {
    if ((await presenceOfStore(client, key ? `${key}/${folder}` : folder)) === "present") stores.push(folder);
  });
  // The rest are offered unseen, rather than hidden.
  stores.push(...unsure.slice(MOST_PROBED_FOLDERS));
  return stores.sort(byName).map((store) => ({ name: store, description: "", source: dataUrl(name, store) }));
}

/** A list, with what it names in its own bucket. Every key keeps its path under /data/, so the list is served as it is. */
async function listRoots(bucket: OpenBucket, { screen, lists }: OpenedScreen): Promise<Map<string, string>> {
  const { root, publicRoot } = bucket.route;
  const keyOf = (source: string) => {
    const url = parseSourceUrl(source);
    const home = [root, publicRoot].find((start) => url.href.startsWith(start));
    return home && decodeKey((url.origin + url.pathname).slice(home.length), url).replace(/\/+$/, "");
  };
  const keys = [`${bucket.key}.overview`, ...lists.flatMap(({ source }) => keyOf(source) || [])];
  await forEachLimited(screen.entries, FOLDERS_AT_ONCE, async ({ name }) => {
    try {
      const names = keyOf((await screen.sourceOf(name)).source)?.split("/");
      if (!names) return;
      const file = names.findIndex(isDataFileName);
      const key = names.slice(0, file < 0 ? undefined : file + 1).join("/");
      // A list must not open up a prefix that only holds stores, among other things.
      const isStore = file >= 0 || hasSourceEnding(key) || (await presenceOfStore(bucket.client, key)) === "present";
      if (isStore) keys.push(key, `${key}.overview`);
      else say(`${name} is not served: there is no store at ${key || "the top of the bucket"}.`);
    } catch (error) {
      say(`${name} is not served. ${messageOf(error)}`);
    }
  });
  return new Map(keys.map((key) => [key, key]));
}

async function proxiedTarget(bucket: OpenBucket, scheme: string, given: string): Promise<Target> {
  const { client, finding, key, keys, route } = bucket;
  const served = finding.kind === "object" ? finding.key : key;
  const name = served.split("/").at(-1) || given.split("/")[2]!;
  const beside = (other: string) => served.slice(0, -name.length) + other;
  const roots = new Map([[name, served]]);
  const inside = key.slice(served.length).split("/").filter(Boolean);
  const description = keys ? `${given}, read with ${route.wording.name},` : given;
  const target = { roots, bucket: new BucketProxy(client), description };
  if (finding.kind === "absent") throw new Error(`There is nothing at ${given}. Check the spelling, and letter case.`);
  const mayBeScreen = finding.kind === "folder" || (finding.kind === "object" && !hasSourceEnding(served));
  const opened = mayBeScreen && (await openScreen(storeOf(bucket.address, { fetch: fetchThrough(client, route) })));
  if (opened && finding.kind === "object") {
    const serves = `s3://${given.split("/")[2]}/`;
    return { ...target, roots: await listRoots(bucket, opened), serves, source: dataUrl(...key.split("/")) };
  }
  if (opened) {
    if (served) roots.set(`${name}.overview`, `${served}.overview`);
    return { ...target, source: `${dataUrl(name)}/` };
  }
  if (finding.kind === "folder") {
    const examples = await storesIn(bucket, name);
    if (examples.length > 0) return { ...target, examples };
    throw new Error(
      `${given} is not a Zarr store, and has none directly inside it: there is no zarr.json, .zattrs or .zarray. Give the prefix that holds one.`,
    );
  }
  if (finding.kind === "store" && served) roots.set(`${name}.overview`, `${served}.overview`);
  if (finding.kind === "object") {
    const read = async () => (await client.fetch(client.root + encodeKey(served))).text();
    for (const other of (await companionsOf(name, read)) ?? []) roots.set(other, beside(other));
  }
  return { ...target, source: scheme + dataUrl(name, ...inside) };
}

/** What needs keys or an endpoint is served from here. What is public at Amazon the browser reads itself. */
export async function bucketTarget(named: { scheme: string; source: string }, flags: BucketFlags): Promise<Target> {
  const { scheme, source } = named;
  const direct = (address: string) => ({ roots: new Map(), source: scheme + address, description: "the viewer" });
  let bucket: OpenBucket;
  try {
    bucket = await openBucket(source, flags);
  } catch (error) {
    if (!(error instanceof AmazonUnreachable) || flags.profile !== undefined) throw error;
    // A browser may have a proxy that this process does not use.
    say(`${messageOf(error)} The browser will try by itself, without keys.`);
    return direct(source);
  }
  if (bucket.isPublic) return direct(source);
  return bucket.address.includes("?") ? direct(bucket.address) : proxiedTarget(bucket, scheme, source);
}
