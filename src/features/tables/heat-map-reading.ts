import { joinPath, pathWithin } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { spreadOf } from "../../data/tables/worker/statistics/spread";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { WellStatistics } from "../../model/table";
import { naturalOrder } from "../../model/table-column";
import type { Catalog } from "./catalog";
import type { WellValues } from "./heat-map-colors";
import type { HeatMapSettings } from "./state";
import type { Plates } from "./well-data";

const MOST_WELLS = 10_000;

export function valuesOfWells(
  wells: WellStatistics[],
  plates: Plates,
  statistic: HeatMapSettings["statistic"] = "mean",
): WellValues {
  const hasNumbers = wells.some((well) => Number.isFinite(well[statistic]));
  const names = hasNumbers ? [] : wells.flatMap(({ value }) => (typeof value === "string" ? value : []));
  const categories = names.length > 0 ? [...new Set(names)].sort(naturalOrder()) : undefined;
  const codes = new Map<unknown, number>(categories?.map((name, code) => [name, code]));
  const values = new Float64Array(plates.index.size).fill(Number.NaN);
  for (const well of wells) {
    const slot = plates.index.slotOf(well.well);
    if (slot >= 0) values[slot] = categories ? (codes.get(well.value) ?? Number.NaN) : well[statistic];
  }
  return { plates, values, categories, spread: spreadOf(values) };
}

/** Refuses what is not there or too much to read. Of a screen, it makes the plates known. */
export async function prepareImageTables(layer: OpenLayer, catalog: Catalog, key: string): Promise<void> {
  const { root } = layer.source.dataset!;
  const isThere = root.kind === "screen" ? await catalog.locate(key, layer.content!.samples[0]!.path) : catalog.store;
  if (!isThere) throw new ProblemError("table_not_found", key, `There is no table "${key}".`);
  if (root.kind !== "screen") return;
  let wells = 0;
  for (const { name } of root.screen.entries) {
    // A plate that cannot be read is reported where it is drawn, and is named under the legend.
    wells += (await root.screen.plate(name).catch(() => undefined))?.wells.length ?? 0;
    if (wells <= MOST_WELLS) continue;
    const message = `Each image has its own table "${key}", and those of more than ${MOST_WELLS.toLocaleString("en")} wells are too many to read. Add the results as a sheet, or open one plate.`;
    throw new ProblemError("limit_exceeded", key, message);
  }
}

/** One column of the table that each image has. It takes requests for every well, so wells show as they come. */
export class ImageTableReading {
  readonly wells: WellStatistics[] = [];
  readonly stop = new AbortController();
  done = 0;

  constructor(readonly plates: Plates) {}

  get total(): number {
    return this.plates.index.size;
  }

  async read(layer: OpenLayer, catalog: Catalog, { table: key, column }: HeatMapSettings, notify: () => void) {
    try {
      const { acquisition, samples } = layer.content!;
      const image = samples[0]!.path;
      const within = pathWithin(image, (await catalog.locate(key, image)) ?? "");
      const request = {
        ...(within && { within }),
        table: key.replace(/^\*\//, ""),
        column,
        ...(acquisition !== undefined && { acquisition }),
      };
      for (const { name, shape, start } of this.plates.index.plates) {
        const store = (await catalog.storeAt(name))?.store;
        if (!store) continue;
        const wells = shape.wells.map(({ path }) => joinPath(name, path));
        const onProgress = ({ done, well }: { done: number; well?: WellStatistics }) => {
          this.done = start + done;
          if (well) this.wells.push(well);
          notify();
        };
        const options = { signal: this.stop.signal, onProgress };
        catalog.tell(await catalog.client.call("byWellFromImages", { ...request, store, wells }, options));
      }
    } finally {
      this.done = this.total;
    }
  }
}
