// Tables are outside the specification, so what is wrong with them is only ever a warning.

import { forEachLimited } from "../../../base/concurrency";
import { isObject, listOf, textOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { omeOf } from "../../formats/ngff/reader";
import { resolvePath, type ZarrNode } from "./nodes";
import type { Group, Walk } from "./walk";

const TABLES_AT_ONCE = 4;

export const tableNames = (group: ZarrNode) => listOf(omeOf(group.attributes).tables).map((name) => textOf(name) ?? "");

/**
 * The tables in a group's `tables`, and those that it lists itself. `image` is where regions start: a plate's tables
 * name regions inside each of its images, so theirs are not followed.
 */
export async function visitTables(walk: Walk, { node }: Group, image: string | undefined): Promise<void> {
  const group = await walk.read(joinPath(node.path, "tables"), "maybe");
  for (const list of [group, node]) {
    await forEachLimited(tableNames(list), TABLES_AT_ONCE, async (name, i) => {
      if (list === node && tableNames(group).includes(name)) return;
      const path = resolvePath(list.path, name);
      const table = path === undefined ? undefined : await walk.read(path, "group");
      if (table && table.kind !== "absent")
        return image === undefined ? undefined : checkRegions(walk, table, list, image);
      const message = `The table "${name}" is listed but is not in the store. Copy it there, or remove it from the list.`;
      walk.warn("table_not_found", list.path, `${"tables" in list.attributes ? "" : "ome."}tables.${i}`, message);
    });
  }
}

async function checkRegions(walk: Walk, table: ZarrNode, list: ZarrNode, image: string): Promise<void> {
  const bases = [list.path, image, joinPath(image, "labels"), table.path];
  for (const region of [table.attributes.region ?? []].flat()) {
    const named = textOf(isObject(region) ? region.path : region);
    if (named === undefined || (await leadsToImage(walk, bases, named))) continue;
    const message = `The table describes "${named}", which is not a label image in the store. Copy the labels there, or correct the region.`;
    walk.warn("table_region_not_found", table.path, "region", message);
  }
}

/** Writers differ in where a region's path starts. */
async function leadsToImage(walk: Walk, bases: string[], region: string): Promise<boolean> {
  for (const base of bases) {
    const path = resolvePath(base, region);
    const node = path === undefined ? undefined : await walk.read(path, "maybe");
    if (node && (node.kind === "unknown" || omeOf(node.attributes).multiscales)) return true;
  }
  return false;
}
