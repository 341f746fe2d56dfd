import { forEachLimited } from "../../base/concurrency";
import { type JsonObject, textOf } from "../../base/json";
import { lateModule } from "../../base/late-code";
import { escapes, joinPath } from "../../base/path";
import { isCancellation, ProblemError, type Report, toProblem, warning } from "../../base/problem";
import { checkLimit, type TableEntry } from "../../model/table";
import { openAnnData } from "./anndata";
import { type Frame, invalidTable, simplifyName } from "./frame";
import { openJsonTable } from "./json-tables";
import type { Nodes } from "./nodes";
import { listedTables } from "./table-lists";

const AT_ONCE = 8;

/** An attribute however its words are joined: region_key, region-key, regionKey. */
export function attribute(attributes: JsonObject, name: string): unknown {
  return Object.entries(attributes).find(([key]) => simplifyName(key) === simplifyName(name))?.[1] ?? undefined;
}

export function entryOf(path: string, attributes: JsonObject): TableEntry {
  const type = textOf(attributes.type ?? attributes["@type"] ?? attributes["spatialdata-encoding-type"]);
  return { name: path.replace(/^(.*\/)?tables\/|^.*\//, "") || "table", path, ...(type && { type }) };
}

/**
 * The tables of the image, labels, plate or SpatialData object at `owner`: those in its `tables` group, and those
 * directly in it. `beside` names the latter, if its own attributes are not to be read for that.
 */
export async function findTables(
  nodes: Nodes,
  owner: string,
  report: Report,
  beside?: string[],
): Promise<TableEntry[]> {
  const group = joinPath(owner, "tables");
  const attributes = await nodes.attributes(group);
  let names = listedTables(attributes);
  const direct = beside ?? listedTables(await nodes.attributes(owner)) ?? [];
  // SpatialData keeps no list, and on Zarr v2 its group has no attributes at all.
  const spatial = async () => direct.length === 0 && "spatialdata_attrs" in ((await nodes.attributes(owner)) ?? {});
  if (!names && (attributes || (await spatial()))) {
    names = await nodes.members(group, [owner, ""]);
    const message = `"${group}" does not list its tables, and no consolidated metadata does. Open one by its path.`;
    if (attributes && names.length + direct.length === 0) report(warning("tables_not_listed", group, message));
  }
  const all = [...new Set([...(names ?? []), ...direct])];
  checkLimit(all.length, "tablesListed", "tables", group);
  const found: (TableEntry | undefined)[] = [];
  await forEachLimited(all, AT_ONCE, async (name, i) => {
    const holders = names?.includes(name) ? [group] : [owner, group];
    const path = joinPath(holders[0]!, name);
    try {
      for (const at of escapes(name) ? [] : holders.map((holder) => joinPath(holder, name))) {
        const own = await nodes.attributes(at);
        if (!own && !(await nodes.attributes(`${at}/obs`))) continue;
        found[i] = entryOf(at, own ?? {});
        return;
      }
      report(warning("table_not_found", path, `Table "${name}" is listed in "${holders[0] || "/"}" but is not there.`));
    } catch (error) {
      if (isCancellation(error)) throw error;
      report(toProblem(error, path));
    }
  });
  return found.filter((entry) => entry !== undefined);
}

const loadParquet = lateModule(() => import("./parquet"));
const loadDelimited = lateModule(() => import("./delimited"));

/** Opens a table with whichever back end its attributes name. */
export async function openFrame(
  nodes: Nodes,
  path: string,
  attributes: JsonObject,
  report: Report,
  members?: string[],
) {
  const backend = (textOf(attributes.backend) ?? "anndata").replace(/^experimental_|_v\d+$/g, "");
  if (backend === "anndata") return openAnnData(nodes, path, report, members);
  const index = textOf(attribute(attributes, "index_key"));
  let frame: Frame;
  if (backend === "json") frame = await openJsonTable(nodes, joinPath(path, "table"));
  else if (backend === "parquet") {
    frame = await (await loadParquet()).openParquet(nodes.store, joinPath(path, "table.parquet"));
  } else if (backend === "csv") {
    const key = joinPath(path, "table.csv");
    const [bytes, { readPlainCsv }] = await Promise.all([nodes.store.get(key), loadDelimited()]);
    if (!bytes) throw invalidTable(key, "is missing");
    frame = readPlainCsv(bytes, key, attributes.index_type === "str" ? index : undefined);
  } else {
    const message = `Table "${path}" uses the back end "${backend}". Write it as anndata, csv, parquet or json.`;
    throw new ProblemError("table_unsupported", path, message);
  }
  return index !== undefined && frame.columns.has(index) ? { ...frame, index } : frame;
}
