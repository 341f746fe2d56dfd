// What lists and folders have in common: members that get names, and are opened as sources of their own.
import { hasCode, type Report } from "../../../base/problem";
import type { Dataset } from "../../../model/dataset";
import type { EntrySource } from "../../../model/screen";
import type { Store } from "../../stores/store";
import type { SourceOptions } from "../format";
import { namesAlong } from "./addresses";
import { type OpenedEntry, ScreenDataset } from "./dataset";
import { nameEntries, type UnnamedEntry } from "./entry-names";
import type { EntryPlace } from "./entry-places";

export type OpenSource = (store: Store, options: SourceOptions) => Promise<Dataset>;

export interface Member extends UnnamedEntry {
  /** Where it may be, the likeliest first. Throws if its address can lead nowhere. */
  places(): EntryPlace[];
}

export interface Members {
  name: string;
  members: Member[];
  columns: string[];
  lists: EntrySource[];
  overview: Store | undefined;
}

export async function openMember(
  member: Pick<Member, "places">,
  { signal, storeAt, transport, expectWebAssembly, multiscale, axes, axisOrder, translation }: SourceOptions,
  report: Report,
  open: OpenSource,
): Promise<OpenedEntry> {
  const given = { signal, storeAt, transport, expectWebAssembly, multiscale, axes, axisOrder, translation };
  const failures: unknown[] = [];
  for (const place of member.places()) {
    try {
      let store = place.store();
      const onStore = (found: Store) => {
        store = found;
      };
      const dataset = await open(store, { ...(given as SourceOptions), report, onStore, locate: true, isEntry: true });
      const above = dataset.moved?.direction === "up" && dataset.documents ? dataset.moved.location : undefined;
      if (above) store = dataset.documents!.store;
      return { dataset, store, source: { source: above ?? place.source, isLocal: place.isLocal } };
    } catch (error) {
      if (!hasCode(error, "not_found", "not_zarr", "access_denied", "cors_refused")) throw error;
      failures.push(error);
    }
  }
  throw failures[0];
}

export function screenOf({ members, ...screen }: Members, options: SourceOptions, open: OpenSource): ScreenDataset {
  const { report = () => {}, signal, expectWebAssembly, overview, storeAt } = options;
  const entries = nameEntries(members, screen.name, report);
  const byName = new Map(entries.map(({ name }, i) => [name, members[i]!]));
  return new ScreenDataset({
    ...screen,
    entries,
    namedOverview: overview && storeAt ? () => storeAt(overview) : undefined,
    report,
    signal,
    expectWebAssembly,
    open: ({ name }, report) => openMember(byName.get(name)!, options, report, open),
    locate({ name, address }) {
      const places = byName.get(name)!.places();
      return places.length === 1 && namesAlong(address).at(-1) !== "0" ? places[0] : undefined;
    },
  });
}
