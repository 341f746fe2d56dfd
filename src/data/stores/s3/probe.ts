import { ProblemError } from "../../../base/problem";
import { request } from "../http-request";
import { encodeKey } from "./addresses";
import type { BucketClient } from "./bucket-client";

/** What a key stands for. "absent" is the bucket's own word, and so shows that it may be read. */
export type Finding = { kind: "store" | "folder" | "absent" | "denied" } | { kind: "object"; key: string };

const STORE_MARKS = ["zarr.json", ".zattrs", ".zgroup", ".zarray", "attributes.json"];

type Bucket = Pick<BucketClient, "root"> & { fetch(url: string, init: RequestInit): Promise<Response> };
type Presence = "present" | "absent" | "denied";

async function ask(client: Bucket, path: string, range?: string) {
  const transport = { fetch: (url: string, init: RequestInit) => client.fetch(url, init) };
  try {
    return await request(client.root + path, transport, range ? { range } : {});
  } catch (error) {
    if (error instanceof ProblemError && error.cause === 403) return "denied";
    throw error;
  }
}

async function presenceOf(client: Bucket, key: string): Promise<Presence> {
  const answer = await ask(client, encodeKey(key), "bytes=0-0");
  return answer === "denied" ? answer : answer ? "present" : "absent";
}

async function presenceOfFolder(client: Bucket, key: string): Promise<Presence> {
  const query = new URLSearchParams({ "list-type": "2", "max-keys": "1", prefix: key && `${key}/` });
  const answer = await ask(client, `?${query}`);
  if (!answer || answer === "denied") return "denied";
  return new TextDecoder().decode(answer.body).includes("<Contents>") ? "present" : "absent";
}

/** One request at a time, since the first most often settles it, and shows wrong keys or a wrong region only once. */
export async function presenceOfStore(client: Bucket, key: string): Promise<Presence> {
  let presence: Presence = "denied";
  for (const mark of STORE_MARKS) {
    const found = await presenceOf(client, key ? `${key}/${mark}` : mark);
    if (found === "present") return found;
    if (found === "absent") presence = found;
  }
  return presence;
}

/** Without the right to list, S3 refuses absent keys too. So access is denied only if nothing at all can be read. */
export async function probe(client: Bucket, key: string): Promise<Finding> {
  const asStore = await presenceOfStore(client, key);
  if (asStore === "present") return { kind: "store" };
  // A path may lead into a zip or an HDF5 file.
  const names = key ? key.split("/") : [];
  const paths = names.map((_, above) => names.slice(0, names.length - above).join("/"));
  const asObjects = await Promise.all(paths.map((path) => presenceOf(client, path)));
  if (asObjects[0] === "present") return { kind: "object", key };
  const asFolder = await presenceOfFolder(client, key);
  if (asFolder === "present") return { kind: "folder" };
  const file = paths[asObjects.indexOf("present")];
  if (file !== undefined) return { kind: "object", key: file };
  const answered = asStore === "absent" || asFolder === "absent";
  // The viewer opens the store above a stray last name.
  if (answered || (paths[1] && (await presenceOfStore(client, paths[1])) === "present")) return { kind: "absent" };
  return { kind: "denied" };
}
