import { describe, expect, test } from "vitest";
import { DAMAGE, damagedChunks, soundChunk } from "../../../e2e/support/damage";
import { crc32 } from "../../base/crc";
import { bytesOf } from "../../model/dtype";
import type { ChunkEncoding } from "../../model/image";
import { decodeChunk } from "./decode";

const crcOf = async (bytes: Uint8Array, encoding: ChunkEncoding) =>
  crc32(bytesOf((await decodeChunk(bytes, encoding)).data));

describe.each(Object.entries(DAMAGE))("%s", (_, record) => {
  test("gives the reference library's samples or an error, and no damage outlasts its chunk", async () => {
    const { encoding, crc } = record;
    const wrong: string[] = [];
    let refused = false;
    for (const { title, bytes, verdict } of damagedChunks(record)) {
      const result = await crcOf(bytes, encoding).catch((error: Error) => error);
      if (typeof result === "number" && result !== verdict) {
        wrong.push(`${title}: ${verdict === null ? "not refused" : "other samples"}`);
      }
      // A cause of these kinds is a slip in the decoder, and tells the user nothing.
      if (
        result instanceof Error &&
        /Cannot read|out of bounds|outside the bounds|Invalid typed/.test(result.message)
      ) {
        wrong.push(`${title}: ${result.message}`);
      }
      refused ||= result instanceof Error;
      if ((await crcOf(soundChunk(record), encoding)) !== crc) wrong.push(`${title}: the next chunk is wrong`);
    }
    expect(wrong).toEqual([]);
    expect(refused).toBe(true);
  });
});

test("Zstandard outlasts thousands of failures", async () => {
  const { encoding, crc } = DAMAGE["zstd-checksum"];
  const sound = soundChunk(DAMAGE["zstd-checksum"]);
  const damaged = sound.with(-1, sound.at(-1) ^ 1);
  for (let i = 0; i < 5000; i++) await decodeChunk(damaged, encoding).catch(() => {});
  expect(await crcOf(sound, encoding)).toBe(crc);
});
