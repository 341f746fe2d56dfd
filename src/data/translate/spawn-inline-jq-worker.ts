/** The library's worker: inline, like the decoding one. */
export async function spawnJqWorker(): Promise<Worker> {
  const { default: InlineWorker } = await import("./jq.worker?worker&inline");
  return new InlineWorker();
}
