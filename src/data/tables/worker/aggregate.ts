import type { Cell, Column, WellStatistics } from "../../../model/table";
import { cellOf, lengthOf, meanOf, quantile } from "../../../model/table-column";
import type { Grouping } from "../places";

/** Pools the values of one well, so that its median is that of all objects and not of its images' medians. */
export class WellPool {
  readonly #numbers: number[] = [];
  #count = 0;
  #value: Cell = null;

  add(cell: Cell): void {
    if (cell === null) return;
    this.#value = this.#count++ === 0 || cell === this.#value ? cell : null;
    if (typeof cell === "number" && Number.isFinite(cell)) this.#numbers.push(cell);
  }

  addAll(column: Column): void {
    for (let row = 0, end = lengthOf(column); row < end; row++) this.add(cellOf(column, row));
  }

  statistics(well: string): WellStatistics {
    const sorted = Float64Array.from(this.#numbers).sort();
    return { well, count: this.#count, mean: meanOf(sorted), median: quantile(sorted, 0.5), value: this.#value };
  }
}

export function aggregateByWell(column: Column, { paths, codes }: Grouping): WellStatistics[] {
  const pools = paths.map(() => new WellPool());
  for (let row = 0; row < codes.length; row++) pools[codes[row]!]?.add(cellOf(column, row));
  return pools.map((pool, i) => pool.statistics(paths[i]!));
}
