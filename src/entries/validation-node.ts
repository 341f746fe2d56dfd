import { nodeStoreOf } from "../data/stores/node-source";
import type { Source } from "../data/stores/source";
import type { ValidateOptions, ValidationReport } from "./validation";

export { validateAttributes } from "./validation";

export async function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return (await import("../data/validate/validate-store")).validateStore(nodeStoreOf(source, options), options);
}
