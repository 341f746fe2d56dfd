/** The site's worker, with Parquet and CSV fetched on first use. The library build swaps this module. */
export async function spawnTableWorker(): Promise<Worker> {
  return new Worker(new URL("./table.worker.ts", import.meta.url), { type: "module" });
}
