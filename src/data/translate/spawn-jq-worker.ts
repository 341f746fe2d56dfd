/** The site's worker. The library build swaps this module. */
export async function spawnJqWorker(): Promise<Worker> {
  return new Worker(new URL("./jq.worker.ts", import.meta.url), { type: "module" });
}
