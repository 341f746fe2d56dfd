import { useEffect, useState } from "react";
import { messageOf } from "../../base/problem";

type Load<T> = (signal: AbortSignal) => Promise<T>;

/** Like `useLoaded`, but it keeps the reason for a failure, and says when the outcome is that of an earlier `load`. */
export function useAttempt<T>(load: Load<T> | undefined): { value?: T; failure?: string; pending: boolean } {
  const [outcome, setOutcome] = useState<{ of?: Load<T>; value?: T; failure?: string }>({});
  useEffect(() => {
    const controller = new AbortController();
    load?.(controller.signal)
      .then(
        (value) => ({ value }),
        (error) => ({ failure: messageOf(error) }),
      )
      .then((result) => controller.signal.aborted || setOutcome({ of: load, ...result }));
    return () => controller.abort();
  }, [load]);
  return { ...outcome, pending: outcome.of !== load };
}
