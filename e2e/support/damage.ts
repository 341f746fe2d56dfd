// The damaged chunks and reference verdicts that make_damage.py records.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { ChunkEncoding } from "../../src/model/image";

export interface DamageRecord {
  encoding: ChunkEncoding;
  /** In base 64. */
  sound: string;
  crc: number;
  cases: [kind: string, at: number, removed: number, inserted: string, verdict: number | null][];
}

const FILE = process.env.ZARRSCOPE_DAMAGE ?? new URL("../fixtures/stores/damage.json.gz", import.meta.url);
export const DAMAGE: Record<string, DamageRecord> = JSON.parse(gunzipSync(readFileSync(FILE)).toString());

export const soundChunk = ({ sound }: DamageRecord) => new Uint8Array(Buffer.from(sound, "base64"));

/** A verdict is the CRC-32 of what the reference library decodes, or null where it refuses. */
export function damagedChunks(record: DamageRecord) {
  const sound = soundChunk(record);
  return record.cases.map(([kind, at, removed, inserted, verdict]) => {
    const parts = [sound.subarray(0, at), Buffer.from(inserted, "hex"), sound.subarray(at + removed)];
    return { title: `${kind} at ${at}`, bytes: new Uint8Array(Buffer.concat(parts)), verdict };
  });
}
