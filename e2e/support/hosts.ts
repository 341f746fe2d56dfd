// Data of each kind whose every pixel has one known value, and the kinds of server that it is found on.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { zipSync } from "fflate";
import { type BucketDialect, bucketPage } from "./bucket-pages";
import { FOLDER_PAGES } from "./folder-pages";
import type { ServeOptions } from "./server";
import { channel, writeImage } from "./synthetic";

export const writeFlat = (folder, value) =>
  writeImage(folder, { shape: [4, 4], value: () => value, channels: [channel()] });

export const keysIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)));

const entriesOf = (folder) => keysIn(folder).map((key) => [key, readFileSync(join(folder, key))]);
export const zipOf = (folder) => zipSync(Object.fromEntries(entriesOf(folder)), { level: 0 });
export const referencesOf = (folder) =>
  JSON.stringify({
    version: 1,
    refs: Object.fromEntries(entriesOf(folder).map(([key, bytes]) => [key, `base64:${bytes.toString("base64")}`])),
  });

const ok = (text, type = "text/html") => ({ status: 200, headers: { "content-type": type }, body: Buffer.from(text) });
const isFolder = (path) => existsSync(path) && statSync(path).isDirectory();

/** Serves each file at `…/content`, and a description of it at its own name. */
export const repository: ServeOptions = {
  alter: (path, answer) =>
    answer.status === 404 && /^\/files\/[^/]+$/.test(path)
      ? ok('{"key": "file", "size": 1}', "application/json")
      : answer,
};

export const folderPages = (root, server = "nginx"): ServeOptions => ({
  alter(path, answer, request) {
    if (!isFolder(join(root, path))) return answer;
    if (!path.endsWith("/")) return { status: 301, headers: { location: request.url!.replace(/\?|$/, "/$&") } };
    const entries = readdirSync(join(root, path), { withFileTypes: true });
    return ok(
      FOLDER_PAGES[server]!(
        path,
        entries.map((entry) => entry.name + (entry.isDirectory() ? "/" : "")),
      ),
    );
  },
});

/** The bucket is at `top`: "" where the host names it. Its keys are the files there, and `moreKeys`. */
export function bucket(root, top, dialect: BucketDialect = {}, moreKeys: string[] = []): ServeOptions {
  const keys = [...keysIn(join(root, top)), ...moreKeys];
  return {
    alter(path, answer, request) {
      if (path.replaceAll("/", "") !== top) return answer;
      return ok(bucketPage(keys, new URL(request.url!, "http://host").searchParams, dialect), "application/xml");
    },
  };
}
