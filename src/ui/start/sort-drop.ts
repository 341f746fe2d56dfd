// What to do with a drop on a viewer that shows something. Only another source may take its place.
import { hasCode, type Problem, warning } from "../../base/problem";
import { openSource } from "../../data/formats/open";
import { storeOf } from "../../data/stores/source";
import type { Store } from "../../data/stores/store";
import { TABLE_LIMITS } from "../../model/table";
import { type Dropped, sourceOfDrop } from "./drops";
import { hasSheetEnding, isSheet } from "./sheet-files";

/** Any other failure is that of a store, whose fault or contents the user needs to see. */
const NO_SOURCE = [
  "not_found",
  "not_zarr",
  "not_hdf5",
  "zip_invalid",
  "bdv_invalid",
  "references_invalid",
  "unsupported_format",
  "list_without_addresses",
];
const MOST_SHEETS = 1000;
const MOST_NAMED = 3;

export type SortedDrop = "source" | { sheets: File[]; problem: Problem | undefined };

/** The tables at the top of a folder or zip. */
async function sheetsInside(store: Store): Promise<File[]> {
  const names = (await store.listFiles?.()) ?? [];
  const wanted = names.filter((name) => hasSheetEnding(name) && !/^(\.|~\$)/.test(name)).slice(0, MOST_SHEETS);
  const files: File[] = [];
  for (const name of wanted.sort()) {
    const bytes = await store.get(name, { maxBytes: TABLE_LIMITS.textBytes });
    if (bytes) files.push(new File([bytes as Uint8Array<ArrayBuffer>], name));
  }
  return files;
}

export async function sortDrop(items: Dropped[]): Promise<SortedDrop> {
  const areSheets = await Promise.all(items.map((item) => item instanceof File && isSheet(item)));
  const sheets = items.filter((_, i) => areSheets[i]) as File[];
  const others = items.filter((_, i) => !areSheets[i]);
  if (others.length === 0) return { sheets, problem: undefined };
  const failure = await openSource(storeOf(sourceOfDrop(items))).then(
    () => undefined,
    (error) => error,
  );
  if (!hasCode(failure, ...NO_SOURCE)) return "source";
  const inside = await Promise.all(others.map((item) => sheetsInside(storeOf(item)).catch(() => [])));
  const names = others.flatMap(({ name }, i) => (inside[i]!.length === 0 ? name : []));
  const named = names.slice(0, MOST_NAMED).join(", ") + (names.length > MOST_NAMED ? " and others" : "");
  const cause = items.length === 1 && hasCode(failure, "unsupported_format") ? ` ${failure.message}` : "";
  const message = `No image or sheet that can be read was found in ${named}, so what was open stays.${cause}`;
  return {
    sheets: [...sheets, ...inside.flat()],
    problem: names.length > 0 ? warning("drop_ignored", names[0]!, message) : undefined,
  };
}
