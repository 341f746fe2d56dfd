// Which of the things in a folder make a screen. A few are looked at, and stand for those that are named like them.
import { forEachLimited } from "../../../base/concurrency";
import { isObject, objectOf } from "../../../base/json";
import { hasCode } from "../../../base/problem";
import { omeOf } from "../ngff/reader";
import { StoredDocuments } from "../zarr/documents";
import type { EntryPlace } from "./entry-places";

export interface Candidate extends EntryPlace {
  /** Inside the folder. */
  path: string;
}

type Finding = "plate" | "image" | "unreadable" | "nothing";

/** All that is asked about a folder that turns out to be no screen. */
const MOST_SAMPLED = 12;
const SAMPLED_OF_A_KIND = 4;
const AT_ONCE = 16;
const ZARR = ".zarr";

export const isClutter = (path: string) =>
  /(^|\/)(\.|__MACOSX$|@eaDir$|lost\+found$)|\.overview([.-][^/]*)?$/.test(path);

/** Alike for names that differ only in their numbers, such as barcodes. */
function kindOfName(path: string): string {
  if (/\.zarr$/i.test(path)) return ZARR;
  return path.replace(/(?=[a-f-]*\d)[\da-f-]{12,}|\d+/g, "0");
}

/** From the first to the last, so that a run of broken ones does not stand for all. */
function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]!);
}

function kindsOf(candidates: Candidate[]): Map<string, Candidate[]> {
  const kinds = new Map<string, Candidate[]>([[ZARR, []]]);
  for (const candidate of candidates) {
    const kind = kindOfName(candidate.path);
    if (kinds.has(kind)) kinds.get(kind)!.push(candidate);
    else kinds.set(kind, [candidate]);
  }
  return kinds;
}

export class FolderSurvey {
  readonly #findings = new Map<string, Finding>();

  constructor(private readonly signal: AbortSignal | undefined) {}

  /** Whether there are several plates, and no more images than plates. A broken one may have been a plate. */
  async holdsPlates(candidates: Candidate[]): Promise<boolean> {
    if (candidates.length < 2) return false;
    const kinds = kindsOf(candidates);
    const [named = [], ...others] = kinds.values();
    const likeliest = [
      ...spread(named, MOST_SAMPLED - SAMPLED_OF_A_KIND),
      ...others.sort((a, b) => b.length - a.length).flatMap((kind) => spread(kind, SAMPLED_OF_A_KIND)),
    ];
    const sample = candidates.length <= MOST_SAMPLED ? candidates : likeliest.slice(0, MOST_SAMPLED);
    await this.#look(sample);
    const found = (finding: Finding) => sample.filter(({ path }) => this.#findings.get(path) === finding);
    const plates = found("plate");
    const plateKinds = new Set([ZARR, ...plates.map(({ path }) => kindOfName(path))]);
    const empty = found("nothing").filter(({ path }) => plateKinds.has(kindOfName(path)));
    const broken = found("unreadable").length + empty.length;
    return plates.length > 0 && plates.length + broken > 1 && plates.length >= found("image").length;
  }

  /** Every ".zarr", everything that is named like a plate, and whatever else turns out to be a store. */
  async members(candidates: Candidate[]): Promise<Candidate[]> {
    const kinds = kindsOf(candidates);
    kinds.delete(ZARR);
    const hasPlate = (kind: Candidate[]) => kind.some(({ path }) => this.#findings.get(path) === "plate");
    const unsure = () => [...kinds.values()].filter((kind) => !hasPlate(kind));
    await this.#look(unsure().flatMap((kind) => spread(kind, SAMPLED_OF_A_KIND)));
    await this.#look(unsure().flat());
    const others = new Set(unsure().flat());
    return candidates.filter((candidate) => !others.has(candidate) || this.#findings.get(candidate.path) !== "nothing");
  }

  #look(candidates: Candidate[]): Promise<void> {
    const unseen = candidates.filter(({ path }) => !this.#findings.has(path));
    return forEachLimited(unseen, AT_ONCE, async (candidate) => {
      this.#findings.set(candidate.path, await this.#findingOf(candidate));
    });
  }

  async #findingOf(candidate: Candidate): Promise<Finding> {
    const { signal } = this;
    const documents = new StoredDocuments(candidate.store());
    let failed = false;
    const read = (key: string) =>
      documents.read(key, { signal, optional: "guess" }).catch((error) => {
        // Any other failure is how some server says that there is no such file.
        failed ||= hasCode(error, "metadata_invalid", "http_error", "request_timeout", "store_error");
        return undefined;
      });
    const [v3, v2] = await Promise.all([read("zarr.json"), read(".zattrs")]);
    signal?.throwIfAborted();
    const ome = omeOf(v3 ? objectOf(v3.attributes) : v2);
    if (isObject(ome.plate)) return "plate";
    if (ome.multiscales || ome.well || ome["bioformats2raw.layout"]) return "image";
    return failed ? "unreadable" : "nothing";
  }
}
