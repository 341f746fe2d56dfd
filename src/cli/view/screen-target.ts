// Serves a list with what it names. Everything keeps its own path under /data/, so the list is served as it is.
import { realpath } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join, relative, sep } from "node:path";
import { forEachLimited } from "../../base/concurrency";
import { messageOf } from "../../base/problem";
import type { OpenedScreen } from "../../data/formats/open-screen";
import { say } from "../terminal";
import { dataUrl, type Target } from "./served";

/** The real paths to serve for one store, by their names in `folder`. Rejects for anything that is no store. */
export type StoreRoots = (path: string) => Promise<{ folder: string; roots: Map<string, string> }>;

const AT_ONCE = 16;

const namesOf = (path: string) => path.split(sep).filter(Boolean);

export async function listTarget(path: string, { screen, lists }: OpenedScreen, rootsOf: StoreRoots): Promise<Target> {
  const roots = new Map<string, string>();
  const serve = (at: string, real: string) => {
    roots.set(namesOf(at).join("/"), real);
    // A page cannot know what "~" stands for.
    const inHome = namesOf(relative(homedir(), at));
    if (inHome[0] !== "..") roots.set(["~", ...inHome].join("/"), real);
  };
  for (const list of lists.filter(({ isLocal }) => isLocal)) serve(list.source, await realpath(list.source));
  // A symbolic link there is refused, as it is beside a plate.
  serve(`${path}.overview`, join(await realpath(dirname(path)), `${basename(path)}.overview`));
  let served = 0;
  await forEachLimited(screen.entries, AT_ONCE, async ({ name }) => {
    try {
      const { source, isLocal } = await screen.sourceOf(name);
      if (!isLocal) return;
      const store = await rootsOf(source);
      for (const [own, real] of store.roots) serve(join(store.folder, own), real);
      served++;
    } catch (error) {
      say(`${name} is not served. ${messageOf(error)}`);
    }
  });
  const description = `${path} and ${served.toLocaleString("en")} of the ${screen.entries.length.toLocaleString("en")} stores that it names`;
  return { roots, serves: "file:", source: dataUrl(...namesOf(path)), description };
}
