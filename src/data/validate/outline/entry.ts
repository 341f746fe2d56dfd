import type { ArraySummary, Fact, ImageSummary } from "./facts";

/** A node as its parent lists it, which is known without reading it. */
export interface Entry {
  path: string;
  kind:
    | "screen"
    /** An entry of a screen, until it is read. */
    | "source"
    | "plate"
    | "well"
    | "image"
    | "label"
    | "labels"
    | "collection"
    | "scene"
    | "tables"
    | "table"
    | "array"
    | "group";
}

export interface RawFile {
  name: string;
  /** Undefined if it cannot be parsed; `text` is then what it holds. */
  json: Record<string, unknown> | undefined;
  text: string | undefined;
}

export interface NodeDetails extends Entry {
  facts: Fact[];
  children: Entry[];
  files: RawFile[];
  image?: ImageSummary;
  /** Headings, then a row for each level. */
  levelTable?: string[][];
  array?: ArraySummary;
  /** From the OME-XML. */
  acquisition?: Fact[];
  /** Why some of it could not be read. */
  failure?: string;
}

/** A hierarchy, read one node at a time. */
export interface Outline {
  root: Entry;
  /** Rejects only on cancellation. */
  describe(entry: Entry): Promise<NodeDetails>;
}
