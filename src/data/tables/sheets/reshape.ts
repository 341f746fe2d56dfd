// Brings lists of other shapes to one: a row for each place, under one header.
import { checkLimit } from "../../../model/table";
import type { Line } from "../delimited";
import { filled } from "./header";
import { headerScore, keyName, looksLikeWell, namedAs, roleOfName } from "./key-names";
import type { IsPlate } from "./titles";

export interface Table {
  names: string[];
  lines: Line[];
}

/** Lists that stand side by side, each with its own wells, as one under another. */
export function stackBlocks({ names, lines }: Table): Table[] {
  const first = names.findIndex((name) => roleOfName(name) === "well");
  const wells = [...names.keys()].filter((i) => first >= 0 && names[i] === names[first]);
  const agree = ({ cells }: Line) => wells.every((i) => (cells[i] ?? "") === (cells[first] ?? ""));
  if (wells.length < 2 || lines.every(agree)) return [{ names, lines }];
  const lead = first - names.findIndex(Boolean);
  return wells.map((at, i) => {
    const cut = (cells: string[]) => cells.slice(at - lead, i + 1 < wells.length ? wells[i + 1]! - lead : undefined);
    const own = lines.map((line) => ({ ...line, cells: cut(line.cells) }));
    return { names: cut(names), lines: own.filter(filled) };
  });
}

/** A plate reader's kinetics have a column for each well. */
export function meltWells(table: Table): Table {
  const { names, lines } = table;
  const wells = [...names.keys()].filter((i) => looksLikeWell(names[i]!));
  const others = [...names.keys()].filter((i) => names[i] && !wells.includes(i));
  const hasWellColumn = others.some((i) => lines.slice(0, 5).some(({ cells }) => looksLikeWell(cells[i] ?? "")));
  if (wells.length < 4 || others.length > 3 || headerScore(names) >= 5 || hasWellColumn) return table;
  return {
    names: [...others.map((i) => names[i]!), "well", "value"],
    lines: lines.flatMap((line) => {
      const shared = others.map((i) => line.cells[i] ?? "");
      return wells.flatMap((i) => (line.cells[i] ? { ...line, cells: [...shared, names[i]!, line.cells[i]] } : []));
    }),
  };
}

/** A screen's results may have a column for each plate. Headings of the same pattern are plates that it lacks. */
export function meltPlates(table: Table, isPlate: IsPlate | undefined): Table {
  const { names, lines } = table;
  if (!isPlate || namedAs(names, "plate").length > 0 || lines.some(({ plate }) => plate !== undefined)) return table;
  const values = [...names.keys()].filter((i) => names[i] && !roleOfName(names[i]));
  const known = values.filter((i) => !/^\d{1,4}$/.test(names[i]!) && isPlate(names[i]!));
  const pattern = (i: number) => names[i]!.toLowerCase().replace(/\d+/g, "0");
  const patterns = new Set(known.map(pattern));
  const plates = values.filter((i) => patterns.has(pattern(i)));
  const hasWells = headerScore(names) >= 5 || looksLikeWell(lines[0]?.cells[0] ?? "");
  if (!hasWells || known.length === 0 || (known.length === 1 && plates.length < values.length)) return table;
  const others = [...names.keys()].filter((i) => !plates.includes(i));
  return {
    names: [...others.map((i) => names[i]!), "value"],
    lines: lines.flatMap(({ number, cells }) => {
      const shared = others.map((i) => cells[i] ?? "");
      return plates.map((i) => ({ number, cells: [...shared, cells[i] ?? ""], plate: names[i] }));
    }),
  };
}

/** Names every column that holds anything, and no two alike. */
export function nameColumns({ names, lines }: Table): Table {
  const used = [...names.keys()].filter((i) => names[i] || lines.some(({ cells }) => cells[i]));
  const counts = new Map<string, number>();
  const taken = new Set<string>();
  const distinct = used.map((i) => {
    const name = names[i] || `column ${i + 1}`;
    let free = name;
    while (taken.has(free)) free = `${name} (${counts.set(name, (counts.get(name) ?? 1) + 1).get(name)})`;
    taken.add(free);
    return free;
  });
  if (used.every((i, at) => i === at)) return { names: distinct, lines };
  return { names: distinct, lines: lines.map((line) => ({ ...line, cells: used.map((i) => line.cells[i] ?? "") })) };
}

/** Tables under different headers as one, by the names of their columns. */
export function unite(tables: Table[], name: string): Table {
  if (tables.length === 1) return tables[0]!;
  const identity = (column: string) => (roleOfName(column) ? keyName(column) : column);
  const columns = new Map<string, string>();
  for (const column of tables.flatMap(({ names }) => names))
    if (!columns.has(identity(column))) columns.set(identity(column), column);
  const count = tables.reduce((sum, { lines }) => sum + lines.length, 0);
  checkLimit(count * columns.size, "parsedCells", "cells", name);
  const lines = tables.flatMap((table) => {
    const own = table.names.map(identity);
    const from = [...columns.keys()].map((column) => own.indexOf(column));
    return table.lines.map((line) => ({ ...line, cells: from.map((i) => line.cells[i] ?? "") }));
  });
  return { names: [...columns.values()], lines };
}
