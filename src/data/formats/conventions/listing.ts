// Finding out what a container holds, also on a server that cannot list.
import { listOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import type { Store } from "../../stores/store";
import { omeOf } from "../ngff/reader";
import type { Container } from "./container";

/** Paths that writers are known to use. A group need have no attributes, so some reach below one. */
const CONVENTIONAL = [
  "data",
  "raw",
  "image",
  "exported_data",
  "labels",
  "volumes",
  "volumes/raw",
  "volumes/raw/s0",
  "raw/s0",
  "em",
  "setup0/timepoint0/s0",
  "timepoint0/s0",
];
const BATCH = 8;

export const byName = (a: string, b: string) => a.localeCompare(b, "en", { numeric: true });

/** Stores that wrap another answer with nothing where that one cannot list, so nothing means unknown. */
export async function listFolders(store: Store, path: string): Promise<string[] | undefined> {
  const names = (await store.list?.(path))?.filter((name) => !name.startsWith("."));
  return names?.length ? names : undefined;
}

/**
 * The children of `path` that are `prefix` and a number, in order. Where they cannot be listed, they are counted up
 * from `first` for as long as each has a node at `proof` inside it.
 */
export async function numbered(
  container: Container,
  path: string,
  prefix: string,
  proof: string,
  most: number,
  first = 0,
): Promise<string[]> {
  const listed = await container.children(path);
  if (listed) {
    const fits = (name: string) => name.startsWith(prefix) && /^\d+$/.test(name.slice(prefix.length));
    return listed.filter(fits).sort(byName);
  }
  const exists = async (i: number) =>
    i < most && (await container.node(joinPath(path, prefix + (first + i), proof))) !== undefined;
  if (!(await exists(0))) return [];
  let count =
    1 + (await Promise.all(Array.from({ length: BATCH }, (_, i) => exists(i + 1)))).concat(false).indexOf(false);
  if (count > BATCH) {
    // A long series is measured by doubling and halving.
    let absent = count;
    for (; await exists(absent); absent *= 2) count = absent + 1;
    while (count < absent) {
      const middle = (count + absent) >> 1;
      if (await exists(middle)) count = middle + 1;
      else absent = middle;
    }
  }
  return Array.from({ length: count }, (_, i) => prefix + (first + i));
}

/** The paths below a node that its own attributes name. */
export async function declaredPaths(container: Container, path: string): Promise<string[]> {
  const { multiscales, multichannel, plate, well, labels, series } = omeOf((await container.node(path))?.attributes);
  const entries = [
    ...[multiscales, multichannel].flat().flatMap((set) => listOf(objectOf(set).datasets)),
    ...[objectOf(plate).wells, objectOf(well).images, labels, series].flatMap(listOf),
  ];
  const paths = entries.flatMap((entry) => textOf(objectOf(entry).path ?? entry) ?? []);
  return paths
    .filter((inner) => !escapes(inner))
    .map((inner) => joinPath(inner))
    .filter(Boolean);
}

/** Paths inside `path`: its children if they can be listed, and otherwise what is declared or found by its usual name. */
export async function discover(container: Container, path: string): Promise<{ paths: string[]; complete: boolean }> {
  const listed = await container.children(path);
  if (listed) return { paths: listed.toSorted(byName), complete: true };
  const declared = await declaredPaths(container, path);
  const series = [
    ["s", ""],
    ["c", "s0"],
    ["setup", ""],
    ["timepoint", "s0"],
    ["", ""],
  ] as const;
  const guesses = declared.length > 0 ? ["labels"] : CONVENTIONAL;
  const found = await Promise.all([
    ...(declared.length > 0 ? [] : series).map(([prefix, proof]) => numbered(container, path, prefix, proof, 2 ** 16)),
    ...guesses.map(async (guess) => ((await container.node(joinPath(path, guess))) ? [guess.split("/")[0]!] : [])),
  ]);
  return { paths: [...new Set([...declared, ...found.flat()])].sort(byName), complete: false };
}
