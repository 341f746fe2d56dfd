/** Aborts with the first of `signals` to do so. Safari before 17.4 has no function for that. */
export function anySignal(...signals: (AbortSignal | undefined)[]): AbortSignal {
  const given = signals.filter((signal) => signal !== undefined);
  // The platform's own holds its result weakly, so that a long-lived signal gathers no listeners.
  const builtIn: Partial<typeof AbortSignal> = AbortSignal;
  if (builtIn.any) return builtIn.any(given);

  const controller = new AbortController();
  for (const signal of given) {
    if (signal.aborted) controller.abort(signal.reason);
    else signal.addEventListener("abort", () => controller.abort(signal.reason), { signal: controller.signal });
  }
  return controller.signal;
}
