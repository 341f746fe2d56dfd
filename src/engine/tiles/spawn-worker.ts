/** The site's worker: its own files, with each codec fetched on first use. The library build swaps this module. */
export async function spawnWorker(): Promise<Worker> {
  return new Worker(new URL("./decode.worker.ts", import.meta.url), { type: "module" });
}
