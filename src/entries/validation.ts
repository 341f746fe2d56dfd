import { type Source, storeOf } from "../data/stores/source";
import type { ValidationReport, Verdict } from "../data/validate/report";
import type { AttributeOptions } from "../data/validate/validate-attributes";
import type { ValidateOptions } from "../data/validate/validate-store";

export type { AttributeOptions, ValidateOptions, ValidationReport };

/** Checks an OME-Zarr store. Rejects if there is no store to check. In Node, `source` may also be a path. */
export async function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return (await import("../data/validate/validate-store")).validateStore(storeOf(source, options), options);
}

/** Checks one group's attributes: the content of `.zattrs`, or `attributes` in `zarr.json`. */
export async function validateAttributes(attributes: unknown, options: AttributeOptions = {}): Promise<Verdict> {
  return (await import("../data/validate/validate-attributes")).validateAttributes(attributes, options);
}
