import type { IdIndex } from "../model/table-join";

/** One word for each object, found by a hash table or by counting ids from the first. Arrays go to the GPU once, by identity. */
export interface ById {
  index: IdIndex | { first: number };
  values: Uint32Array;
}

/** Numbers are the bits of float32 values, categories are codes, and stored colours and palettes are RGBA. */
export type LabelColors = ById &
  (
    | { kind: "stored" }
    | { kind: "numbers"; palette: Uint32Array; range: [number, number] }
    | { kind: "categories"; palette: Uint32Array }
  );

/** `passes` holds 1 or 0: first for objects without a value, then for each code. */
export type LabelTest = ById &
  ({ kind: "numbers"; range: [number, number] } | { kind: "categories"; passes: Uint32Array });

/** How one label image is drawn. */
export interface LabelStyle {
  opacity: number;
  outline: boolean;
  colors: LabelColors | undefined;
  filter: LabelTest | undefined;
  selected: IdIndex | undefined;
  onlySelected: boolean;
}
