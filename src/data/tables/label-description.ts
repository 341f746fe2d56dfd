import { isObject, type JsonObject, listOf, objectOf } from "../../base/json";
import { clamp } from "../../model/geometry";
import { joinIds, parseId } from "../../model/table-join";
import { exactAttributes, revive } from "./json-tables";
import { labelRecords } from "./label-records";
import type { Nodes } from "./nodes";

/** Integers too large for a number become their digits. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (isObject(value)) return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, plain(inner)]));
  const revived = revive(value);
  return typeof revived === "bigint" ? String(revived) : value;
}

function byId(entries: unknown): Map<bigint, JsonObject> {
  const found = new Map<bigint, JsonObject>();
  for (const { "label-value": value, ...rest } of listOf(entries).filter(isObject)) {
    const id = parseId(revive(value) as bigint);
    if (id !== undefined && !found.has(id)) found.set(id, rest);
  }
  return found;
}

/** A label image's own colours and properties, with ids of any width exact. */
export async function readDescription(nodes: Nodes, path: string) {
  const attributes = await exactAttributes(nodes, path);
  const label = objectOf(objectOf(attributes.ome)["image-label"] ?? attributes["image-label"]);
  const properties = labelRecords(label, path);
  // One proposal has the colour as a property.
  const withColor = [...listOf(label.colors), ...properties].filter(
    (entry) => listOf(objectOf(entry).rgba).length >= 3,
  );
  const colored = [...byId(withColor)];
  const packed = colored.map(([, { rgba }]) =>
    [0, 1, 2, 3].reduce((sum, i) => sum + (clamp(Number(listOf(rgba)[i] ?? 255), 0, 255) | 0) * 256 ** i, 0),
  );
  const ids = BigUint64Array.from(colored, ([id]) => id);
  const records = byId(properties);
  return {
    colors: { index: joinIds(ids, Uint32Array.from(ids.keys())).index, values: Uint32Array.from(packed) },
    propertiesOf: (id: bigint) => plain(records.get(id) ?? {}) as JsonObject,
  };
}
