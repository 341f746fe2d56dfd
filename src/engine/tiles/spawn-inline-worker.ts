/** The library's worker: inline, which is the one form that survives any bundler and any origin. */
export async function spawnWorker(): Promise<Worker> {
  const { default: InlineWorker } = await import("./decode.worker?worker&inline");
  return new InlineWorker();
}
