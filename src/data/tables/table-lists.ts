// What a group's attributes say of tables. The page asks this before it starts a worker for them.
import { type JsonObject, objectOf } from "../../base/json";

/** Undefined where there is no list. */
export function listedTables(attributes: JsonObject | undefined): string[] | undefined {
  const listed = attributes?.tables ?? objectOf(attributes?.ome).tables;
  return Array.isArray(listed) ? listed.map(String) : undefined;
}

export function isTable(attributes: JsonObject | undefined): boolean {
  return ["@type", "region", "encoding-type", "backend"].some((key) => attributes?.[key] !== undefined);
}
