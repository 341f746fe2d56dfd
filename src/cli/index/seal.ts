// What marks a finished overview of a plate: its stamp, and the record of what it was made from.
import { type Stats, statSync } from "node:fs";
import { readdir, readFile, stat, utimes, writeFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { objectOf, textOf } from "../../base/json";
import { joinPath } from "../../base/path";
import { decodeText } from "../../base/text";
import { OVERVIEW_KEY, type OverviewIndex } from "../../data/overview/format";
import {
  type Coverage,
  digestOf,
  digestOfSamples,
  folderPattern,
  RECORD_FILE,
  readSourceRecord,
  type SourceRecord,
} from "../../data/overview/source-record";
import { FileStore } from "../../data/stores/file-store";
import type { Pyramid } from "../../engine/scene/pyramid";
import { spread } from "../../engine/scene/well-group";
import type { Reader } from "../../model/dataset";

const SAMPLED_FIELDS = 8;

/** Their paths in it, in order. What a file manager has left there is not among them. */
export async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith("."))
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)).replaceAll(sep, "/"))
    .sort();
}

/** A digest of the mosaics in `folder` and of their index. */
export async function stampOf(folder: string, index: OverviewIndex): Promise<string> {
  const parts = [JSON.stringify(index)];
  for (const path of await filesIn(folder)) parts.push(path, await digestOf(await readFile(join(folder, path))));
  return digestOf(parts.join("\n"));
}

/** The levels that are finer than any that was stitched, and the labels and tables. */
function unreadFolders(fields: Pyramid[], stitched: Set<string>): string[] {
  const unread = new Set(["tables"]);
  const read = new Set<string>();
  for (const field of fields) {
    const levels = field.image.levels.map((_, level) => field.levelPath(level));
    const finest = levels.findIndex((path) => stitched.has(path));
    const passedOver = [...levels.slice(0, Math.max(0, finest)), `${field.path}/labels`, `${field.path}/tables`];
    for (const path of passedOver) unread.add(folderPattern(path));
    for (const path of finest < 0 ? [field.path] : levels.slice(finest)) {
      const names = path.split("/");
      for (const depth of names.keys()) read.add(folderPattern(joinPath(...names.slice(0, depth + 1))));
    }
  }
  return [...unread].filter((pattern) => !read.has(pattern)).sort();
}

export interface Stitching {
  coverage: Coverage;
  plate: Reader;
  /** By well path. */
  fields: Map<string, Pyramid[]>;
  /** The paths of the levels that went into the mosaics. */
  stitched: Set<string>;
  /** With those of wells that were then left out, which may yet be mended. */
  attempted: Set<string>;
  /** By the clock of the overview's disk, before anything of the plate was read. */
  begun: Date;
  signal: AbortSignal;
}

/** The time goes into the file's date rather than its text, so that the same plate always gives the same bytes. */
export async function writeRecord(folder: string, stitching: Stitching): Promise<void> {
  const { coverage, plate, fields, stitched, attempted, begun, signal } = stitching;
  const levels = [...fields].flatMap(([well, own]) =>
    own.flatMap(({ path: field, image }) =>
      image.levels.flatMap(({ path: level }) => (stitched.has(joinPath(field, level)) ? { well, field, level } : [])),
    ),
  );
  const samples = spread(levels, SAMPLED_FIELDS);
  const record: SourceRecord = {
    coverage,
    samples,
    digest: await digestOfSamples(plate, samples, signal),
    unread: unreadFolders([...fields.values()].flat(), attempted),
    files: (await filesIn(folder)).length + 1,
  };
  await writeFile(join(folder, RECORD_FILE), JSON.stringify(record));
  // A disk that refuses this only has its plates indexed again.
  await utimes(join(folder, RECORD_FILE), begun, begun).catch(() => {});
}

export interface Seal {
  stamp: string;
  record: SourceRecord;
  /** When its indexing began. 0 for a copy that has lost its dates. */
  begunMs: number;
}

/** Empty if it has none. */
export async function readStamp(folder: string): Promise<string> {
  const root = JSON.parse(decodeText(await readFile(join(folder, "zarr.json"))));
  return textOf(objectOf(objectOf(objectOf(root).attributes)[OVERVIEW_KEY]).stamp) ?? "";
}

/** No file is lost, emptied by a crash, or newer than the root document, which is written last. */
async function isIntact(folder: string, record: SourceRecord): Promise<boolean> {
  const files = await filesIn(folder);
  const finished = statSync(join(folder, "zarr.json")).mtimeMs;
  const isAsWritten = ({ size, mtimeMs }: Stats) => size > 0 && mtimeMs <= finished;
  return files.length >= record.files && files.every((file) => isAsWritten(statSync(join(folder, file))));
}

/** Undefined unless the overview in `folder` is intact. */
export async function readSeal(folder: string): Promise<Seal | undefined> {
  try {
    const record = await readSourceRecord(new FileStore(folder));
    const stamp = await readStamp(folder);
    if (!record || !stamp || !(await isIntact(folder, record))) return undefined;
    const { mtimeMs, ctimeMs } = await stat(join(folder, RECORD_FILE));
    return { stamp, record, begunMs: mtimeMs < ctimeMs ? Math.round(mtimeMs) : 0 };
  } catch {
    return undefined;
  }
}
