import { isObject, type JsonObject, listOf, numberOf, objectOf } from "../../base/json";
import { type Report, warning } from "../../base/problem";

const VALUE = "label-value";

/** The ids that lists of `count` values stand for, where the ids that have colours settle that. */
function idsByColors(count: number, colors: unknown): number[] | undefined {
  const ids = [...new Set(listOf(colors).flatMap((color) => numberOf(objectOf(color)[VALUE]) ?? []))];
  ids.sort((a, b) => a - b);
  const from = (first: number) => Array.from({ length: count }, (_, i) => first + i);
  if (ids.at(-1) === count) return from(1);
  if (ids.at(-1) === count - 1) return from(0);
  return ids.length === count ? ids : undefined;
}

/**
 * The `properties` of an `image-label`, one record for each label. The first proposal for them has one list for each
 * property instead, in the order of the labels.
 */
export function labelRecords({ properties, colors }: JsonObject, path: string, report?: Report): JsonObject[] {
  const records = [properties].flat().filter(isObject);
  if (records.some((record) => VALUE in record && !Array.isArray(record[VALUE]))) return records;
  const lists = records
    .flatMap(Object.entries)
    .filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  if (lists.length === 0) return records;
  const count = lists.reduce((most, [, values]) => Math.max(most, values.length), 0);
  const ids = lists.find(([name]) => name === VALUE)?.[1] ?? idsByColors(count, colors);
  const message = "The labels' properties are lists without label values, and are taken to start at label 1.";
  if (!ids) report?.(warning("label_properties_unnumbered", path, message));
  return Array.from({ length: count }, (_, row) => ({
    [VALUE]: ids ? ids[row] : row + 1,
    ...Object.fromEntries(
      lists.filter(([, values]) => row < values.length).map(([name, values]) => [name, values[row]]),
    ),
  }));
}
