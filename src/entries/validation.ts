import { type Source, storeOf } from "../stores/source";
import type { ValidationReport, Verdict } from "../validate/report";
import type { AttributeOptions } from "../validate/validate-attributes";
import type { ValidateOptions } from "../validate/validate-store";

export type { AttributeOptions, ValidateOptions, ValidationReport };

/** Checks an OME-Zarr store. Rejects if there is no store to check. In Node, `source` may also be a path. */
export async function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return (await import("../validate/validate-store")).validateStore(storeOf(source, options), options);
}

/** Checks one group's attributes: the content of `.zattrs`, or `attributes` in `zarr.json`. */
export async function validateAttributes(attributes: unknown, options: AttributeOptions = {}): Promise<Verdict> {
  return (await import("../validate/validate-attributes")).validateAttributes(attributes, options);
}
