import { nodeStoreOf } from "../data/stores/node-source";
import type { Source } from "../data/stores/source";
import { type ValidateOptions, type ValidationReport, validateWithViewer } from "./validation";

export { validateAttributes } from "./validation";

export async function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return validateWithViewer(nodeStoreOf(source, options), options);
}
