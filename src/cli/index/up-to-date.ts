// Finds out what an entry of a screen is, and whether it has an overview that still matches it.
import { isDeepStrictEqual } from "node:util";
import { openSource } from "../../data/formats/open";
import { type Coverage, digestOfSamples, isSameCoverage, readSourceRecord } from "../../data/overview/source-record";
import { FileStore } from "../../data/stores/file-store";
import type { Dataset } from "../../model/dataset";
import type { SourceAccess } from "../source-access";
import { lastChange, lastRelinking } from "./last-change";
import { type OverviewPlace, storeOfAccess } from "./places";
import { readSeal, type Seal } from "./seal";

/** One address of a plate. Links give a plate several. */
export interface Alias {
  /** Its path, if it is on this computer. */
  path: string | undefined;
  /** Where its overview is written. */
  folder: string;
}

export interface Examination {
  access: SourceAccess;
  /** The folder or file that the aliases lead to. */
  realPath: string | undefined;
  aliases: Alias[];
  /** An overview beside the plate that is for others to write. */
  readOnly: Alias | undefined;
  coverage: Coverage;
  force: boolean;
  /** Compare a plate on disk by its samples alone. */
  quick: boolean;
}

export type Finding =
  | { isPlate: false }
  | {
      isPlate: true;
      /** An overview that is up to date. */
      current?: { place: OverviewPlace; stamp: string };
      /** The folders of the aliases that do not hold it. */
      lacking: string[];
      /** It lies beside a plate where this run could not have put it. */
      isBeside?: true;
    };

/** It opens, and the plate's own metadata is what it was. */
const matchingOverview = (plate: Dataset, folder?: string) => plate.overview(folder).catch(() => undefined);

async function currentOnServer(plate: Dataset, { access, coverage }: Examination) {
  const overview = await matchingOverview(plate);
  const store = storeOfAccess(access).beside?.(".overview");
  if (!overview || !store) return undefined;
  const record = await readSourceRecord(store);
  // One from a release that kept no record can only be taken on trust.
  const matches = record
    ? isSameCoverage(record.coverage, coverage) &&
      record.digest === (await digestOfSamples(plate, record.samples).catch(() => undefined))
    : isSameCoverage({}, coverage);
  return matches ? { place: { beside: access }, stamp: overview.stamp ?? "" } : undefined;
}

async function currentOnDisk(plate: Dataset, examination: Examination, seals: (Seal | undefined)[]) {
  const { realPath, aliases, coverage, quick } = examination;
  const changes = new Map<string, number>();
  const tried: Seal[] = [];
  for (const [i, { path, folder }] of aliases.entries()) {
    const seal = seals[i];
    if (!seal || !isSameCoverage(seal.record.coverage, coverage)) continue;
    if (!quick && path !== undefined && lastRelinking(path) >= seal.begunMs) continue;
    if (tried.some((other) => isDeepStrictEqual(other, seal))) continue;
    tried.push(seal);
    const { unread, samples, digest } = seal.record;
    if (!quick && realPath !== undefined) {
      const change = changes.get(String(unread)) ?? lastChange(realPath, unread);
      changes.set(String(unread), change);
      if (change >= seal.begunMs) continue;
    }
    if (digest !== (await digestOfSamples(plate, samples).catch(() => undefined))) continue;
    if (await matchingOverview(plate, folder)) return { folder, seal };
  }
  return undefined;
}

async function currentReadOnly(plate: Dataset, examination: Examination) {
  const { readOnly } = examination;
  if (!readOnly) return undefined;
  const found = await currentOnDisk(plate, { ...examination, aliases: [readOnly] }, [await readSeal(readOnly.folder)]);
  return found && { place: { folder: found.folder }, stamp: found.seal.stamp };
}

export async function examine(examination: Examination): Promise<Finding> {
  const { access, aliases, realPath, force } = examination;
  const plate = await openSource(storeOfAccess(access), { storeAt: (folder) => new FileStore(folder) });
  if (plate.root.kind !== "plate") return { isPlate: false };
  const folders = aliases.map(({ folder }) => folder);
  if (force) return { isPlate: true, lacking: folders };
  const beside = await (realPath === undefined ? currentOnServer : currentReadOnly)(plate, examination);
  if (beside) return { isPlate: true, current: beside, lacking: [], isBeside: true };
  const seals: (Seal | undefined)[] = [];
  for (const folder of folders) seals.push(await readSeal(folder));
  const found = await currentOnDisk(plate, examination, seals);
  if (!found) return { isPlate: true, lacking: folders };
  return {
    isPlate: true,
    current: { place: { folder: found.folder }, stamp: found.seal.stamp },
    lacking: folders.filter((_, i) => !isDeepStrictEqual(seals[i], found.seal)),
  };
}
