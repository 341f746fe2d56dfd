import { isObject, type JsonObject, objectOf, textOf } from "../../model/json";
import { escapes, joinPath } from "../../model/path";
import { type Report, warning } from "../../model/problem";
import type { TableContext } from "../../model/table";
import { findName } from "./frame";
import type { LinkedTable } from "./linked-table";
import { once } from "./load-cache";
import { ignoreFailure, type Nodes } from "./nodes";
import { type Grouping, groupByWell, groupRows, KEY_NAMES, wellColumns } from "./places";
import { attribute } from "./stored-tables";
import type { Table } from "./table";

/** A plate's table can name thousands of regions. Past this many, they follow the convention of those before. */
const MOST_REGIONS_CHECKED = 16;
/** Row, column and field: such an image's table may repeat its own place in those columns. */
const FIELD_PATH = /(^|\/)[a-z]+\/\d+\/[^/]+$/i;

/** Undefined if the path climbs out of the source. */
function resolve(base: string, relative: string): string | undefined {
  const segments: string[] = [];
  for (const segment of joinPath(base, relative).split("/")) {
    if (segment !== "..") segments.push(segment);
    else if (segments.pop() === undefined) return undefined;
  }
  return segments.join("/");
}

/** Where writers mean a region to be: from ngio's tables group, the table, the image, SpatialData's labels, the root. */
function candidates(image: string, region: string): (string | undefined)[] {
  const bases = region.startsWith("..")
    ? [`${image}/tables`, `${image}/tables/table`, image]
    : region.includes("/")
      ? [image, "", `${image}/labels`]
      : [`${image}/labels`, image, ""];
  return bases.map((base) => resolve(base, region));
}

async function locateRegions(nodes: Nodes, named: Grouping, table: string, report: Report): Promise<Grouping> {
  const isImage = async (path: string) => {
    const attributes = await nodes.attributes(path).catch(ignoreFailure);
    return Boolean(attributes?.multiscales ?? objectOf(attributes?.ome).multiscales);
  };
  const paths = new Map<string, number>();
  const codes: number[] = [];
  let convention = 0;
  for (const [i, key] of named.paths.entries()) {
    const [image = "", region = ""] = key.split("\0");
    const options = candidates(image, region);
    let path = options[convention];
    if (i < MOST_REGIONS_CHECKED) {
      path = undefined;
      for (const [at, option] of options.entries()) {
        if (path === undefined && option !== undefined && (await isImage(option))) [path, convention] = [option, at];
      }
    }
    if (path === undefined) {
      const message = `Table "${table}" describes "${region}", which is not a label image in this source.`;
      report(warning("table_region_not_found", table, message));
    } else if (!paths.has(path)) paths.set(path, paths.size);
    codes.push(path === undefined ? -1 : paths.get(path)!);
  }
  return { paths: [...paths.keys()], codes: named.codes.map((code) => codes[code] ?? -1) };
}

/** Ties a store's table to wells, images and labels as its attributes and columns say. */
export function linkStored(nodes: Nodes, table: Table, attributes: JsonObject, context: TableContext, report: Report) {
  const owner = /^(.*)\/tables\//.exec(`/${table.path}`)?.[1]?.slice(1) ?? "";
  const linked: LinkedTable = { table, type: textOf(attributes.type), image: owner };
  const field = findName(table.names, ["pathinwell"]);
  const wellKeys = wellColumns(table.names);
  const inWell = context.plate?.wells.some((well) => `/${owner}/`.includes(`/${well.path}/`));
  // Without a plate to check against, "row" and "column" alone could as well be pixel positions.
  if (wellKeys && !inWell && (context.plate || (field && !FIELD_PATH.test(owner)))) {
    const wells = once(() => groupByWell(table, wellKeys, owner, context.plate));
    const imageOf = ([name]: string[], well: string) => (name && !escapes(name) ? joinPath(well, name) : undefined);
    linked.wells = wells;
    linked.image = undefined;
    if (field) linked.images = once(async () => groupRows(table, [field], imageOf, await wells()));
  }

  const declared = [attribute(attributes, "region") ?? attribute(attributes, "regions") ?? []]
    .flat()
    .flatMap((region) => textOf(isObject(region) ? region.path : region) ?? []);
  const regionKey = textOf(attribute(attributes, "region_key"));
  if (declared.length === 0 && !regionKey) return linked;
  const unjoined = (fault: string) => {
    report(warning("table_not_joined", table.path, `Table "${table.path}" ${fault}, so it is not joined to labels.`));
    return linked;
  };
  const byColumn = regionKey !== undefined && table.has(regionKey);
  if (!byColumn && declared.length !== 1) return unjoined("has no column that gives each row's region");
  const idKey = textOf(attribute(attributes, "instance_key") ?? attribute(attributes, "index_key"));
  // ngio turns the id column into the index, whose name AnnData may drop.
  const indexServes = idKey === undefined || (table.index === "_index" && idKey === attributes.index_key);
  const fallback = indexServes ? (table.index ?? findName(table.names, KEY_NAMES.label)) : undefined;
  const idColumn = idKey !== undefined && table.has(idKey) ? idKey : fallback;
  if (idColumn === undefined) return unjoined(`has no column "${idKey ?? "label"}" of ids`);

  const regions = once(async () => {
    const images = await linked.images?.();
    const keyOf = ([name = declared[0]]: string[], image: string) => {
      // The column may give only the last part of a declared path.
      const ending = declared.includes(name!) ? [] : declared.filter((path) => path.endsWith(`/${name}`));
      return name ? `${images ? image : owner}\0${ending.length === 1 ? ending[0] : name}` : undefined;
    };
    return locateRegions(nodes, await groupRows(table, byColumn ? [regionKey] : [], keyOf, images), table.path, report);
  });
  return { ...linked, labels: { idColumn, regions } };
}
