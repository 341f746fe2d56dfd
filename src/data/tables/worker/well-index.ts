import { joinPath } from "../../../base/path";
import type { PlateInfo, WellEntry } from "../../../model/plate";
import { splitEntryPath } from "../../../model/screen";

/** Plates as they cross to the worker. Those that are alike share a shape. A lone plate is named "". */
export interface PlateList {
  shapes: PlateInfo[];
  plates: { name: string; shape: number }[];
}

export interface IndexedPlate {
  name: string;
  shape: PlateInfo;
  /** Its wells have the slots from `start` up to `end`, in the order of its shape. */
  start: number;
  end: number;
}

const signatures = new WeakMap<PlateInfo, string>();

function signatureOf(plate: PlateInfo): string {
  const { rows, columns, wells } = plate;
  const signature =
    signatures.get(plate) ?? JSON.stringify([rows, columns]) + wells.map((at) => `${at.path}\0${at.row} ${at.column}`);
  signatures.set(plate, signature);
  return signature;
}

export function listPlates(named: [name: string, plate: PlateInfo][]): PlateList {
  const shapes: PlateInfo[] = [];
  const known = new Map<string, number>();
  const plates = named.map(([name, plate]) => {
    const signature = signatureOf(plate);
    if (!known.has(signature)) known.set(signature, shapes.push(plate) - 1);
    return { name, shape: known.get(signature)! };
  });
  return { shapes, plates };
}

/** Gives every well of some plates a slot, so that whatever is known of wells can be a typed array. */
export class WellIndex {
  readonly plates: IndexedPlate[];
  readonly size: number;
  readonly #byName: Map<string, IndexedPlate>;
  readonly #places = new Map<PlateInfo, Map<string, number>>();

  constructor({ shapes, plates }: PlateList) {
    let end = 0;
    this.plates = plates.map(({ name, shape }) => {
      const start = end;
      end += shapes[shape]!.wells.length;
      return { name, shape: shapes[shape]!, start, end };
    });
    this.size = end;
    this.#byName = new Map(this.plates.map((plate) => [plate.name, plate]));
  }

  plate(name: string): IndexedPlate | undefined {
    return this.#byName.get(name);
  }

  /** Where each well's path in its plate comes in a shape. */
  placesIn(shape: PlateInfo): Map<string, number> {
    let places = this.#places.get(shape);
    if (!places) {
      places = new Map(shape.wells.map(({ path }, place) => [path, place]));
      this.#places.set(shape, places);
    }
    return places;
  }

  /** By a well's path in the source. -1 if there is no such well. */
  slotOf(path: string): number {
    const [name, inside] = this.#byName.has("") ? ["", path] : splitEntryPath(path);
    const plate = this.#byName.get(name);
    const place = plate && this.placesIn(plate.shape).get(inside);
    return place === undefined ? -1 : plate!.start + place;
  }

  at(slot: number): { plate: IndexedPlate; well: WellEntry; path: string } {
    let [low, high] = [0, this.plates.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.plates[middle]!.end <= slot) low = middle + 1;
      else high = middle;
    }
    const plate = this.plates[low]!;
    const well = plate.shape.wells[slot - plate.start]!;
    return { plate, well, path: joinPath(plate.name, well.path) };
  }
}
