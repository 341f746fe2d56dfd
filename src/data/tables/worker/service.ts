import { cached, LoadCache } from "../../../base/cache";
import { forEachLimited } from "../../../base/concurrency";
import { lateModule } from "../../../base/late-code";
import { isCancellation, type Problem, ProblemError, toProblem } from "../../../base/problem";
import {
  type Cell,
  type Column,
  type ColumnSummary,
  checkLimit,
  type RowQuery,
  type TableContext,
  type TableEntry,
  type TableInfo,
} from "../../../model/table";
import { summarize } from "../../../model/table-column";
import { type LabelJoin, parseId, rowOfId } from "../../../model/table-join";
import type { Store } from "../../stores/store";
import { openProperties } from "../json-tables";
import { readDescription } from "../label-description";
import { joinLabels, type LinkedTable, levelOf, rowsIn } from "../linked-table";
import { Nodes } from "../nodes";
import { holdsRois, layoutOf, readPositions, readRois } from "../positions";
import type { Asking, Found, Lookup, SheetOptions, SheetOutcome } from "../sheets/reading";
import { linkStored } from "../stored-links";
import { entryOf, findTables, openFrame } from "../stored-tables";
import { ColumnCache, Table } from "../table";
import { ChunkCache } from "../table-array";
import { readWhole } from "../whole-table";
import { aggregateByWell } from "./aggregate";
import { exportCsv } from "./csv-export";
import { aggregatePlate, type CallOptions, type PlateAggregation } from "./plate-aggregate";
import { histogramOf, plottable, scatterOf } from "./plots";
import { allRows, queryRows } from "./query";

const loadUserSheet = lateModule(() => import("../sheets/user-sheet"));

export type ImportResult = SheetOutcome<{ table: TableInfo }>;
/** An import that has ended, or one that waits for `resumeSheet`. */
export type ImportStep = ImportResult | { lookup: Lookup; ticket: number };

/** `problems` are all of the table's so far. */
export type LoadedColumn = Column & { summary: ColumnSummary; problems: Problem[] };

interface OpenTable extends LinkedTable {
  problems(): Problem[];
  summaries: Map<string, ColumnSummary>;
}

const JOINS_BYTES = 256 * 2 ** 20;
const COLUMNS_AT_ONCE = 8;
/** A table of gene counts has thousands of columns; a tooltip shows the first ones unless told which. */
const DEFAULT_COLUMNS = 200;

/**
 * Everything about tables, on the thread that makes it. `TableClient` runs one in a worker. Each method takes one
 * request, and its answer may share memory with the caches.
 */
