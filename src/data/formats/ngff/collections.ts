// Roots that hold many images and are neither plate nor well.

import { forEachLimited } from "../../../base/concurrency";
import { type JsonObject, listOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { escapes, joinPath } from "../../../base/path";
import { messageOf, ProblemError, type Report, warning } from "../../../base/problem";
import type { Root } from "../../../model/dataset";
import type { Store } from "../../stores/store";
import { readOmeXml, XML_KEY } from "../ome-xml/document";
import type { StoredDocuments } from "../zarr/documents";
import type { NgffReader } from "./reader";
import { sceneOf } from "./systems";

const PARALLEL_PROBES = 16;

export interface Group {
  store: Store;
  documents: StoredDocuments;
  reader: NgffReader;
  ome: JsonObject;
  report: Report;
  signal: AbortSignal | undefined;
}

const collectionOf = (paths: string[]) => ({
  kind: "collection" as const,
  well: { fields: paths.map((name) => ({ name })) },
});

/** Undefined for a group in which no images can be found. */
export async function readCollection(group: Group): Promise<Root | undefined> {
  const { ome, reader, report, signal } = group;
  const readSpace = async (members: string[]) =>
    (await import("./transforms/graph")).readSpace(reader, "", members, report, signal);
  if (sceneOf(ome)) {
    const space = await readSpace([]);
    const paths = space.images.map(({ path }) => path);
    const labels = paths.filter((path) => path.includes("/labels/"));
    return {
      ...collectionOf(paths.filter((path) => !labels.includes(path))),
      space,
      ...(labels.length > 0 && { labels }),
    };
  }
  if (ome.type === "collection" && Array.isArray(ome.nodes)) {
    const { names, leftOut } = (await import("./draft-nodes")).membersOf(ome);
    if (names.size > LIMITS.fieldsPerWell) throw tooMany();
    const message = `Parts of this draft collection are not read: ${[...new Set(leftOut)].slice(0, 8).join(", ")}.`;
    if (leftOut.length > 0) report(warning("collection_partly_read", "", message));
    if (names.size > 0) return { ...collectionOf([...names.keys()]), names: Object.fromEntries(names) };
  }
  if (ome["bioformats2raw.layout"]) {
    const series = await listSeries(group);
    if (series.length === 1) return collectionOf(series);
    if (series.length > 1) return { ...collectionOf(series), names: await seriesNames(group, series) };
  }
  await group.documents.findCopy();
  const children = await imagesIn(group, "");
  if (children.length > 0) return collectionOf(children);

  // SpatialData, which before 0.3 did not mark its root.
  const [images, labels] = await Promise.all([imagesIn(group, "images"), imagesIn(group, "labels")]);
  const shown = images.length > 0 ? images : labels;
  if (shown.length === 0) return undefined;
  const names = Object.fromEntries([...images, ...labels].map((path) => [path, path.slice(path.indexOf("/") + 1)]));
  const space = await readSpace([...images, ...labels]);
  return { ...collectionOf(shown), names, labels, ...(space.edges.length > 0 && { space }) };
}

function tooMany(): ProblemError {
  return new ProblemError(
    "limit_exceeded",
    "",
    `The group holds more than ${LIMITS.fieldsPerWell} entries. Open one image inside it.`,
  );
}

/** The images directly inside `folder`, as far as consolidated metadata, a listing or a list of labels shows them. */
async function imagesIn({ store, documents, reader, ome, signal }: Group, folder: string): Promise<string[]> {
  const named =
    folder === "images"
      ? []
      : listOf((folder ? await reader.optional(folder) : ome).labels).flatMap((name) => textOf(name) ?? []);
  const names = new Set([...documents.folders(folder), ...((await store.list?.(folder)) ?? []), ...named]);
  if (names.size > LIMITS.fieldsPerWell) throw tooMany();
  const paths = [...names].filter((name) => joinPath(name) && !escapes(name)).map((name) => joinPath(folder, name));
  const images = new Set<string>();
  await forEachLimited(paths, PARALLEL_PROBES, async (path) => {
    if ((await reader.optional(path, { signal, optional: true })).multiscales) images.add(path);
  });
  return [...images].sort(new Intl.Collator("en", { numeric: true }).compare);
}

/** The images of a bioformats2raw root: as listed, else 0, 1, … until one is missing. */
async function listSeries({ reader, signal }: Group): Promise<string[]> {
  const probe = (path: string) => reader.probe(path, { signal, optional: true });
  const isImage = async (index: number) => Boolean((await probe(String(index))).multiscales);
  const [{ series }, ...found] = await Promise.all([probe("OME"), isImage(0), isImage(1)]);
  const listed = listOf(series)
    .map((path) => joinPath(textOf(path) ?? ""))
    .filter((path) => path && !escapes(path));
  if (listed.length > LIMITS.fieldsPerWell) throw tooMany();
  if (listed.length > 0) return [...new Set(listed)];
  const present: boolean[] = found;
  while (!present.includes(false)) {
    if (present.length > LIMITS.fieldsPerWell) throw tooMany();
    const batch = Array.from({ length: Math.min(present.length, PARALLEL_PROBES) }, (_, i) =>
      isImage(present.length + i),
    );
    present.push(...(await Promise.all(batch)));
  }
  return Array.from({ length: present.indexOf(false) }, (_, index) => String(index));
}

async function seriesNames({ store, report, signal }: Group, series: string[]): Promise<Record<string, string>> {
  try {
    const xml = await readOmeXml(store, XML_KEY, signal);
    if (!xml?.includes("Image ")) return {};
    const { imageNamesOf, parseOmeXml } = await import("../ome-xml/parse");
    const names = imageNamesOf(parseOmeXml(xml));
    return Object.fromEntries(series.flatMap((path, i) => (names[i] ? [[path, names[i]]] : [])));
  } catch (error) {
    signal?.throwIfAborted();
    const message = `The images' names could not be read from ${XML_KEY} (${messageOf(error)}), so they go by their paths.`;
    report(warning("ome_xml_invalid", XML_KEY, message));
    return {};
  }
}
