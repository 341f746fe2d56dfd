// What a sheet has to know of the open source. Plates and wells are read only when it names them.
import { forEachLimited } from "../../base/concurrency";
import { ProblemError } from "../../base/problem";
import type { Found, Lookup, SheetOptions } from "../../data/tables/sheets/reading";
import type { OpenLayer } from "../../engine/session/open-layer";
import { TOP_VIEW } from "../../model/plane-request";
import { DEFAULT_PLATE_OPTIONS, type FieldEntry, type PlateInfo } from "../../model/plate";
import { type Screen, splitEntryPath } from "../../model/screen";
import { TABLE_LIMITS } from "../../model/table";

/** Leaves some of a browser's six connections to a host for the picture. */
const READS_AT_ONCE = 4;

type Fail = (error: unknown) => undefined;

function fieldPaths({ content }: OpenLayer, acquisition: number | undefined): string[] | undefined {
  const request = { plane: TOP_VIEW, acquisition, options: DEFAULT_PLATE_OPTIONS };
  return content!.scene.regionsIn?.(request, "field").map(({ path }) => path);
}

export function sheetContext(layer: OpenLayer): Omit<SheetOptions, "name"> {
  const { root, name } = layer.source.dataset!;
  const { acquisition } = layer.content!;
  if (root.kind === "screen") return { entries: root.screen.entries, acquisition };
  if (root.kind === "plate") {
    const folder = layer.source.name
      .replace(/[?#].*$/, "")
      .replace(/\/+$/, "")
      .replace(/^.*\//, "");
    return { plate: root.plate, plateNames: [folder, name], acquisition };
  }
  const images = fieldPaths(layer, undefined);
  return images ? { images } : {};
}

/** Gives the first of the values that are alike, so that they cross to the worker once and are indexed once. */
function sharing<T extends object>(keyOf: (value: T) => unknown): (value: T) => T {
  const byIdentity = new Map<T, T>();
  const byContent = new Map<string, T>();
  return (value) => {
    if (byIdentity.has(value)) return byIdentity.get(value)!;
    const key = JSON.stringify(keyOf(value));
    if (!byContent.has(key)) byContent.set(key, value);
    byIdentity.set(value, byContent.get(key)!);
    return byContent.get(key)!;
  };
}

async function readPlates(screen: Screen, names: string[], fail: Fail): Promise<Found> {
  const plates = new Map<string, PlateInfo | null>();
  const shared = sharing(({ rows, columns, wells }: PlateInfo) => [rows, columns, wells]);
  await forEachLimited(names, READS_AT_ONCE, async (name) => {
    await screen.plate(name).then((plate) => plates.set(name, plate ? shared(plate) : null), fail);
  });
  return { plates };
}

/** The fields that an overview has recorded, by the well's path in the source. */
async function recordedFields(layer: OpenLayer): Promise<(well: string) => FieldEntry[] | undefined> {
  const { root } = layer.source.dataset!;
  if (root.kind === "screen") {
    const overview = await root.screen.overview();
    return (well) => {
      const [name, inside] = splitEntryPath(well);
      return overview?.plates.get(name)?.fields.get(inside);
    };
  }
  const { scene } = layer.content!;
  if (!scene.context.indexed) return () => undefined;
  const ids = scene.acquisitions();
  const members = ids.map((id) => new Set(fieldPaths(layer, id)));
  const byWell = new Map<string, FieldEntry[]>();
  for (const path of fieldPaths(layer, undefined) ?? []) {
    const [, well = "", name = ""] = /^([^/]+\/[^/]+)\/(.*)$/.exec(path) ?? [];
    const [acquisition, ...others] = ids.filter((_, i) => members[i]!.has(path));
    if (!byWell.has(well)) byWell.set(well, []);
    byWell.get(well)!.push({ name, ...(acquisition !== undefined && others.length === 0 && { acquisition }) });
  }
  return (well) => byWell.get(well);
}

async function readFields(layer: OpenLayer, wells: string[], sheet: string, fail: Fail): Promise<Found> {
  const recorded = await recordedFields(layer);
  const fields = new Map<string, FieldEntry[]>();
  const shared = sharing((list: FieldEntry[]) => list.map(({ name, acquisition }) => [name, acquisition]));
  const unread: string[] = [];
  for (const well of wells) {
    const known = recorded(well);
    if (known) fields.set(well, shared(known));
    else unread.push(well);
  }
  if (unread.length > TABLE_LIMITS.wellsLookedUp) {
    const [has, most] = [unread.length, TABLE_LIMITS.wellsLookedUp].map((count) => count.toLocaleString("en"));
    const message = `${sheet} has rows for the fields of ${has} wells, each of which would have to be read; the limit is ${most}. Run "zarrscope index" on the source first.`;
    throw new ProblemError("limit_exceeded", sheet, message);
  }
  await forEachLimited(unread, READS_AT_ONCE, async (well) => {
    await layer.source.dataset!.well(well).then((info) => fields.set(well, shared(info.fields)), fail);
  });
  return { fields };
}

/** What cannot be read is told to `fail`, and costs only its own rows. */
export function lookUp(layer: OpenLayer, lookup: Lookup, sheet: string, fail: Fail): Promise<Found> {
  const { root } = layer.source.dataset!;
  if ("wells" in lookup) return readFields(layer, lookup.wells, sheet, fail);
  return root.kind === "screen" ? readPlates(root.screen, lookup.plates, fail) : Promise.resolve({});
}
