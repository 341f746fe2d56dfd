/** One request's worth of loading for the current view. It records its own outcome, and never rejects. */
export interface Job {
  /** Jobs with one key do the same work. */
  key: string;
  /** Memory the job holds while it runs. */
  bytes?: number;
  /** Requests it keeps in flight, if more than one. */
  requests?: number;
  /** From 0 to 1, for jobs that take many requests. */
  progress?: number;
  run(signal: AbortSignal): Promise<void>;
}

/** Runs a task in the queue, ahead of the view's jobs. */
export type Schedule = <T>(task: (signal: AbortSignal) => Promise<T>) => Promise<T>;
