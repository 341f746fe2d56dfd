import { ProblemError } from "../../../base/problem";
import { type Cell, checkLimit } from "../../../model/table";
import type { Grouping } from "../places";
import { guessControls } from "./control-guess";
import { TableService } from "./service";
import { ofOtherPlates, platesOf, type StackOptions, stackTables } from "./stacked-table";
import { lineEffects } from "./statistics/effects";
import { type Baseline, findHits, type HitRule } from "./statistics/hits";
import { type Normalization, normalize } from "./statistics/normalize";
import { plateQualities } from "./statistics/quality";
import type { Measured } from "./statistics/roles";
import { spreadOf } from "./statistics/spread";
import {
  asCategories,
  type ControlNames,
  cellOfWell,
  columnByWell,
  foldedName,
  forLegend,
  rolesByWell,
  type WellRows,
  type WellStatistic,
  wellRows,
} from "./well-column";
import { type PlateList, WellIndex } from "./well-index";
import { besideControls, type ComparisonOptions, type SearchedColumn, suggestNames, wellsNamed } from "./well-search";

/** `plates` is what `indexWells` gave. */
type OnPlates<Request> = { plates: number } & Request;
type OfColumn<Request = object> = OnPlates<{ table: number; column: string } & Request>;

export interface TableColumns {
  table: number;
  columns: string[];
}

/** A column of numbers names things only if it is called so, as Entrez and PubChem ids are. */
const NAMES_BY_NUMBER = /(^|[^a-z])c?id$|identifier|entrez|gene.?id|compound.?id/i;

/** Adds to the tables all that goes by well: heat maps, normalisation, quality, hits and search. */
export class WellService extends TableService {
  readonly #indexes: WellIndex[] = [];
  readonly #rows = new WeakMap<Grouping, { plates: number; rows: WellRows }>();

  /** Later calls name the index by what this gives, and their arrays go by its slots. */
  async indexWells(list: PlateList): Promise<number> {
    return this.#indexes.push(new WellIndex(list)) - 1;
  }

  /** The names of the plates of a screen that a table has rows for. */
  async platesIn({ table }: { table: number }): Promise<string[]> {
    const wells = await this.linked(table).wells?.();
    return wells ? platesOf(wells) : [];
  }

  async stack({ tables, name, ...only }: { tables: number[]; name: string } & StackOptions) {
    const parts = tables.map((id) => this.linked(id));
    return this.derive(name, (cache) => stackTables(parts, name, cache, only));
  }

  /** The tables as one, but for any that names no well, or a plate of one before it. */
  async stackApart({ tables, name }: { tables: number[]; name: string }) {
    const apart = await ofOtherPlates(tables.map((id) => this.linked(id)));
    return apart.length > 0 ? this.stack({ tables: apart.map(({ table }) => table.id), name }) : undefined;
  }

