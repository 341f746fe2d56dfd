import type { IdIndex } from "../../model/table-join";

/** One word for each object, found by a hash table or by counting ids from the first. Arrays go to the GPU once, by identity. */
export interface ById {
  index: IdIndex | { first: number };
  values: Uint32Array;
}

/** RGBA words. An object without one is in a colour of its own if they are the file's, and else grey. */
export type LabelColors = ById & { kind: "stored" | "column" };

/** RGBA of an object that has no value. */
export const NO_VALUE_COLOR = 0x99808080;

/** Numbers are float32 bits. `passes` holds 1 or 0: first for objects without a value, then for each code. */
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
