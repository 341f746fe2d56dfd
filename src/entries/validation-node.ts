import { nodeStoreOf } from "../stores/node-source";
import type { Source } from "../stores/source";
import type { ValidateOptions, ValidationReport } from "./validation";

export { validateAttributes } from "./validation";

export async function validate(source: Source, options: ValidateOptions = {}): Promise<ValidationReport> {
  return (await import("../validate/validate-store")).validateStore(nodeStoreOf(source, options), options);
}
