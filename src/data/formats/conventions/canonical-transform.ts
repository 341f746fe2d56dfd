import { type JsonObject, listOf, objectOf } from "../../../base/json";
import { type Affine, affine, compose, identity, scaleThenShift } from "../../../model/mapping";
import { invalidMetadata } from "./container";

/** From N5's flat rows, which are x first and may cover fewer or more axes than `rank`, to a mapping that is x last. */
export function affineFromRows(flat: number[] | undefined, rank: number): Affine | undefined {
  if (!flat) return undefined;
  // n rows of n + 1, or a square matrix with its last row.
  const size = Math.ceil(Math.sqrt(flat.length)) - 1;
  if (size < 1 || (flat.length !== size * (size + 1) && flat.length !== (size + 1) ** 2)) {
    throw invalidMetadata("", `${flat.length} numbers do not make an affine transform`);
  }
  const axes = Array.from({ length: rank }, (_, axis) => rank - 1 - axis);
  const at = (row: number, column: number) => flat[row * (size + 1) + column]!;
  return affine(
    axes.map((row) => [
      ...axes.map((column) => (row < size && column < size ? at(row, column) : Number(row === column))),
      row < size ? at(row, size) : 0,
    ]),
  );
}

export function parseCanonicalTransform(transform: JsonObject, rank: number): Affine {
  const along = (list: unknown, missing: number) =>
    Array.from({ length: rank }, (_, axis) => Number(listOf(list)[rank - 1 - axis] ?? missing));
  switch (transform.type) {
    case "identity":
      return identity(rank);
    case "affine":
      return affineFromRows(listOf(transform.affine).flat().map(Number), rank)!;
    case "scale":
    case "translation":
    case "scale_offset":
      return scaleThenShift(along(transform.scale, 1), along(transform.translation ?? transform.offset, 0));
    case "sequence": {
      const steps = listOf(transform.transformations ?? transform.transforms);
      return compose(identity(rank), ...steps.map((step) => parseCanonicalTransform(objectOf(step), rank))) as Affine;
    }
    default:
      throw invalidMetadata("", `the transform type ${JSON.stringify(transform.type)} is not supported`);
  }
}
