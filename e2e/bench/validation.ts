// Times a deep check against reading the very files that it reads.
// Usage: tsx e2e/bench/validation.ts [--runs N] PLATE...   (make_data.py writes suitable plates)

import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { forEachLimited } from "../../src/base/concurrency";
import { FileStore } from "../../src/data/stores/file-store";
import type { ReadOptions } from "../../src/data/stores/store";
import { validateStore } from "../../src/data/validate/validate-store";
import { reviewPixels } from "../../src/engine/opening/off-screen";

const CONCURRENCY = 16;
const TARGET_RATIO = 3;

class RecordingStore extends FileStore {
  readonly files = new Set<string>();

  override async get(key: string, options?: ReadOptions) {
    const bytes = await super.get(key, options);
    if (bytes) this.files.add(join(this.location, key));
    return bytes;
  }
}

async function seconds(task: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await task();
  return (performance.now() - start) / 1000;
}

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1]!;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" } },
});
if (positionals.length === 0) throw new Error("Give the folders of one or more plates.");

const rows = [];
for (const plate of positionals) {
  for (const chunks of ["auto", "skip"] as const) {
    const options = { chunks, concurrency: CONCURRENCY };
    // This first pass also warms the disk cache and the decoder, for both sides alike.
    const recording = new RecordingStore(plate);
    const { valid, checked } = await validateStore(recording, options, { reviewPixels });
    const files = [...recording.files];
    const [reads, checks]: [number[], number[]] = [[], []];
    for (let run = 0; run < Number(values.runs); run++) {
      reads.push(await seconds(() => forEachLimited(files, CONCURRENCY, async (file) => void (await readFile(file)))));
      checks.push(await seconds(() => validateStore(new FileStore(plate), options, { reviewPixels })));
    }
    const [read, check] = [median(reads), median(checks)];
    rows.push({
      plate: basename(plate),
      valid,
      files: files.length,
      chunks,
      decoded: checked.decoded,
      "read, s": Number(read.toFixed(2)),
      "check, s": Number(check.toFixed(2)),
      ratio: Number((check / read).toFixed(2)),
      "ms per file": Number(((1000 * check) / files.length).toFixed(3)),
      met: check <= TARGET_RATIO * read,
    });
  }
}
console.table(rows);
