/** The library's worker: inline, which is the one form that survives any bundler and any origin. */
export async function spawnTableWorker(): Promise<Worker> {
  const { default: InlineWorker } = await import("./table.worker?worker&inline");
  return new InlineWorker();
}
