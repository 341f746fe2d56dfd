import { isObject, type JsonObject, listOf, objectOf, parseLenientJson } from "../../base/json";
import { joinPath } from "../../base/path";
import { messageOf, type Report } from "../../base/problem";
import { decodeText } from "../../base/text";
import { checkLimit } from "../../model/table";
import { columnOfValues } from "../../model/table-column";
import { addColumn, type Frame, invalidTable } from "./frame";
import { labelRecords } from "./label-records";
import type { Nodes } from "./nodes";
import { parseNumeral } from "./numerals";

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** Marks a string that stands for an integer; a noncharacter, which text does not hold. */
const WIDE = "\uffff";
const MOST_NESTING = 8;
/** As programs print numbers. Commas and other marks could mean several things. */
const PLAIN_NUMERAL = /^[+-]?(((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf(inity)?)$/i;

/** Reads a group's attributes anew, because JSON.parse rounds 64-bit ids. */
export async function exactAttributes(nodes: Nodes, path: string): Promise<JsonObject> {
  const v3 = nodes.hierarchy.version === 3;
  const key = joinPath(path, v3 ? "zarr.json" : ".zattrs");
  const bytes = await nodes.store.get(key);
  if (!bytes) throw invalidTable(key, "is missing");
  checkLimit(bytes.length, "textBytes", "bytes", key);
  const text = decodeText(bytes);
  const quote = (token: string) => (/^-?\d{16,20}$/.test(token) ? `"${WIDE}${token}"` : token);
  try {
    const document = objectOf(
      parseLenientJson(/(?<![.\d])\d{16}/.test(text) ? text.replace(STRING_OR_NUMBER, quote) : text),
    );
    return v3 ? objectOf(document.attributes) : document;
  } catch (error) {
    throw invalidTable(key, `is not valid JSON (${messageOf(error)})`);
  }
}

export function revive(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(revive);
  if (typeof value !== "string") return value;
  if (value[0] === WIDE && /^.-?\d+$/.test(value)) return BigInt(value.slice(1));
  return /^(NaN|-?Infinity)$/.test(value) ? Number(value) : value;
}

/** ngio's JSON back end: attributes from column name to values. */
export async function openJsonTable(nodes: Nodes, path: string): Promise<Frame> {
  const entries = Object.entries(await exactAttributes(nodes, path));
  checkLimit(entries.length, "columns", "columns", path);
  const frame: Frame = { rowCount: listOf(entries[0]?.[1]).length, columns: new Map() };
  checkLimit(frame.rowCount, "rows", "rows", path);
  for (const [name, values] of entries)
    addColumn(frame, name, { load: async () => columnOfValues(listOf(values).map(revive)) });
  return frame;
}

/** The values as numbers, if all that are text spell one or say that it is missing. Codes such as "007" stay text. */
function unquoted(values: unknown[]): unknown[] | undefined {
  const numbers: unknown[] = [];
  for (const value of values) {
    const text = typeof value === "string" ? value.trim() : undefined;
    const number = text === undefined ? value : parseNumeral(text, ".");
    if (text !== undefined && !Number.isNaN(number) && !PLAIN_NUMERAL.test(text)) return undefined;
    numbers.push(number);
  }
  const isNumber = (value: unknown) => typeof value === "number" || typeof value === "bigint";
  const present = numbers.filter((value) => value !== null && !Number.isNaN(value));
  return present.length > 0 && present.every(isNumber) ? numbers : undefined;
}

/** A label image's `properties`, one row each. Nested objects give columns such as "shape.area". */
export async function openProperties(nodes: Nodes, path: string, report: Report): Promise<Frame> {
  const attributes = await exactAttributes(nodes, path);
  const label = objectOf(objectOf(attributes.ome)["image-label"] ?? attributes["image-label"]);
  const records = labelRecords(label, path, report);
  const index = "label-value";
  // Keys are uneven, so a column holds only the rows that have it until it is loaded.
  const sparse = new Map<string, { rows: number[]; values: unknown[] }>([[index, { rows: [], values: [] }]]);
  const collect = (record: JsonObject, row: number, prefix: string, depth: number) => {
    for (const [key, value] of Object.entries(record)) {
      if (isObject(value) && depth < MOST_NESTING) {
        collect(value, row, `${prefix}${key}.`, depth + 1);
        continue;
      }
      const column = sparse.get(prefix + key) ?? { rows: [], values: [] };
      sparse.set(prefix + key, column);
      column.rows.push(row);
      column.values.push(value);
    }
  };
  for (const [row, record] of records.entries()) collect(record, row, "", 0);
  checkLimit(sparse.size, "columns", "columns", path);
  const frame: Frame = { rowCount: records.length, columns: new Map(), index };
  for (const [name, { rows, values }] of sparse) {
    const load = async () => {
      const all = new Array<unknown>(records.length).fill(null);
      for (const [i, row] of rows.entries()) all[row] = revive(values[i]);
      return columnOfValues(unquoted(all) ?? all);
    };
    addColumn(frame, name, { load });
  }
  return frame;
}
