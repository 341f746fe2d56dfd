import { forEachLimited } from "../../../base/concurrency";
import { listOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import { isCancellation, type Problem, ProblemError, toProblem, warning } from "../../../base/problem";
import { inAcquisition } from "../../../model/plate";
import type { WellStatistics } from "../../../model/table";
import type { Nodes } from "../nodes";
import { openFrame } from "../stored-tables";
import { ColumnCache, Table } from "../table";
import { WellPool } from "./aggregate";

export interface PlateAggregation {
  /** Paths of wells in the source, in the order to read them. */
  wells: string[];
  /** The name that the table has under each image. */
  table: string;
  /** Its path inside each image, if that is not in `tables`. */
  within?: string;
  column: string;
  acquisition?: number;
}

export interface AggregationProgress {
  done: number;
  total: number;
  /** The well just finished, unless it has no such table or one failed. */
  well?: WellStatistics;
}

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?(progress: AggregationProgress): void;
}

const WELLS_AT_ONCE = 8;
const MOST_PROBLEMS = 20;

async function imagesOf(nodes: Nodes, well: string, acquisition: number | undefined): Promise<string[]> {
  const attributes = await nodes.attributes(well);
  if (!attributes) throw new ProblemError("well_path_not_found", well, `Well "${well}" is listed but is not there.`);
  return listOf(objectOf(objectOf(attributes.ome).well ?? attributes.well).images).flatMap((entry) => {
    const { path, acquisition: id } = objectOf(entry);
    const name = textOf(path);
    const wanted =
      name &&
      !escapes(name) &&
      inAcquisition({ name, ...(typeof id === "number" && { acquisition: id }) }, acquisition);
    return wanted ? [joinPath(well, name)] : [];
  });
}

/** One column of every image's table, by well. A well with a table that fails is left out, not shown half counted. */
export async function aggregatePlate(nodes: Nodes, request: PlateAggregation, { signal, onProgress }: CallOptions) {
  const results: (WellStatistics | undefined)[] = [];
  const problems: Problem[] = [];
  const absent: string[] = [];
  const { within = joinPath("tables", request.table) } = request;
  const member = /^(layers|obsm)\/[^/]+/.exec(request.column)?.[0];
  // Each column is used once, and must not push out those on screen.
  const cache = new ColumnCache(0);

  const readWell = async (well: string) => {
    let pool: WellPool | undefined;
    for (const image of await imagesOf(nodes, well, request.acquisition)) {
      signal?.throwIfAborted();
      const path = joinPath(image, within);
      const attributes = await nodes.attributes(path);
      if (!attributes) {
        absent.push(path);
        continue;
      }
      const faults: Problem[] = [];
      const table = new Table(
        path,
        await openFrame(nodes, path, attributes, (fault) => faults.push(fault), member ? [member] : []),
        cache,
      );
      const [fault] = table.has(request.column) ? [] : faults;
      if (fault) throw new ProblemError(fault.code, fault.path, fault.message);
      pool ??= new WellPool();
      // Fractal writes a table without columns for an image without objects.
      if (table.rowCount > 0) pool.addAll(await table.column(request.column));
    }
    return pool?.statistics(well);
  };

  let done = 0;
  await forEachLimited(request.wells, WELLS_AT_ONCE, async (path, i) => {
    signal?.throwIfAborted();
    const well = await readWell(path).catch((error) => {
      if (isCancellation(error)) throw error;
      if (problems.length < MOST_PROBLEMS) problems.push(toProblem(error, path));
      return undefined;
    });
    signal?.throwIfAborted();
    results[i] = well;
    onProgress?.({ done: ++done, total: request.wells.length, ...(well && { well }) });
  });
  problems.push(
    ...nodes
      .refusalsUnder("")
      .filter(({ path }) => path.includes(`${within}/`))
      .slice(0, MOST_PROBLEMS),
  );
  if (absent[0]) {
    const message = `Table "${request.table}" is missing from ${absent.length} of the images, such as at "${absent[0]}".`;
    problems.push({
      ...warning("table_not_found", absent[0], message),
      severity: results.some(Boolean) ? "warning" : "error",
    });
  }
  return { wells: results.filter((well) => well !== undefined), problems };
}
