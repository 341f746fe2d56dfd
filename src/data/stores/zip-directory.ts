// Zip libraries take no abort signal and cannot read a range inside an entry, which shards need.
import { viewOf } from "../../base/bytes";
import { LIMITS } from "../../base/limits";
import { escapes, joinPath } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { type Store, tooLarge } from "./store";

export interface ZipEntry {
  method: number;
  encrypted: boolean;
  crc: number;
  packedBytes: number;
  bytes: number;
  headerOffset: number;
  nameBytes: number;
}

const [END, END_64, LOCATOR_64, ENTRY] = [0x06054b50, 0x06064b50, 0x07064b50, 0x02014b50];
const [END_BYTES, END_64_BYTES, LOCATOR_BYTES, ENTRY_BYTES] = [22, 56, 20, 46];
/** The end records and the longest comment. */
const TAIL_BYTES = END_64_BYTES + LOCATOR_BYTES + END_BYTES + 0xffff;
const IN_ZIP64 = 0xffffffff;

export function damagedZip(location: string, fault: string): ProblemError {
  const advice = "Check that it is a zipped OME-Zarr and was copied whole; for an unzipped one, open its folder.";
  return new ProblemError("zip_invalid", "", `${location} cannot be read as a zip: ${fault}. ${advice}`);
}

const uint64 = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

/** The files of the zip at `file`'s own address, by path; undefined if nothing is there. */
export async function readDirectory(file: Store): Promise<Map<string, ZipEntry> | undefined> {
  const tail = await file.getSuffix("", TAIL_BYTES);
  if (!tail) return undefined;
  try {
    return parseEntries(await directoryBytes(file, tail));
  } catch (error) {
    throw error instanceof RangeError ? damagedZip(file.location, "its list of files is damaged") : error;
  }
}

async function directoryBytes(file: Store, tail: Uint8Array): Promise<Uint8Array> {
  const view = viewOf(tail);
  const isEnd = (at: number) =>
    view.getUint32(at, true) === END && at + END_BYTES + view.getUint16(at + 20, true) <= tail.length;
  let end = tail.length - END_BYTES;
  while (end >= 0 && !isEnd(end)) end--;
  if (end < 0) throw damagedZip(file.location, "it does not end as one");
  const part = view.getUint16(end + 4, true);
  if (part !== 0 && part !== 0xffff) throw damagedZip(file.location, "it is split into several files");
  let [length, offset] = [view.getUint32(end + 12, true), view.getUint32(end + 16, true)];
  if (end >= LOCATOR_BYTES && view.getUint32(end - LOCATOR_BYTES, true) === LOCATOR_64) {
    const recordOffset = uint64(view, end - LOCATOR_BYTES + 8);
    end -= LOCATOR_BYTES + END_64_BYTES;
    const adjacent = end >= 0 && view.getUint32(end, true) === END_64;
    const record = viewOf(adjacent ? tail.subarray(end) : await range(file, recordOffset, END_64_BYTES));
    if (record.getUint32(0, true) !== END_64) throw new RangeError();
    [length, offset] = [uint64(record, 40), uint64(record, 48)];
  }
  if (length > LIMITS.zipDirectoryBytes)
    throw tooLarge(`The list of files in ${file.location}`, LIMITS.zipDirectoryBytes);
  const inTail = length > 0 && length <= end && view.getUint32(end - length, true) === ENTRY;
  return inTail ? tail.subarray(end - length, end) : range(file, offset, length);
}

async function range(file: Store, offset: number, length: number): Promise<Uint8Array> {
  const bytes = Number.isSafeInteger(offset + length) ? await file.getRange("", { offset, length }) : undefined;
  if (bytes?.length !== length) throw new RangeError();
  return bytes;
}

function parseEntries(bytes: Uint8Array): Map<string, ZipEntry> {
  const [view, decoder] = [viewOf(bytes), new TextDecoder()];
  const entries = new Map<string, ZipEntry>();
  for (let at = 0; at < bytes.length; ) {
    if (view.getUint32(at, true) !== ENTRY) throw new RangeError();
    const entry: ZipEntry = {
      encrypted: (view.getUint16(at + 8, true) & 1) === 1,
      method: view.getUint16(at + 10, true),
      crc: view.getUint32(at + 16, true),
      packedBytes: view.getUint32(at + 20, true),
      bytes: view.getUint32(at + 24, true),
      nameBytes: view.getUint16(at + 28, true),
      headerOffset: view.getUint32(at + 42, true),
    };
    const extras = at + ENTRY_BYTES + entry.nameBytes;
    const extrasEnd = extras + view.getUint16(at + 30, true);
    for (let extra = extras; extra + 4 <= extrasEnd; extra += 4 + view.getUint16(extra + 2, true)) {
      if (view.getUint16(extra, true) !== 1) continue;
      const wide = (["bytes", "packedBytes", "headerOffset"] as const).filter((key) => entry[key] === IN_ZIP64);
      for (const [i, key] of wide.entries()) entry[key] = uint64(view, extra + 4 + 8 * i);
    }
    // Some Windows tools write backslashes. Of two entries with one name, the later is the newer.
    const name = decoder.decode(bytes.subarray(at + ENTRY_BYTES, extras)).replaceAll("\\", "/");
    if (!name.endsWith("/") && !escapes(name)) entries.set(joinPath(name), entry);
    at = extrasEnd + view.getUint16(at + 32, true);
  }
  return entries;
}
