import { LIMITS } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";

export function invalidArray(path: string, location: string, fault: string): ProblemError {
  return new ProblemError("array_metadata_invalid", path, `Array "${path}": ${fault}. Mend its metadata.`, {
    location,
  });
}

/** `value` as a list of sizes, or a refusal. */
export function sizes(value: unknown, least: number, path: string, location: string, rank?: number): number[] {
  if (!Array.isArray(value) || !value.every((size) => Number.isSafeInteger(size) && size >= least)) {
    throw invalidArray(path, location, `${location} must be a list of whole numbers of at least ${least}`);
  }
  if (value.length > LIMITS.axes)
    throw invalidArray(path, location, `more than ${LIMITS.axes} dimensions are not supported`);
  if (rank !== undefined && value.length !== rank) {
    throw invalidArray(path, location, `${location} has ${value.length} entries but the shape has ${rank}`);
  }
  return value;
}
