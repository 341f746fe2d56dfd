import type { Plugin } from "vite";

/**
 * WebKit runs a worker's entry a second time when a later chunk imports it, which makes a second copy of its state and
 * replaces its message handler. So an entry may export nothing: what it shares goes into a chunk of its own.
 */
export function unsharedWorkerEntry(): Plugin {
  return {
    name: "unshared-worker-entry",
    options: (options) => ({ ...options, preserveEntrySignatures: "strict" }),
    // One chunk for all that a worker starts with, rather than a request for each shared module.
    outputOptions: (options) =>
      options.codeSplitting === false
        ? options
        : { ...options, codeSplitting: { groups: [{ name: "worker-start", tags: ["$initial"] }] } },
    generateBundle(_, bundle) {
      for (const chunk of Object.values(bundle)) {
        if (chunk.type === "chunk" && chunk.isEntry && chunk.exports.length > 0)
          this.error(`Other chunks import the worker's entry ${chunk.fileName}, which WebKit would run again.`);
      }
    },
  };
}
