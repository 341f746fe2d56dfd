import { cached } from "../../base/cache";
import { isObject, type JsonObject, objectOf, textOf } from "../../base/json";
import { escapes, joinPath, pathWithin, resolvePath } from "../../base/path";
import { type Report, warning } from "../../base/problem";
import type { TableContext } from "../../model/table";
import { findName } from "./frame";
import type { LinkedTable } from "./linked-table";
import { ignoreFailure, type Nodes } from "./nodes";
import { type Grouping, groupByWell, groupRows, KEY_NAMES, wellColumns } from "./places";
import { attribute } from "./stored-tables";
import type { Table } from "./table";

/** A plate's table can name thousands of regions. Past this many, they follow the convention of those before. */
const MOST_REGIONS_CHECKED = 16;
/** Row, column and field: such an image's table may repeat its own place in those columns. */
const FIELD_PATH = /(^|\/)[a-z]+\/\d+\/[^/]+$/i;

/**
 * Where writers mean a region to be: from the group that holds the table, as ngio does, or from the table, the image,
 * SpatialData's labels or the root. `inside` is the table's path from its image.
 */
function candidates(image: string, inside: string, region: string): (string | undefined)[] {
  const table = joinPath(image, inside);
  const near = [`${table}/..`, table, joinPath(image, holderOf(inside))];
  const bases = region.startsWith("..")
    ? [...near, image]
    : region.includes("/")
      ? [image, "", `${image}/labels`, ...near]
      : [`${image}/labels`, image, "", ...near];
  return bases.map((base) => resolvePath(base, region));
}

/** The image, labels or plate that a table is in, directly or by way of a `tables` group. */
const holderOf = (table: string) =>
  (/^(.*)\/tables\//.exec(`/${table}`) ?? /^(.*)\//.exec(`/${table}`))?.[1]?.slice(1) ?? "";

async function locateRegions(
  nodes: Nodes,
  named: Grouping,
  table: string,
  inside: string,
  report: Report,
): Promise<Grouping> {
  const isImage = async (path: string) => {
    const attributes = await nodes.attributes(path).catch(ignoreFailure);
    return Boolean(attributes?.multiscales ?? objectOf(attributes?.ome).multiscales);
  };
  /** A path that climbs may end at the labels from one base, and at their image from another. */
  const firstImage = async (options: (string | undefined)[], climbs: boolean) => {
    const isLabels = (at: number) => Number(climbs && /(^|\/)labels\//.test(options[at] ?? ""));
    for (const at of [...options.keys()].sort((a, b) => isLabels(b) - isLabels(a))) {
      const option = options[at];
      if (option !== undefined && (await isImage(option))) return at;
    }
    return undefined;
  };
  const paths = new Map<string, number>();
  const codes: number[] = [];
  let convention = 0;
  for (const [i, key] of named.paths.entries()) {
    const [image = "", region = ""] = key.split("\0");
    const options = candidates(image, inside, region);
    const at = i < MOST_REGIONS_CHECKED ? await firstImage(options, region.startsWith(".")) : convention;
    const path = at === undefined ? undefined : options[at];
    convention = at ?? convention;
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
  const holder = holderOf(table.path);
  const owner = holder.replace(/(^|\/)labels(\/.*)?$/, "");
  const inside = pathWithin(owner, table.path) ?? "";
  const linked: LinkedTable = { table, type: textOf(attributes.type), image: owner };
  const field = findName(table.names, ["pathinwell"]);
  const wellKeys = wellColumns(table.names);
  const inWell = context.plate?.wells.some((well) => `/${owner}/`.includes(`/${well.path}/`));
  // Without a plate to check against, "row" and "column" alone could as well be pixel positions.
  if (wellKeys && !inWell && (context.plate || (field && !FIELD_PATH.test(owner)))) {
    const wells = cached(() => groupByWell(table, wellKeys, owner, context.plate));
    const imageOf = ([name]: string[], well: string) => (name && !escapes(name) ? joinPath(well, name) : undefined);
    linked.wells = wells;
    linked.image = undefined;
    if (field) linked.images = cached(async () => groupRows(table, [field], imageOf, await wells()));
  }

  const declared = [attribute(attributes, "region") ?? attribute(attributes, "regions") ?? []]
    .flat()
    .flatMap((region) => textOf(isObject(region) ? region.path : region) ?? []);
  const regionKey = textOf(attribute(attributes, "region_key"));
  // A table inside a label image that names a column of ids describes that image.
  const ownLabels = pathWithin(owner, holder) ?? "";
  if (declared.length === 0 && ownLabels.includes("/") && attribute(attributes, "instance_key"))
    declared.push(ownLabels);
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

  const regions = cached(async () => {
    const images = await linked.images?.();
    const keyOf = ([name = declared[0]]: string[], image: string) => {
      // The column may give only the last part of a declared path, or its position in the list.
      const ending = declared.includes(name!) ? [name] : declared.filter((path) => path.endsWith(`/${name}`));
      const numbered = ending.length === 0 && /^\d+$/.test(name ?? "") ? declared[Number(name)] : undefined;
      return name ? `${images ? image : owner}\0${numbered ?? (ending.length === 1 ? ending[0] : name)}` : undefined;
    };
    return locateRegions(
      nodes,
      await groupRows(table, byColumn ? [regionKey] : [], keyOf, images),
      table.path,
      inside,
      report,
    );
  });
  return { ...linked, labels: { idColumn, regions } };
}
