import { divisionFor, PAGE_SIDE } from "../tiles/atlas-cost";

export interface Place {
  x: number;
  y: number;
  page: number;
}

interface Page {
  kind: string;
  columns: number;
  capacity: number;
  slot: [width: number, height: number];
  /** Slots from here on have never been used. */
  fresh: number;
  freed: number[];
}

/** Hands out rectangles of atlas pages. A page holds slots of one size, so freeing never fragments it. */
export class SlotAllocator {
  readonly #pages: (Page | undefined)[] = [];
  /** The pages with a free slot, by kind. */
  readonly #open = new Map<string, Set<number>>();
  #used = 0;

  get empty(): boolean {
    return this.#used === 0;
  }

  get pagesInUse(): number {
    return this.#pages.filter(Boolean).length;
  }

  /** Undefined if it would take more than `pageCount` pages. */
  allocate(width: number, height: number, pageCount: number): Place | undefined {
    const [columns, rows] = [divisionFor(width), divisionFor(height)];
    const kind = `${columns}x${rows}`;
    const open = this.#open.get(kind) ?? new Set<number>();
    this.#open.set(kind, open);
    let index = open.values().next().value;
    if (index === undefined) {
      index = this.#pages.includes(undefined) ? this.#pages.indexOf(undefined) : this.#pages.length;
      if (index >= pageCount) return undefined;
      const slot: Page["slot"] = [Math.floor(PAGE_SIDE / columns), Math.floor(PAGE_SIDE / rows)];
      this.#pages[index] = { kind, columns, capacity: columns * rows, slot, fresh: 0, freed: [] };
      open.add(index);
    }
    const page = this.#pages[index]!;
    const number = page.freed.pop() ?? page.fresh++;
    if (page.fresh === page.capacity && page.freed.length === 0) open.delete(index);
    this.#used++;
    return {
      x: (number % page.columns) * page.slot[0],
      y: Math.floor(number / page.columns) * page.slot[1],
      page: index,
    };
  }

  release({ x, y, page: index }: Place): void {
    const page = this.#pages[index]!;
    const open = this.#open.get(page.kind)!;
    this.#used--;
    if (page.freed.push((y / page.slot[1]) * page.columns + x / page.slot[0]) < page.fresh) open.add(index);
    else {
      open.delete(index);
      this.#pages[index] = undefined;
    }
  }
}
