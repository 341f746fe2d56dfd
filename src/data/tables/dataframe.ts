import { type JsonObject, listOf, textOf } from "../../base/json";
import { escapes, joinPath } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { type Column, checkLimit } from "../../model/table";
import { booleanColumn, numberColumn, stringColumn } from "../../model/table-column";
import { addColumn, type Frame, invalidTable } from "./frame";
import type { Nodes } from "./nodes";
import { TableArray } from "./table-array";

/** More names than this would stall the main thread, so such a column is handed over as text. */
const MOST_CATEGORIES = 50_000;

function child(path: string, name: string): string {
  if (escapes(name)) throw invalidTable(path, `names a column outside itself, "${name}"`);
  return joinPath(path, name);
}

async function plain(array: TableArray, missing?: Uint8Array): Promise<Column> {
  if (array.holdsText) return stringColumn((await array.strings()).map((text, row) => (missing?.[row] ? "" : text)));
  return (array.info.encoding.type === "bool" ? booleanColumn : numberColumn)(await array.numbers(), missing);
}

async function categorical(nodes: Nodes, array: TableArray, namesPath: string): Promise<Column> {
  const readNames = async () => {
    // Newer writers may store the names as a nullable array.
    const nested = (await nodes.array(namesPath)) ? "" : "values";
    const names = await TableArray.open(nodes, joinPath(namesPath, nested));
    const texts = await names.strings();
    return names.info.encoding.type === "bool" ? texts.map((text) => String(text !== "0")) : texts;
  };
  const [stored, categories] = await Promise.all([array.numbers(), readNames()]);
  const codes = new Int32Array(stored.length).map((_, row) => Math.max(-1, Number(stored[row])));
  if (codes.some((code) => code >= categories.length)) throw invalidTable(array.path, "has a code with no category");
  if (categories.length <= MOST_CATEGORIES) return { kind: "categorical", codes, categories };
  return stringColumn(Array.from(codes, (code) => categories[code] ?? ""));
}

/** One column of a dataframe, opened as far as its length. */
async function openSeries(nodes: Nodes, parent: string, name: string, old: boolean) {
  const path = child(parent, name);
  const document = await nodes.array(path);
  if (document) {
    const array = new TableArray(nodes, path, document);
    const names = old ? textOf((await nodes.attributes(path))?.categories) : undefined;
    return {
      length: array.length,
      load: () => (names ? categorical(nodes, array, child(parent, names)) : plain(array)),
    };
  }
  const attributes = await nodes.attributes(path);
  if (!attributes) throw invalidTable(path, "is missing");
  const encoding = String(attributes["encoding-type"]);
  if (encoding === "categorical") {
    const codes = await TableArray.open(nodes, `${path}/codes`);
    return { length: codes.length, load: () => categorical(nodes, codes, `${path}/categories`) };
  }
  if (!encoding.startsWith("nullable-")) {
    throw new ProblemError("table_unsupported", path, `Column "${path}" has the unsupported encoding "${encoding}".`);
  }
  const values = await TableArray.open(nodes, `${path}/values`);
  const load = async () => {
    const mask = await (await TableArray.open(nodes, `${path}/mask`)).numbers(0, values.length);
    return plain(
      values,
      new Uint8Array(mask.length).map((_, row) => (mask[row] ? 1 : 0)),
    );
  };
  return { length: values.length, load };
}

/** An AnnData dataframe, its index first. */
export async function openDataframe(nodes: Nodes, path: string, attributes: JsonObject): Promise<Frame> {
  const old = attributes["encoding-version"] !== "0.2.0";
  const index = textOf(attributes._index) ?? "_index";
  const names = listOf(attributes["column-order"]).map(String);
  checkLimit(names.length, "columns", "columns", path);
  const series = await openSeries(nodes, path, index, old);
  checkLimit(series.length, "rows", "rows", path);
  const frame: Frame = { rowCount: series.length, columns: new Map([[index, { load: series.load }]]), index };
  for (const name of names.filter((name) => name !== index)) {
    addColumn(frame, name, { load: async () => (await openSeries(nodes, path, name, old)).load() });
  }
  return frame;
}
