const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"];

/** Turns the signals that would end the process into an abort with `message`, so that `work` can clear up. */
export async function interruptibly<T>(message: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const interruption = new AbortController();
  const interrupt = () => interruption.abort(new Error(message));
  // Not `once`: a closing terminal and npx both send a signal twice, and the second would end the clearing up.
  for (const name of ENDING_SIGNALS) process.on(name, interrupt);
  try {
    return await work(interruption.signal);
  } catch (error) {
    throw interruption.signal.aborted ? interruption.signal.reason : error;
  } finally {
    for (const name of ENDING_SIGNALS) process.off(name, interrupt);
  }
}
