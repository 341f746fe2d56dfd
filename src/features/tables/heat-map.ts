import { hasValues, lackingControls } from "../../data/tables/worker/statistics/roles";
import { spreadOf } from "../../data/tables/worker/statistics/spread";
import type { PlateRegion } from "../../engine/scene/region";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { LayerView } from "../../engine/stage/panes";
import type { Catalog } from "./catalog";
import { Heat, type Scores, type WellValues } from "./heat-map-colors";
import { FADE, HeatMapLayer } from "./heat-map-layer";
import { type HeatQuads, heatQuads } from "./heat-map-quads";
import { ImageTableReading, prepareImageTables, valuesOfWells } from "./heat-map-reading";
import type { Loads } from "./loads";
import type { ControlSettings, HeatMapSettings, TableSettings } from "./state";
import { namesControls, type WellData } from "./well-data";

export const HEAT_OPACITY = 0.75;

type Settings = Pick<TableSettings, "heatMap" | "controls">;

const asRaw = (values: WellValues): Scores => ({ ...values, raw: values.values, unscored: {} });
const samePlates = (a: PlateRegion[], b: PlateRegion[]) =>
  a === b ||
  (a.length === b.length &&
    a.every(
      ({ grid, cellSide, path, origin }, i) =>
        grid === b[i]!.grid &&
        cellSide === b[i]!.cellSide &&
        path === b[i]!.path &&
        origin[0] === b[i]!.origin[0] &&
        origin[1] === b[i]!.origin[1],
    ));

/** One column summed up by well, and the colours that it puts over a plate or a screen. */
export class HeatMap {
  /** The column that is being read, or has been. */
  #source: { key: string; reading?: ImageTableReading } | undefined;
  #partial: { key: string; scores: Scores } | undefined;
  #heat: { look: string; value: Heat } | undefined;
  #drawn: { heat: Heat; regions: PlateRegion[]; quads: HeatQuads } | undefined;

  constructor(
    private readonly layer: OpenLayer,
    private readonly catalog: Catalog,
    private readonly loads: Loads,
    private readonly wells: WellData,
  ) {}

  /** In wells, while the tables of a plate's images are being read. */
  get progress(): { done: number; total: number } | undefined {
    const reading = this.#source?.reading;
    return reading && reading.done < reading.total ? reading : undefined;
  }

