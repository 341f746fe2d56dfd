import { pathWithin } from "../../base/path";
import { ProblemError } from "../../base/problem";
import type { Quads } from "../../engine/render/quad-layer";
import type { PlateRegion } from "../../engine/scene/region";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { LayerView } from "../../engine/stage/panes";
import { QUAD_FLOATS } from "../../engine/tiles/draw-list";
import type { Rgb } from "../../model/color";
import { categoryColor, colorMap, type Scale } from "../../model/color-scale";
import { clamp } from "../../model/geometry";
import type { PlateInfo } from "../../model/plate";
import type { WellStatistics } from "../../model/table";
import { naturalOrder } from "../../model/table-column";
import type { Catalog } from "./catalog";
import { HeatMapLayer } from "./heat-map-layer";
import type { Loads } from "./loads";
import type { HeatMapSettings } from "./state";

/** The heat map is whole until a well takes this share of the view's shorter side, and gone from that. */
const FADE = { from: 0.4, to: 0.8 };
export const HEAT_OPACITY = 0.75;

export interface Heat {
  /** By well path. */
  wells: Map<string, { value: number | string; color: Rgb }>;
  scale: Scale;
  done: number;
  total: number;
}

interface Reading {
  key: string;
  wells: WellStatistics[];
  done: number;
  total: number;
  stop: AbortController;
}

export function heatOf({ wells, done, total }: Reading, statistic: HeatMapSettings["statistic"] = "mean"): Heat {
  const numbers = wells.filter((well) => Number.isFinite(well[statistic]));
  const named = wells.filter(({ value }) => typeof value === "string");
  if (numbers.length === 0 && named.length > 0) {
    const categories = [...new Set(named.map(({ value }) => String(value)))].sort(naturalOrder());
    const entries = named.map(
      ({ well, value }) => [well, { value: value!, color: categoryColor(categories.indexOf(String(value))) }] as const,
    );
    return { wells: new Map(entries), scale: { kind: "categories", categories }, done, total };
  }
  const values = numbers.length > 0 ? numbers.map((well) => well[statistic]) : [0];
  const [min, max, map] = [Math.min(...values), Math.max(...values), colorMap("viridis")];
  const entries = numbers.map(
    ({ well, [statistic]: value }) =>
      [well, { value, color: map(max > min ? (value - min) / (max - min) : 0.5) }] as const,
  );
  return { wells: new Map(entries), scale: { kind: "numbers", min, max, low: min, high: max }, done, total };
}

/** One column summed up by well, and the colours that it puts over a plate. */
export class HeatMap {
  #reading: Reading | undefined;
  #heat: { reading: Reading; done: number; statistic: unknown; value: Heat } | undefined;
  #drawn: { heat: Heat; grid: PlateRegion["grid"]; list: Quads } | undefined;

  constructor(
    private readonly layer: OpenLayer,
    private readonly catalog: Catalog,
    private readonly loads: Loads,
  ) {}

  /** What is known so far. Asking starts the reading, and stops that of another column. */
  heat(settings: HeatMapSettings | null): Heat | undefined {
    const { root } = this.layer.source.dataset!;
    const key =
      settings?.table && settings.column && JSON.stringify([settings.table, settings.column, this.catalog.revision]);
    if (this.#reading && this.#reading.key !== key) this.reset();
    if (!key || root.kind !== "plate") return undefined;
    this.#reading ??= { key, wells: [], done: 0, total: root.plate.wells.length, stop: new AbortController() };
    const reading = this.#reading;
    const { statistic } = settings;
    this.loads.peek(["heat", key], () => this.#read(reading, settings, root.plate));
    const known = this.#heat;
    if (known?.reading === reading && known.done === reading.done && known.statistic === statistic) return known.value;
    this.#heat = { reading, done: reading.done, statistic, value: heatOf(reading, statistic) };
    return this.#heat.value;
  }

  reset(): void {
    this.#reading?.stop.abort();
    this.#reading = undefined;
    this.loads.forget(([kind]) => kind === "heat");
  }

  /** `number` tells it from the same layer's in other panes. */
  deckLayer(settings: HeatMapSettings | null, { view, pane, layer, unitFactor }: LayerView, number: number) {
    const heat = this.heat(settings);
    const { scene } = this.layer.content!;
    const [plate] = (heat && !pane.side && scene.regionsIn?.(view.request, "plate")) || [];
    if (!heat || plate?.kind !== "plate") return undefined;
    const share = plate.cellSide / view.camera.scale / Math.min(...view.size);
    const opacity = (settings?.opacity ?? HEAT_OPACITY) * clamp((FADE.to - share) / (FADE.to - FADE.from), 0, 1);
    if (opacity === 0) return undefined;
    if (this.#drawn?.heat !== heat || this.#drawn.grid !== plate.grid) {
      const quads = (scene.regionsIn?.(view.request, "well") ?? []).flatMap(({ path, rect: { x0, y0, x1, y1 } }) => {
        const color = heat.wells.get(path)?.color;
        return color ? [x0, y0, x1, y1, 0, 0, 0, 0, ...color, 0] : [];
      });
      const list: Quads = {
        origin: { center: [0, 0], scale: 1 },
        quads: Float32Array.from(quads),
        floatsPerQuad: QUAD_FLOATS,
      };
      this.#drawn = { heat, grid: plate.grid, list };
    }
    const { list } = this.#drawn;
    const id = `zarrscope-heat-map-${layer}-${number}`;
    return list.quads.length > 0 ? new HeatMapLayer({ id, list, pane, unitFactor, opacity }) : undefined;
  }

  async #read(reading: Reading, { table: key, column }: HeatMapSettings, plate: PlateInfo): Promise<void> {
    const { catalog, layer } = this;
    const { signal } = reading.stop;
    try {
      const shared = await catalog.open(key, "");
      if (shared) {
        reading.wells = await catalog.client.call("byWell", { table: shared.id, column }, { signal });
        return;
      }
      if ((await catalog.list("")).some((listed) => listed.key === key)) return;
      if (!catalog.store) throw new ProblemError("table_not_found", key, `There is no table "${key}".`);
      const { acquisition } = layer.content!;
      const image = layer.content!.samples[0]!.path;
      const within = pathWithin(image, (await catalog.locate(key, image)) ?? "");
      const request = {
        ...(within && { within }),
        store: catalog.store,
        wells: plate.wells.map(({ path }) => path),
        table: key.replace(/^\*\//, ""),
        column,
        ...(acquisition !== undefined && { acquisition }),
      };
      const onProgress = ({ done, well }: { done: number; well?: WellStatistics }) => {
        reading.done = done;
        if (well) reading.wells.push(well);
        this.loads.notify();
      };
      catalog.tell(await catalog.client.call("byWellFromImages", request, { signal, onProgress }));
    } finally {
      reading.done = reading.total;
    }
  }
}
