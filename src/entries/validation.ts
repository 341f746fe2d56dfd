import { type Source, storeOf } from "../data/stores/source";
import type { Store } from "../data/stores/store";
import type { ValidationReport, Verdict } from "../data/validate/report";
import type { AttributeOptions } from "../data/validate/validate-attributes";
import type { ValidateOptions } from "../data/validate/validate-store";

export type { AttributeOptions, ValidateOptions, ValidationReport };

/** Checks an OME-Zarr store. Rejects if there is no store to check. In Node, `source` may also be a path. */
export async function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return validateWithViewer(storeOf(source, options), options);
}

export async function validateWithViewer(store: Store, options: ValidateOptions): Promise<ValidationReport> {
  const [{ validateStore }, { reviewPixels }] = await Promise.all([
    import("../data/validate/validate-store"),
    import("../engine/opening/off-screen"),
  ]);
  return validateStore(store, options, { reviewPixels });
}

/** Checks one group's attributes: the content of `.zattrs`, or `attributes` in `zarr.json`. */
export async function validateAttributes(attributes: unknown, options: AttributeOptions = {}): Promise<Verdict> {
  return (await import("../data/validate/validate-attributes")).validateAttributes(attributes, options);
}
