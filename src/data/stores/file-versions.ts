import { crc32 } from "../../base/crc";
import type { ProblemError } from "../../base/problem";
import type { Answer } from "./http-attempt";
import { type ByteRange, fileChanged } from "./store";

interface Sample extends ByteRange {
  crc: number;
}

interface Version {
  size: number | undefined;
  etag: string | undefined;
  modified: string | undefined;
  /** Of the first reads, which hold the file's offsets, and then of the latest. */
  samples: Sample[];
  /** How often the ETag or date changed while the bytes did not. */
  falseAlarms: number;
  comparing?: Promise<void> | undefined;
  failure?: ProblemError;
}

const FIRST_READS = 3;
const SAMPLE_BYTES = { first: 128 * 1024, latest: 4096 };
/** Servers behind a load balancer each have their own ETag, and some date every answer with the present time. */
const FALSE_ALARMS = 3;

/** The length of the whole file, where the answer to a range shows it. */
export function sizeIn({ status, headers, body }: Answer): number | undefined {
  if (status === 200) return body.length || undefined;
  const total = /\/(\d+)$/.exec(headers.get("content-range") ?? "")?.[1];
  return total === undefined ? undefined : Number(total);
}

const differ = <T>(a: T | undefined, b: T | undefined) => a !== undefined && b !== undefined && a !== b;

function sampleOf(offset: number, body: Uint8Array, most: number): Sample {
  const length = Math.min(body.length, most);
  // The middle of a chunk is the least likely to be background.
  const start = (body.length - length) >> 1;
  return { offset: offset + start, length, crc: crc32(body.subarray(start, start + length)) };
}

/**
 * Holds each file that is read by ranges to the version first seen. Its readers keep offsets and pixels of that version,
 * so once it is replaced every read of it fails, and the source has to be opened again.
 */
export class FileVersions {
  readonly #files = new Map<string, Version>();
  readonly #read: (url: string, range: ByteRange) => Promise<Uint8Array | undefined>;

  constructor(read: (url: string, range: ByteRange) => Promise<Uint8Array | undefined>) {
    this.#read = read;
  }

  has(url: string): boolean {
    return this.#files.has(url);
  }

  /** Rejects with `file_changed` unless `answer`, to a range from `offset`, is of the same file as those before it. */
  async check(url: string, offset: number | undefined, answer: Answer | undefined): Promise<void> {
    let known = this.#files.get(url);
    if (!answer && !known) return;
    const size = answer && sizeIn(answer);
    const etag = answer?.headers.get("etag")?.replace(/^W\//, "");
    const modified = answer?.headers.get("last-modified") ?? undefined;
    known ??= { size, etag, modified, samples: [], falseAlarms: 0 };
    this.#files.set(url, known);
    const isSuspect = () =>
      known.falseAlarms < FALSE_ALARMS && (differ(etag, known.etag) || differ(modified, known.modified));
    if (!answer || differ(size, known.size)) known.failure ??= fileChanged(url);
    while (known.comparing) await known.comparing;
    if (!known.failure && isSuspect()) {
      known.comparing = this.#compareBytes(url, known).finally(() => {
        known.comparing = undefined;
      });
      await known.comparing;
    }
    if (known.failure || !answer) throw known.failure;
    known.size ??= size;
    known.etag = etag ?? known.etag;
    known.modified = modified ?? known.modified;
    if (answer.status !== 206 || offset === undefined || answer.body.length === 0) return;
    const place = Math.min(known.samples.length, FIRST_READS);
    known.samples[place] = sampleOf(offset, answer.body, SAMPLE_BYTES[place < FIRST_READS ? "first" : "latest"]);
  }

  async #compareBytes(url: string, known: Version): Promise<void> {
    const isSame = async (sample: Sample) => {
      const bytes = await this.#read(url, sample);
      return bytes !== undefined && crc32(bytes) === sample.crc;
    };
    const same = await Promise.all(known.samples.map(isSame));
    if (same.length === 0 || same.includes(false)) known.failure ??= fileChanged(url);
    else known.falseAlarms++;
  }
}
