import { listOf } from "../../base/json";
import { escapes, joinPath } from "../../base/path";
import { isCancellation, type Report, toProblem, warning } from "../../base/problem";
import { checkLimit } from "../../model/table";
import { textAt } from "../../model/table-column";
import { openDataframe } from "./dataframe";
import { addColumn, type Frame, invalidTable } from "./frame";
import { type Matrix, openMatrix } from "./matrix";
import { ignoreFailure, type Nodes } from "./nodes";

/** Tried where no consolidated metadata lists `obsm`. */
const USUAL_MEMBERS = ["obsm/spatial", "obsm/X_umap"];
const FRACTAL_ROI_COLUMNS = ["x", "y", "z", "len_x", "len_y", "len_z"].map((name) => `${name}_micrometer`);

async function readVariables(nodes: Nodes, path: string): Promise<string[] | undefined> {
  const attributes = await nodes.attributes(path);
  if (!attributes) return undefined;
  const { columns, index, rowCount } = await openDataframe(nodes, path, attributes);
  checkLimit(rowCount, "columns", "columns", path);
  const names = await columns.get(index!)!.load();
  return Array.from({ length: rowCount }, (_, row) => textAt(names, row));
}

async function findMembers(nodes: Nodes, path: string): Promise<string[]> {
  const list = async (group: string) =>
    (await nodes.members(joinPath(path, group), [path, ""])).map((name) => `${group}/${name}`);
  const [obs, layers, obsm] = await Promise.all([list("obs"), list("layers"), list("obsm")]);
  if (obs.length > 0) return [...layers, ...obsm];
  // The proposal for OME-Zarr has each group list its members, under its own name or as "keys".
  const listedIn = async (group: string) => {
    const attributes = await nodes.hierarchy.attributes(joinPath(path, group), { optional: true }).catch(ignoreFailure);
    return listOf(attributes?.[group] ?? attributes?.keys).map((name) => `${group}/${name}`);
  };
  const probe = (name: string) => nodes.hierarchy.array(joinPath(path, name), { optional: true }).catch(ignoreFailure);
  const [listed, found] = await Promise.all([
    Promise.all(["layers", "obsm"].map(listedIn)),
    Promise.all(USUAL_MEMBERS.map(probe)),
  ]);
  return [...new Set([...listed.flat(), ...USUAL_MEMBERS.filter((_, i) => found[i])])];
}

/**
 * AnnData as one flat table: `obs`, then `X` under the names in `var`, then "layers/NAME/VARIABLE" and
 * "obsm/NAME/0". `members` replaces the search for layers and `obsm` entries.
 */
export async function openAnnData(nodes: Nodes, path: string, report: Report, members?: string[]): Promise<Frame> {
  const at = (name: string) => joinPath(path, name);
  const alone = (name: string) => (error: unknown) => {
    if (isCancellation(error)) throw error;
    report(toProblem(error, at(name)));
    return undefined;
  };
  const readObs = async () => {
    const attributes = await nodes.attributes(at("obs"));
    if (!attributes) throw invalidTable(path, "has no obs dataframe, so it is not AnnData 0.7 or later");
    return openDataframe(nodes, at("obs"), attributes);
  };
  let [frame, variables, x, others] = await Promise.all([
    readObs(),
    readVariables(nodes, at("var")).catch(alone("var")),
    openMatrix(nodes, at("X")).catch(alone("X")),
    members ?? findMembers(nodes, path),
  ]);

  if (x && x.columns > 0 && variables?.length !== x.columns) {
    const fractal = !variables && frame.index === "FieldIndex" && x.columns >= 6 && /ROI_table$/.test(path);
    variables = fractal ? FRACTAL_ROI_COLUMNS : undefined;
    const outcome = fractal ? "they are taken to be in the order of Fractal's ROI tables" : "they are numbered";
    report(warning("table_var_missing", at("var"), `"${at("var")}" does not name the columns of X, so ${outcome}.`));
  }
  const add = (name: string, matrix: Matrix, nameOf: (index: number) => string) => {
    if (matrix.rows !== frame.rowCount) throw invalidTable(at(name), `has ${matrix.rows} rows, not ${frame.rowCount}`);
    checkLimit(frame.columns.size + matrix.columns, "columns", "columns", path);
    for (let i = 0; i < matrix.columns; i++) addColumn(frame, nameOf(i), matrix.column(i));
  };
  if (x?.columns) add("X", x, (i) => variables?.[i] || `X/${i}`);

  const addMember = async (name: string) => {
    if (escapes(name)) throw invalidTable(path, `has no member "${name}"`);
    const matrix = await openMatrix(nodes, at(name));
    if (matrix) return add(name, matrix, (i) => `${name}/${(name.startsWith("layers/") && variables?.[i]) || i}`);
    const attributes = await nodes.attributes(at(name));
    if (attributes?.["encoding-type"] !== "dataframe") throw invalidTable(at(name), "is not a matrix or a dataframe");
    const inner = await openDataframe(nodes, at(name), attributes);
    for (const [key, reader] of inner.columns) if (key !== inner.index) addColumn(frame, `${name}/${key}`, reader);
  };
  for (const name of others) await addMember(name).catch(alone(name));
  return frame;
}
