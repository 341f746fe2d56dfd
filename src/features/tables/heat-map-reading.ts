import { pathWithin } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { spreadOf } from "../../data/tables/worker/statistics/spread";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { WellStatistics } from "../../model/table";
import { naturalOrder } from "../../model/table-column";
import type { Catalog } from "./catalog";
import type { WellValues } from "./heat-map-colors";
import type { HeatMapSettings } from "./state";
import type { Plates } from "./well-data";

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
      if (!catalog.store) throw new ProblemError("table_not_found", key, `There is no table "${key}".`);
      const { acquisition, samples } = layer.content!;
      const image = samples[0]!.path;
      const within = pathWithin(image, (await catalog.locate(key, image)) ?? "");
      const request = {
        ...(within && { within }),
        store: catalog.store,
        wells: this.plates.index.plates[0]!.shape.wells.map(({ path }) => path),
        table: key.replace(/^\*\//, ""),
        column,
        ...(acquisition !== undefined && { acquisition }),
      };
      const onProgress = ({ done, well }: { done: number; well?: WellStatistics }) => {
        this.done = done;
        if (well) this.wells.push(well);
        notify();
      };
      catalog.tell(await catalog.client.call("byWellFromImages", request, { signal: this.stop.signal, onProgress }));
    } finally {
      this.done = this.total;
    }
  }
}