  /** What is known so far. Asking starts the reading, and stops that of another column. */
  heat({ heatMap: settings, controls }: Settings): Heat | undefined {
    const { kind } = this.layer.source.dataset!.root;
    const { acquisition } = this.layer.content!;
    const key =
      settings?.table &&
      settings.column &&
      JSON.stringify([settings.table, settings.column, this.catalog.revision, acquisition]);
    if (this.#source && this.#source.key !== key) this.reset();
    if (!key || (kind !== "plate" && kind !== "screen")) return undefined;
    this.#source ??= { key };
    const { statistic = "mean", normalize, range } = settings;
    const whole = this.loads.peekLatest(["heat scores", key, statistic, normalize, controls], () =>
      this.#score(key, settings, controls),
    );
    // Scores of half a plate would change as the rest came in.
    const scores = whole ?? (whole === undefined && !normalize ? this.#soFar(statistic) : undefined);
    if (!scores) return undefined;
    const look = String(range);
    if (this.#heat?.value.scores !== scores || this.#heat.look !== look)
      this.#heat = { look, value: new Heat(scores, settings) };
    return this.#heat.value;
  }

  reset(): void {
    this.#source?.reading?.stop.abort();
    this.#source = undefined;
    this.#partial = undefined;
    this.#heat = undefined;
    this.#drawn = undefined;
    this.loads.forget(([kind]) => String(kind).startsWith("heat "));
  }

  /** `number` tells it from the same layer's in other panes. */
  deckLayer(settings: Settings, { view, pane, layer, unitFactor }: LayerView, number: number) {
    const heat = this.heat(settings);
    if (!heat || pane.side) return undefined;
    const regions = (this.layer.content!.scene.regionsIn?.(view.request, "plate") ?? []) as PlateRegion[];
    if (this.#drawn?.heat !== heat || !samePlates(this.#drawn.regions, regions))
      this.#drawn = { heat, regions, quads: heatQuads(heat, regions) };
    const { list, cells, smallestCell, isComparison } = this.#drawn.quads;
    const { opacity = HEAT_OPACITY, rims = false } = settings.heatMap!;
    const viewSide = Math.min(...view.size);
    if (opacity === 0 || smallestCell / view.camera.scale >= FADE.to * viewSide) return undefined;
    const id = `zarrscope-heat-map-${layer}-${number}`;
    return new HeatMapLayer({ id, list, cells, pane, unitFactor, opacity, viewSide, rims: rims && isComparison });
  }

  #soFar(statistic: HeatMapSettings["statistic"]): Scores | undefined {
    const reading = this.#source?.reading;
    if (!reading) return undefined;
    const key = `${reading.done} ${statistic}`;
    if (this.#partial?.key !== key)
      this.#partial = { key, scores: asRaw(valuesOfWells(reading.wells, reading.plates, statistic)) };
    return this.#partial.scores;
  }

  async #score(key: string, settings: HeatMapSettings, controls: Settings["controls"]): Promise<Scores | undefined> {
    const { statistic = "mean", normalize: method } = settings;
    const measured = await this.loads.latest(["heat values", key, statistic], () => this.#read(key, settings));
    if (!measured || measured.categories) return measured && asRaw(measured);
    const { plates, values: raw } = measured;
    const roles = await this.wells.roles(controls, plates);
    const read = roles && controls ? await this.#withControls(measured, roles, controls) : measured;
    const hasUnreadControls = namesControls(controls) && !roles;
    if (!method) return { ...asRaw(read), roles, hasUnreadControls };
    if (hasUnreadControls) {
      // Scores that took the controls for samples would look right, and be wrong.
      const values = raw.map(() => Number.NaN);
      const unreadControls = plates.index.plates.filter((plate) => hasValues(raw, plate)).map(({ name }) => name);
      return {
        ...read,
        raw,
        values,
        method,
        spread: spreadOf(values),
        unscored: { unreadControls },
        hasUnreadControls,
      };
    }
    const scores = await this.catalog.client.call("normalize", { plates: plates.id, values: raw, roles, method });
    return { ...read, raw, roles, method, ...scores };
  }

  /** Adds what has to be said of the controls. */
  async #withControls(read: WellValues, roles: Uint8Array, controls: ControlSettings): Promise<WellValues> {
    const table = await this.wells.open(controls.table, controls.column);
    // Results often repeat the plate map's columns. The sheet that was chosen is then no surprise.
    const unchosen = table?.overlaps?.filter(({ used }) => used !== table.name) ?? [];
    return {
      ...read,
      overlaps: [...(read.overlaps ?? []), ...unchosen],
      lacking: lackingControls(read.plates.index.plates, read.values, roles, controls),
    };
  }

  async #read(key: string, settings: HeatMapSettings): Promise<WellValues | undefined> {
    const { catalog, loads, layer } = this;
    const { column, statistic = "mean" } = settings;
    const table = await this.wells.open(settings.table, column);
    // Such a table has failed, or waits for an answer.
    if (!table && (await catalog.list("")).some((listed) => listed.key === settings.table)) return undefined;
    if (!table) await prepareImageTables(layer, catalog, settings.table);
    const plates = await this.wells.plates();
    if (table)
      return {
        plates,
        sheets: table.parts?.length,
        overlaps: table.overlaps,
        ...(await catalog.client.call("wellValues", { plates: plates.id, table: table.id, column, statistic })),
      };
    const source = this.#source;
    if (source?.key !== key) return undefined;
    source.reading ??= new ImageTableReading(plates);
    const { reading } = source;
    await loads.get(["heat images", key], () => reading.read(layer, catalog, settings, () => loads.notify()));
    return valuesOfWells(reading.wells, plates, statistic);
  }
}