export class TableService {
  readonly #chunks = new ChunkCache();
  readonly #columns = new ColumnCache();
  readonly #joins = new LoadCache<LabelJoin>({
    bytes: JOINS_BYTES,
    sizeOf: (join) => (join.rows.length + join.index.rows.length) * 12,
  });
  readonly #sources = new WeakMap<Store, () => Promise<Nodes>>();
  readonly #descriptions = new WeakMap<Store, Map<string, ReturnType<typeof readDescription>>>();
  readonly #tables = new Map<number, OpenTable>();
  readonly #imports = new Map<number, Asking<ImportResult>>();

  /** What its caches may hold together. */
  set budget(bytes: number) {
    this.#chunks.budget = bytes / 4;
    this.#columns.budget = bytes / 2;
    this.#joins.budget = bytes / 4;
  }

  /** The tables under an image, labels, a plate or a SpatialData root. `beside` names those directly in it. */
  async find({ store, path = "", beside }: { store: Store; path?: string; beside?: string[] }) {
    const problems: Problem[] = [];
    const tables = await findTables(await this.#nodes(store), path, (problem) => problems.push(problem), beside);
    return { tables, problems };
  }

  /** `members` names layers and `obsm` entries, e.g. "layers/counts", where the store cannot list them. */
  async open({ store, path, members, ...context }: { store: Store; path: string; members?: string[] } & TableContext) {
    const nodes = await this.#nodes(store);
    const problems: Problem[] = [];
    const report = (problem: Problem) => problems.push(problem);
    const attributes = (await nodes.attributes(path)) ?? {};
    const table = new Table(path, await openFrame(nodes, path, attributes, report, members), this.#columns);
    return this.#add(linkStored(nodes, table, attributes, context, report), entryOf(path, attributes), () => [
      ...problems,
      ...nodes.refusalsUnder(path),
    ]);
  }

  /** The `properties` of the label image at `path`, as a table joined to it. */
  async openProperties({ store, path }: { store: Store; path: string }) {
    const problems: Problem[] = [];
    const frame = await openProperties(await this.#nodes(store), path, (problem) => problems.push(problem));
    const table = new Table(path, frame, this.#columns);
    const regions = async () => ({ paths: [path], codes: new Int32Array(table.rowCount) });
    return this.#add(
      { table, labels: { idColumn: table.index!, regions } },
      { name: "properties", path },
      () => problems,
    );
  }

  /** The `colors` of the label image at `path`, as RGBA words by row. */
  async labelColors({ store, path }: { store: Store; path: string }) {
    return (await this.#description(store, path)).colors;
  }

  /** One object's `properties`, nested as they are stored. */
  async labelProperties({ store, path, id }: { store: Store; path: string; id: string }) {
    return (await this.#description(store, path)).propertiesOf(BigInt(id));
  }

  /** A user's table, or the question to ask before trying again. What is wrong with a `correctable` one is a result too. */
  async importSheet(request: { file: Blob; correctable?: boolean } & SheetOptions): Promise<ImportStep> {
    const { file, correctable, ...options } = request;
    const { name } = options;
    checkLimit(file.size, "textBytes", "bytes", name);
    const [buffer, { importSheet }] = await Promise.all([file.arrayBuffer(), loadUserSheet()]);
    const run = async function* (service: TableService): Asking<ImportResult> {
      const outcome = yield* importSheet(new Uint8Array(buffer), options, service.#columns);
      if ("failure" in outcome && !correctable)
        throw new ProblemError(outcome.failure.code, name, outcome.failure.message);
      if (!("linked" in outcome)) return outcome;
      const { linked, keys, ...rest } = outcome;
      return { ...rest, table: { ...service.#add(linked, { name, path: name }, () => outcome.problems), keys } };
    };
    const ticket = this.#columns.nextId();
    this.#imports.set(ticket, run(this));
    return this.resumeSheet({ ticket, found: {} });
  }

  /** Goes on with an import, given what it had to look up. */
  async resumeSheet({ ticket, found }: { ticket: number; found: Found }): Promise<ImportStep> {
    const waiting = this.#imports.get(ticket);
    if (!waiting) throw new ProblemError("table_closed", "", "The sheet is no longer being read. Add it again.");
    this.#imports.delete(ticket);
    const step = await waiting.next(found);
    if (step.done) return step.value;
    this.#imports.set(ticket, waiting);
    return { lookup: step.value, ticket };
  }

  async close({ table }: { table: number }): Promise<void> {
    this.#tables.delete(table);
  }

  async column({ table, column }: { table: number; column: string }): Promise<LoadedColumn> {
    const open = this.#get(table);
    const values = await open.table.column(column);
    const summary = open.summaries.get(column) ?? summarize(values);
    open.summaries.set(column, summary);
    return { ...values, summary, problems: open.problems() };
  }

  /** The label images that the table describes, and all its problems so far. */
  async regions({ table }: { table: number }) {
    const { labels, problems } = this.#get(table);
    return { labels: (await labels?.regions())?.paths ?? [], problems: problems() };
  }

  async join({ table, labels }: { table: number; labels: string }): Promise<LabelJoin> {
    const open = this.#get(table);
    return this.#joins.get(`${table}:${labels}`, () => joinLabels(open, labels));
  }

  /** One object's row and values, for hovering. */
  async lookUp(request: { table: number; labels: string; id: bigint | string; columns?: string[] }) {
    const id = parseId(request.id);
    const row = id === undefined ? undefined : rowOfId((await this.join(request)).index, id);
    if (row === undefined) return undefined;
    const { columns, cells, problems } = await this.page({ ...request, rows: [row] });
    return { row, values: Object.fromEntries(columns.map((name, i) => [name, cells[0]![i] ?? null])), problems };
  }

  /** The rows of a well or an image, by its path in the source. */
  async rowsAt({ table, path }: { table: number; path: string }): Promise<Uint32Array> {
    const { wells, images } = this.#get(table);
    const groupings = await Promise.all([images?.(), wells?.()]);
    const grouping = groupings.find((groups) => groups?.paths.includes(path));
    return grouping ? rowsIn(grouping, path) : new Uint32Array(0);
  }

  /** What a row stands for and where it is, as far as the table says. */
  async locate({ table, row }: { table: number; row: number }) {
    const open = this.#get(table);
    const groupings = await Promise.all([open.wells?.(), open.images?.(), open.labels?.regions()]);
    const [well, image = open.image, labels] = groupings.map((groups) => groups?.paths[groups.codes[row]!]);
    const [cell = null] = open.labels ? await open.table.cells(open.labels.idColumn, [row]) : [];
    const [position] = await readPositions(open, [row]);
    return { well, image, labels, id: parseId(cell), position };
  }

  async read({ table, columns }: { table: number; columns?: string[] | undefined }) {
    const { frame, path } = this.#get(table).table;
    return readWhole(frame, path, columns);
  }

  async rois({ table }: { table: number }) {
    return readRois(this.#get(table));
  }

  async query({ table, ...query }: { table: number } & RowQuery, { signal }: CallOptions = {}): Promise<Uint32Array> {
    return queryRows(this.#get(table).table, query, signal);
  }

  /** Cells by row, then column. A column that fails is empty, and a problem. */
  async page(request: { table: number; rows: ArrayLike<number>; columns?: string[] }) {
    const { table } = this.#get(request.table);
    const { columns = table.names.slice(0, DEFAULT_COLUMNS) } = request;
    checkLimit(request.rows.length * columns.length, "pageCells", "cells in one page", table.path);
    const rows = Array.from(request.rows);
    const cells = rows.map(() => columns.map((): Cell => null));
    const problems: Problem[] = [];
    await forEachLimited(columns, COLUMNS_AT_ONCE, async (name, at) => {
      try {
        for (const [i, cell] of (await table.cells(name, rows)).entries()) cells[i]![at] = cell;
      } catch (error) {
        if (isCancellation(error)) throw error;
        problems.push(toProblem(error, table.path));
      }
    });
    return { columns, cells, problems };
  }

  async histogram(request: {
    table: number;
    column: string;
    rows?: Uint32Array;
    bins?: number;
    range?: [number, number];
  }) {
    const { table } = this.#get(request.table);
    const { column, rows = allRows(table.rowCount), bins, range } = request;
    return histogramOf(await table.column(column), column, rows, bins, range);
  }

  async scatter(request: { table: number; x: string; y: string; rows?: Uint32Array; limit?: number }) {
    const { table } = this.#get(request.table);
    const load = async (name: string) => plottable(await table.column(name), name);
    const [xs, ys] = await Promise.all([load(request.x), load(request.y)]);
    return scatterOf(xs, ys, request.rows ?? allRows(table.rowCount), request.limit);
  }

  async exportCsv(request: { table: number; rows?: Uint32Array; columns?: string[] }, { signal }: CallOptions = {}) {
    const { table } = this.#get(request.table);
    return exportCsv(table, request.columns ?? table.names, request.rows ?? allRows(table.rowCount), signal);
  }

  /** A column of a table whose rows name their wells. */
  async byWell({ table, column }: { table: number; column: string }) {
    const open = this.#get(table);
    const { path } = open.table;
    if (!open.wells) throw new ProblemError("table_not_joined", path, `Table "${path}" does not name wells.`);
    return aggregateByWell(...(await Promise.all([open.table.column(column), open.wells()])));
  }

  /** A column of the table that each image of a plate has. */
  async byWellFromImages({ store, ...request }: { store: Store } & PlateAggregation, options: CallOptions = {}) {
    return aggregatePlate(await this.#nodes(store), request, options);
  }

  /** Opens a table that is made of others. */
  protected derive(name: string, make: (cache: ColumnCache) => LinkedTable): TableInfo {
    return this.#add(make(this.#columns), { name, path: name }, () => []);
  }

  protected linked(table: number): LinkedTable {
    return this.#get(table);
  }

  #description(store: Store, path: string) {
    const known = this.#descriptions.get(store) ?? new Map<string, ReturnType<typeof readDescription>>();
    if (!known.has(path))
      known.set(
        path,
        this.#nodes(store).then((nodes) => readDescription(nodes, path)),
      );
    this.#descriptions.set(store, known);
    return known.get(path)!;
  }

  #nodes(store: Store): Promise<Nodes> {
    const open = this.#sources.get(store) ?? cached(() => Nodes.open(store, this.#chunks));
    this.#sources.set(store, open);
    return open();
  }

  #add(linked: LinkedTable, entry: TableEntry, problems: () => Problem[]): TableInfo {
    const { id, rowCount, names, index } = linked.table;
    this.#tables.set(id, { ...linked, problems, summaries: new Map() });
    const layout = layoutOf(linked.table);
    const shape = { level: levelOf(linked), hasRois: holdsRois(layout), hasPositions: layout !== undefined };
    return {
      ...entry,
      id,
      rowCount,
      columns: names,
      ...(index !== undefined && { index }),
      ...shape,
      problems: problems(),
    };
  }

  #get(id: number): OpenTable {
    const open = this.#tables.get(id);
    if (!open) throw new ProblemError("table_closed", "", "The table is no longer open. Open it again.");
    return open;
  }
}
