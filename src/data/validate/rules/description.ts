import type { Fault } from "./place";

/** The digit after "0." */
export type Version = 1 | 2 | 3 | 4 | 5 | 6 | 9;

/** A path that a document names, relative to its node. */
export interface Reference {
  path: string;
  location: string;
}

export interface AxisRule {
  name: string | undefined;
  type: string | undefined;
}

export interface Pyramid {
  location: string;
  /** Undefined where they are too faulty to hold arrays to. */
  axes: AxisRule[] | undefined;
  levels: (Reference & { scale: number[] | undefined })[];
}

/** What checking one document found: its faults, and what has to be checked in other nodes. */
export class Description {
  readonly faults: Fault[] = [];
  readonly kinds = new Set<string>();
  readonly pyramids: Pyramid[] = [];
  /** The number of axes of each coordinate system. */
  readonly systems = new Map<string, number | undefined>();
  readonly wells: Reference[] = [];
  readonly fields: (Reference & { acquisition: number | undefined })[] = [];
  readonly labels: Reference[] = [];
  readonly series: Reference[] = [];
  /** The images of a draft collection. */
  readonly parts: Reference[] = [];
  /** Coordinate systems of other nodes. */
  readonly members: (Reference & { system: string })[] = [];
  /** Arrays that hold a transformation's numbers. Undefined sizes may be anything. */
  readonly parameters: (Reference & { shape: (number | undefined)[] })[] = [];
  /** Images that hold displacements or coordinates. */
  readonly vectorFields: (Reference & { rank: number | undefined })[] = [];
  source: Reference | undefined;
  acquisitions: number[] | undefined;
  fieldCount: number | undefined;

  constructor(
    readonly version: Version,
    /** The number of axes of a system in another node, once that has been read. */
    readonly rankElsewhere: (path: string, system: string) => number | undefined = () => undefined,
  ) {}
}