  async wellColumn({ statistic, ...request }: OfColumn<{ statistic: WellStatistic }>) {
    return columnByWell(...(await this.#load(request)), statistic);
  }

  /** What a heat map shows: numbers, or the codes of categories. */
  async wellValues(request: OfColumn<{ statistic: WellStatistic }>) {
    const column = await this.wellColumn(request);
    if (column.kind === "numeric") return { values: column.values, spread: spreadOf(column.values) };
    const { codes, categories } = forLegend(column);
    const values = Float64Array.from(codes, (code) => (code < 0 ? Number.NaN : code));
    return { values, categories, spread: spreadOf(values) };
  }

  async wellRoles(request: OfColumn<ControlNames>): Promise<Uint8Array> {
    return rolesByWell(...(await this.#load(request)), request);
  }

  /** By slot, then by column. */
  async wellCells({ plates, tables, slots }: OnPlates<{ tables: TableColumns[]; slots: Uint32Array }>) {
    const wanted = tables.flatMap(({ table, columns }) => columns.map((column) => ({ plates, table, column })));
    checkLimit(wanted.length * slots.length, "parsedCells", "cells", "The list of wells");
    const loaded = await Promise.all(wanted.map((request) => this.#load(request)));
    return Array.from(slots, (slot): Cell[] => loaded.map(([column, rows]) => cellOfWell(column, rows, slot)));
  }

  /** Of some columns, those that name things and do not measure them. Tables that name no wells are left out. */
  async namingColumns({ tables }: { tables: TableColumns[] }): Promise<TableColumns[]> {
    const naming: TableColumns[] = [];
    for (const { table, columns } of tables) {
      const linked = this.linked(table);
      if (!linked.wells) continue;
      const loaded = await Promise.all(columns.map((name) => linked.table.column(name)));
      naming.push({
        table,
        columns: columns.filter((name, i) => loaded[i]!.kind !== "numeric" || NAMES_BY_NUMBER.test(name)),
      });
    }
    return naming;
  }

  /** The values that wells have in a column, the commonest first, and those that look like controls. */
  async wellClasses(request: OfColumn) {
    const [column, { rows, slots }] = await this.#load(request);
    const { codes, categories } = asCategories(column, slots.length);
    const byName = new Map<string, { name: string; wells: number; last: number }>();
    const ofCode = categories.map((name) => {
      const folded = foldedName(name);
      if (!byName.has(folded)) byName.set(folded, { name, wells: 0, last: -1 });
      return byName.get(folded)!;
    });
    for (const row of rows) {
      const found = ofCode[codes[row]!];
      if (!found || found.last === slots[row]) continue;
      found.wells++;
      found.last = slots[row]!;
    }
    const classes = [...byName.values()].filter(({ wells }) => wells > 0).sort((a, b) => b.wells - a.wells);
    const names = classes.map(({ name }) => name);
    return {
      names,
      wells: Uint32Array.from(classes, ({ wells }) => wells),
      guess: guessControls(request.column, names),
    };
  }

  /** The column that most plainly names controls, if any does. */
  async likelyControls({ plates, tables }: OnPlates<{ tables: TableColumns[] }>) {
    const guesses = [];
    for (const { table, columns } of tables)
      for (const column of columns)
        guesses.push({ table, column, ...(await this.wellClasses({ plates, table, column })).guess });
    return guesses.filter(({ negative }) => negative.length > 0).sort((a, b) => b.score - a.score)[0];
  }

  async normalize({ plates, method, ...measured }: OnPlates<Measured & { method: Normalization }>) {
    const scores = normalize(this.#indexes[plates]!, measured, method);
    return { ...scores, spread: spreadOf(scores.values) };
  }

  async quality({ plates, ...measured }: OnPlates<Measured>) {
    return plateQualities(this.#indexes[plates]!, measured);
  }

  async effects({ plates, plate, ...measured }: OnPlates<Measured & { plate?: string | undefined }>) {
    return lineEffects(this.#indexes[plates]!, measured, plate);
  }

  async hits({ rule, baseline, ...measured }: Measured & { rule: HitRule; baseline?: Baseline | undefined }) {
    return findHits(measured, rule, baseline);
  }

  async suggestNames(request: OnPlates<{ tables: TableColumns[]; text: string }>) {
    return suggestNames(await this.#searched(request), request.text);
  }

  /** The paths of the wells that have a name, each plate's followed by its nearest controls. */
  async wellsBesideControls(
    request: OnPlates<{ tables: TableColumns[]; text: string; roles?: Uint8Array | undefined } & ComparisonOptions>,
  ) {
    const { slots, columns } = wellsNamed(await this.#searched(request), request.text);
    return { columns, ...besideControls(this.#indexes[request.plates]!, slots, request.roles, request) };
  }

  #searched({ plates, tables }: OnPlates<{ tables: TableColumns[] }>): Promise<SearchedColumn[]> {
    const load = async (table: number, name: string) => {
      const [column, rows] = await this.#load({ plates, table, column: name });
      return { name, column: asCategories(column, rows.slots.length), rows };
    };
    return Promise.all(tables.flatMap(({ table, columns }) => columns.map((name) => load(table, name))));
  }

  async #load({ plates, table: id, column }: OfColumn) {
    const { table, wells } = this.linked(id);
    if (!wells) throw new ProblemError("table_not_joined", table.path, `Table "${table.path}" does not name wells.`);
    const [loaded, grouping] = await Promise.all([table.column(column), wells()]);
    if (this.#rows.get(grouping)?.plates !== plates)
      this.#rows.set(grouping, { plates, rows: wellRows(grouping, this.#indexes[plates]!) });
    return [loaded, this.#rows.get(grouping)!.rows] as const;
  }
}
