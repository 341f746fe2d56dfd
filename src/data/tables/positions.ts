import { type Coordinates, checkLimit, type Roi, type RowPosition } from "../../model/table";
import { findName } from "./frame";
import type { LinkedTable } from "./linked-table";
import type { Table } from "./table";

type Axis = keyof Coordinates;
type Names = Partial<Record<Axis, string | undefined>>;

/** The columns that place a row: a start with a size, a start with an end, or a point. */
interface Layout {
  unit: RowPosition["unit"];
  start: Names;
  size?: Names;
  end?: Names;
}

function* layouts(table: Table): Generator<Layout> {
  const named = (...patterns: string[]): Names => {
    const find = (axis: string) =>
      findName(
        table.names,
        patterns.map((pattern) => pattern.replace("?", axis)),
      );
    return { x: find("x"), y: find("y"), z: find("z") };
  };
  const [t, duration] = ["t_second", "len_t_second"].map((name) => (table.has(name) ? name : undefined));
  const size = { ...named("len?micrometer"), t: duration };
  yield { unit: "micrometer", start: { ...named("?micrometer"), t }, ...(size.x && size.y && { size }) };
  // scikit-image numbers the axes, slowest first.
  const numbered = (prefix: string) => table.names.filter((name) => new RegExp(`^${prefix}-\\d$`).test(name)).sort();
  const lastAxes = (names: string[]): Names => ({ x: names.at(-1), y: names.at(-2), z: names.at(-3) });
  const box = numbered("bbox");
  yield { unit: "pixel", start: lastAxes(box.slice(0, box.length / 2)), end: lastAxes(box.slice(box.length / 2)) };
  yield { unit: "pixel", start: lastAxes(numbered("centroid")) };
  yield { unit: "pixel", start: named("centroid?", "?centroid", "locationcenter?", "center?", "?pospix") };
  const [x, y, z] = [0, 1, 2].map((i) => `obsm/spatial/${i}`).filter((name) => table.has(name));
  yield { unit: "world", start: { x, y, z } };
}

export function layoutOf(table: Table): Layout | undefined {
  for (const layout of layouts(table)) if (layout.start.x && layout.start.y) return layout;
  return undefined;
}

export const holdsRois = (layout: Layout | undefined) => layout?.size !== undefined;

async function readCoordinates(table: Table, names: Names, rows: number[]): Promise<Coordinates[]> {
  const points = rows.map((): Coordinates => ({}));
  for (const [axis, name] of Object.entries(names) as [Axis, string | undefined][]) {
    const cells = name === undefined ? [] : await table.cells(name, rows);
    for (const [i, cell] of cells.entries())
      if (typeof cell === "number" && Number.isFinite(cell)) points[i]![axis] = cell;
  }
  return points;
}

export async function readPositions(linked: LinkedTable, rows: number[]): Promise<(RowPosition | undefined)[]> {
  const { table } = linked;
  const layout = layoutOf(table);
  if (!layout) return rows.map(() => undefined);
  const extent = layout.size ?? layout.end;
  const [starts, extents, images] = await Promise.all([
    readCoordinates(table, layout.start, rows),
    extent && readCoordinates(table, extent, rows),
    linked.images?.(),
  ]);
  return starts.map((start, i) => {
    if (start.x === undefined || start.y === undefined) return undefined;
    const size = extents?.[i];
    if (size && layout.end) for (const axis of Object.keys(size) as Axis[]) size[axis]! -= start[axis] ?? 0;
    const image = images ? images.paths[images.codes[rows[i]!]!] : linked.image;
    const boxed = size?.x !== undefined && size.y !== undefined;
    return { start, unit: layout.unit, ...(boxed && { size }), ...(image !== undefined && { image }) };
  });
}

export async function readRois(linked: LinkedTable): Promise<Roi[]> {
  const { table } = linked;
  if (!holdsRois(layoutOf(table))) return [];
  checkLimit(table.rowCount, "rois", "boxes to outline", table.path);
  const rows = Array.from({ length: table.rowCount }, (_, row) => row);
  const nameColumn = linked.labels?.idColumn ?? table.index ?? findName(table.names, ["fieldindex", "name"]);
  const names = nameColumn === undefined ? [] : await table.cells(nameColumn, rows);
  return (await readPositions(linked, rows)).flatMap((position, row) =>
    position?.size ? [{ ...position, size: position.size, row, name: String(names[row] ?? row) }] : [],
  );
}
