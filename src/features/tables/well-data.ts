import { cancellation, ProblemError } from "../../base/problem";
import { valueColumns } from "../../data/tables/places";
import { listPlates, WellIndex } from "../../data/tables/worker/well-index";
import type { OpenLayer } from "../../engine/session/open-layer";
import type { PlateInfo } from "../../model/plate";
import { splitEntryPath } from "../../model/screen";
import type { Catalog, ListedTable } from "./catalog";
import type { Loads } from "./loads";
import { columnGroups, ofEveryPlate, pooledColumn, pooledSheets, type WellTable } from "./screen-tables";
import type { ControlSettings, TableSettings } from "./state";

/** Telling names from measurements loads a column, and a table of profiles has thousands. */
const FIRST_COLUMNS = 40;
const MOST_COLUMNS = 120;
/** With more plates, the tables that they store are searched only for want of sheets. */
const FEW_PLATES = 50;
const LIKELY_NAMES = /meta|gene|symbol|compound|drug|treat|pert|sample|name|control|type|target|reagent|rna|id$/i;

/** The wells of the plates that were known at one time. `id` names the same index in the worker. */
export interface Plates {
  id: number;
  index: WellIndex;
}

export interface NamingTable {
  key: string;
  /** The keys of the sheets that it is made of. */
  parts?: string[] | undefined;
  name: string;
  table: number;
  columns: string[];
}

/** Settings that name no value, as while the user is choosing, mark no well. */
export const namesControls = (controls: ControlSettings | null | undefined): controls is ControlSettings =>
  Boolean(controls?.table && controls.column && (controls.negative?.length || controls.positive?.length));

/** What the tables of a plate or screen say by well. A lone plate is a screen of one. */
export class WellData {
  constructor(
    private readonly layer: OpenLayer,
    private readonly catalog: Catalog,
    private readonly loads: Loads,
  ) {}

  /** Ask once a table is open, since joining it makes the plates that it names known. */
  async plates(): Promise<Plates> {
    const { root } = this.layer.source.dataset!;
    const known: [string, PlateInfo][] = root.kind === "plate" ? [["", root.plate]] : [];
    if (root.kind === "screen") {
      for (const { name } of root.screen.entries) {
        const plate = root.screen.knownPlate(name);
        if (plate) known.push([name, plate]);
      }
    }
    const plates = await this.loads.latest(["plates", known.length], async () => {
      const list = listPlates(known);
      return { id: await this.catalog.client.call("indexWells", list), index: new WellIndex(list) };
    });
    // The failure has been reported.
    if (!plates) throw cancellation();
    return plates;
  }

  /** A table of the whole plate or screen. Given a `column`, other sheets add the plates that a sheet lacks. */
  async open(key: string, column?: string): Promise<WellTable | undefined> {
    const { catalog, loads } = this;
    const { root } = this.layer.source.dataset!;
    if (root.kind !== "screen") return catalog.open(key, "");
    if ((await catalog.list("")).some((listed) => listed.key === key)) {
      const table = await catalog.open(key, "");
      return table && column !== undefined
        ? pooledColumn(catalog, loads, await this.#pooledKeys(), table, column)
        : table;
    }
    if (!(await this.#inPlates()).some((listed) => listed.key === key)) return undefined;
    return loads.get(["every plate", key], () => ofEveryPlate(catalog, root.screen, key));
  }

  /** Every column of these tables, but for those that have failed. A screen's sheets are pooled by column. */
  async openAll(keys: string[]): Promise<WellTable[]> {
    const sheets = new Set(await this.#pooledKeys());
    const wanted = [...new Set(keys)];
    const opened: WellTable[] = [];
    for (const key of wanted) {
      const table = sheets.has(key) ? undefined : await this.open(key);
      if (table) opened.push(table);
    }
    return [
      ...opened,
      ...(await pooledSheets(
        this.catalog,
        this.loads,
        wanted.filter((key) => sheets.has(key)),
      )),
    ];
  }

  /** Each slot's role. Undefined without controls, and if their column cannot be read, which is reported. */
  async roles(controls: TableSettings["controls"], { id: plates }: Plates): Promise<Uint8Array | undefined> {
    if (!namesControls(controls)) return undefined;
    return this.loads.latest(["roles", controls, plates, this.catalog.revision], async () => {
      const { table: key, column, negative = [], positive = [] } = controls;
      const table = await this.open(key, column);
      if (table) return this.catalog.client.call("wellRoles", { plates, table: table.id, column, negative, positive });
      if ((await this.catalog.list("")).some((listed) => listed.key === key)) return undefined;
      throw new ProblemError("table_not_found", key, `There is no table "${key}", which is to name the controls.`);
    });
  }

  /** The tables that may describe wells. */
  async listed(): Promise<ListedTable[]> {
    return [...(await this.catalog.list("")), ...(await this.#inPlates())].filter(
      ({ name, type, scope }) => scope === "sheet" || !/roi/i.test(type ?? name),
    );
  }

  /** The tables with a row for a well or a field. This opens them, so it is for when the user asks. */
  async tables(): Promise<WellTable[]> {
    const { root } = this.layer.source.dataset!;
    const listed = await this.listed();
    const sheets = listed.filter(({ scope }) => scope === "sheet");
    const isCostly = root.kind === "screen" && root.screen.entries.length > FEW_PLATES && sheets.length > 0;
    const opened = await this.openAll((isCostly ? sheets : listed).map(({ key }) => key));
    return opened.filter(({ level }) => level === "well" || level === "image");
  }

  /** Their columns, to choose one from. */
  async columnGroups() {
    return columnGroups(await this.tables());
  }

  /** Their columns that name things, such as genes, compounds and kinds of control. */
  async naming(): Promise<NamingTable[]> {
    const naming = await this.loads.latest(["naming", this.catalog.revision], async () => {
      const opened = await this.tables();
      const tables = opened.map((table) => ({
        table: table.id,
        columns: valueColumns(table)
          .filter((name, place) => place < FIRST_COLUMNS || LIKELY_NAMES.test(name))
          .slice(0, MOST_COLUMNS),
      }));
      return (await this.catalog.client.call("namingColumns", { tables })).map((found) => {
        const { key, name, parts } = opened.find(({ id }) => id === found.table)!;
        return { key, name, parts, ...found };
      });
    });
    return naming ?? [];
  }

  likelyControls(): Promise<ControlSettings | undefined> {
    return this.loads.latest(["likely controls", this.catalog.revision], async () => {
      const tables = await this.naming();
      const found = await this.catalog.client.call("likelyControls", { plates: (await this.plates()).id, tables });
      if (!found) return undefined;
      const { column, negative, positive } = found;
      return { table: tables.find(({ table }) => table === found.table)!.key, column, negative, positive };
    });
  }

  async #pooledKeys(): Promise<string[]> {
    if (this.layer.source.dataset!.root.kind !== "screen") return [];
    return (await this.catalog.list("")).filter(({ scope }) => scope === "sheet").map(({ key }) => key);
  }

  /** The tables that a screen's plates store, going by the plate that was opened first. */
  async #inPlates(): Promise<ListedTable[]> {
    if (this.layer.source.dataset!.root.kind !== "screen") return [];
    const [entry] = splitEntryPath(this.layer.content!.samples[0]!.path);
    return (await this.catalog.list(entry)).filter(({ scope }) => scope === "image");
  }
}
