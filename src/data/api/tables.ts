// The tables of a source, for the data API. It loads on first use, and runs on the caller's thread.

import { cached } from "../../base/cache";
import { isObject, objectOf } from "../../base/json";
import { escapes, joinPath, pathWithin } from "../../base/path";
import { type Problem, ProblemError, type Report } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import { omeOf } from "../formats/ngff/reader";
import { mayPass } from "../stores/absence";
import { openProperties } from "../tables/json-tables";
import { Nodes } from "../tables/nodes";
import { findTables, openFrame } from "../tables/stored-tables";
import { ChunkCache } from "../tables/table-array";
import { isTable, listedTables } from "../tables/table-lists";
import { readWhole, type Table } from "../tables/whole-table";
import { listLabelNames } from "./listing";

/** A label image's `image-label.properties`, as the viewer calls them. */
const PROPERTIES = "properties";

const errorOf = ({ code, path, message }: Problem) => new ProblemError(code, path, message);
/** The server or the link has failed, so nothing is known of the data. */
const isOfHost = (problem: Problem) => mayPass(problem) || ["cors_refused", "not_zarr"].includes(problem.code);

/** The tables of one opening of a source. */
export class DatasetTables {
  /** Undefined for formats that have no tables. */
  readonly #nodes: () => Promise<Nodes | undefined>;

  constructor(
    private readonly dataset: Dataset,
    private readonly report: Report,
  ) {
    const store = dataset.storedTables?.store;
    this.#nodes = cached(async () => store && Nodes.open(store, new ChunkCache()));
  }

  async names(owner: string): Promise<string[]> {
    return [...(await this.#find(owner)).paths.keys()];
  }

  async read(name: string, owner: string, wanted?: string[]): Promise<Table> {
    const path = await this.#locate(name, owner);
    const nodes = (await this.#nodes())!;
    const problems: Problem[] = [];
    const collect = (problem: Problem) => problems.push(problem);
    const frame =
      path === owner
        ? await openProperties(nodes, path, collect)
        : await openFrame(nodes, path, (await nodes.attributes(path)) ?? {}, collect);
    // Without X, a table would look whole and lack its measurements.
    const isOfMatrix = (problem: Problem) => pathWithin(joinPath(path, "X"), problem.path) !== undefined;
    const failure = problems.find(
      (problem) => problem.severity === "error" && (isOfHost(problem) || (!wanted && isOfMatrix(problem))),
    );
    if (failure) throw errorOf(failure);
    for (const problem of problems) this.report(problem);
    const table = await readWhole(frame, path, wanted);
    for (const problem of nodes.refusalsUnder(path)) this.report(problem);
    return table;
  }

  async #locate(name: string, owner: string): Promise<string> {
    const nodes = await this.#nodes();
    const usual = joinPath(owner, "tables", name);
    const isInside = joinPath(name) !== "" && !escapes(name);
    // This spares the search, and finds a table that nothing lists.
    if (isInside && isTable(await nodes?.attributes(usual))) return usual;
    const { paths, faults } = await this.#find(owner);
    const found = paths.get(name);
    if (found !== undefined) return found;
    const fault = faults.find(({ path }) => `/${path}/`.includes(`/${name}/`));
    if (fault) throw errorOf(fault);
    if (isInside && isTable(await nodes?.attributes(joinPath(owner, name)))) return joinPath(owner, name);
    const others = paths.size > 0 ? `Its tables are ${[...paths.keys()].slice(0, 10).join(", ")}.` : "It lists none.";
    const message = `${owner ? `"${owner}"` : "The source"} has no table "${name}". ${others}`;
    throw new ProblemError("table_not_found", usual, message);
  }

  /** The paths of the tables by name, and why listed ones are not among them. */
  async #find(owner: string): Promise<{ paths: Map<string, string>; faults: Problem[] }> {
    const nodes = await this.#nodes();
    const paths = new Map<string, string>();
    const faults: Problem[] = [];
    const ome = omeOf(await nodes?.attributes(owner));
    const isImage =
      owner === "" ? this.dataset.root.kind === "image" : Object.keys(ome).length === 0 || ome.multiscales;
    // This also rejects a path at which there is nothing.
    const labels = isImage ? await listLabelNames(this.dataset, owner, this.report) : [];
    if (!nodes) return { paths, faults };

    const inLabels = labels.length > 0 ? ["", ...labels].map((name) => joinPath(owner, "labels", name)) : [];
    const findIn = async (holder: string) => {
      const beside = listedTables(await nodes.attributes(holder)) ?? [];
      // The first proposal has one table, called so, which nothing lists. A plate's fields are spared the guess.
      const guesses = this.dataset.root.kind !== "plate" && !beside.includes("table");
      if (guesses && isTable(await nodes.attributes(joinPath(holder, "table")))) beside.push("table");
      return findTables(nodes, holder, (problem) => faults.push(problem), beside);
    };
    for (const { name, path } of (await Promise.all([owner, ...inLabels].map(findIn))).flat())
      paths.set(paths.has(name) ? (pathWithin(owner, path) ?? path) : name, path);
    const { properties } = objectOf(ome["image-label"]);
    if ([properties].flat().some(isObject) && !paths.has(PROPERTIES)) paths.set(PROPERTIES, owner);

    const failure = faults.find(isOfHost);
    if (failure) throw errorOf(failure);
    for (const fault of faults) this.report(fault);
    return { paths, faults };
  }
}
