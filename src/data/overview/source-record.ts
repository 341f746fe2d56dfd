// What a plate's overview was made from, by which a later run tells whether it is up to date. The viewer never reads it.
import * as z from "zod/mini";
import { joinPath } from "../../base/path";
import { decodeText } from "../../base/text";
import type { Reader } from "../../model/dataset";
import type { Store } from "../stores/store";

export const RECORD_FILE = "source.json";

const range = z.optional(z.tuple([z.number(), z.number()]));
const recordSchema = z.object({
  /** The command's options. */
  coverage: z.object({ acquisitions: z.optional(z.array(z.number())), z: range, t: range }),
  /** A few of the levels that were stitched, and a digest of their metadata and of one chunk of each. */
  samples: z.array(z.object({ well: z.string(), field: z.string(), level: z.string() })),
  digest: z.string(),
  /** Folders of the plate that nothing was stitched from, as `folderPattern` gives them. */
  unread: z.array(z.string()),
  /** How many files the overview has. */
  files: z.number(),
});

export type SourceRecord = z.infer<typeof recordSchema>;
export type Coverage = SourceRecord["coverage"];

/** The same for the same level of every field. */
export function folderPattern(path: string): string {
  return path.replace(/[^/]+\//g, "*/");
}

export function isSameCoverage(a: Coverage, b: Coverage): boolean {
  const text = ({ acquisitions, z, t }: Coverage) =>
    JSON.stringify([acquisitions && [...new Set(acquisitions)].sort(), z, t]);
  return text(a) === text(b);
}

/** Undefined for an overview that has none, or a damaged one. */
export async function readSourceRecord(overview: Store): Promise<SourceRecord | undefined> {
  try {
    const bytes = await overview.get(RECORD_FILE, { optional: "guess" });
    return bytes && recordSchema.parse(JSON.parse(decodeText(bytes)));
  } catch {
    return undefined;
  }
}

export async function digestOf(data: Uint8Array | string): Promise<string> {
  const bytes = typeof data === "string" ? new TextEncoder().encode(data) : new Uint8Array(data);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest.subarray(0, 12), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export async function digestOfSamples(
  plate: Reader,
  samples: SourceRecord["samples"],
  signal?: AbortSignal,
): Promise<string> {
  const parts = samples.map(async ({ well, field, level }, i) => {
    const path = joinPath(field, level);
    const [{ fields }, image, array] = await Promise.all([plate.well(well), plate.image(field), plate.array(path)]);
    // Each sample is from another channel or plane.
    const coords = array.shape.map((length, axis) => i % Math.ceil(length / array.chunkShape[axis]!));
    const chunk = await plate.chunk(path, array, coords, signal);
    const labels = Object.values(image.renderings[0]?.channels ?? {}).map(({ label }) => label);
    return [fields, image.levels, labels, array.shape, array.dtype, chunk && (await digestOf(chunk))];
  });
  return digestOf(JSON.stringify(await Promise.all(parts)));
}
