import type { Finding, Verdict } from "./report";
import { describeAttributes, KIND_NAMES } from "./rules/attributes";
import { parseVersion } from "./rules/version";

export interface AttributeOptions {
  /** "0.1" to "0.6", or a draft such as "0.9.dev1". By default, the version that the attributes state or are shaped like. */
  version?: string | undefined;
  /** What the attributes must describe. By default, whatever they hold. */
  kind?: "image" | "label" | "plate" | "well" | "scene" | "bf2raw" | "series" | undefined;
  /** SHOULD rules count as errors. */
  strict?: boolean | undefined;
}

/** Checks one group's attributes: the content of `.zattrs`, or `attributes` in `zarr.json`. Reads nothing. */
export async function validateAttributes(attributes: unknown, options: AttributeOptions = {}): Promise<Verdict> {
  const { kind, strict } = options;
  const version = parseVersion(options.version);
  if (options.version !== undefined && !version) {
    throw new RangeError(
      `There are no rules for version ${JSON.stringify(options.version)}. Give "0.1" to "0.6", or "0.9.dev1".`,
    );
  }
  if (kind !== undefined && !KIND_NAMES.includes(kind)) {
    throw new RangeError(`There is no kind ${JSON.stringify(kind)}. Give one of ${KIND_NAMES.join(", ")}.`);
  }
  const problems = describeAttributes(attributes, { version, kind }).faults.map(
    ({ level, code, location, message }): Finding => ({
      severity: level === "must" || (strict && level === "should") ? "error" : "warning",
      code,
      path: "",
      ...(location && { location }),
      message,
    }),
  );
  problems.sort((a, b) => a.severity.localeCompare(b.severity));
  return { valid: problems.every(({ severity }) => severity !== "error"), problems };
}
