// A browser tells a script that a request or an import has failed, and only an event says that a policy was the cause.
import { delay } from "./concurrency";
import { ProblemError } from "./problem";

export interface Violation {
  effectiveDirective: string;
  blockedURI: string;
  disposition: string;
}

/** The event may follow the failure, as a task of its own. */
const EVENT_DELAY_MS = 50;

/** `needs` is what the policy would have to say. */
export function blockedByPolicy(what: string, needs: string): ProblemError {
  const message = `The site's Content-Security-Policy blocks ${what}. Ask whoever runs the site to allow ${needs}.`;
  return new ProblemError("policy_blocked", "", message);
}

export function blockedScript({ effectiveDirective, blockedURI }: Violation): ProblemError | undefined {
  // Browsers differ in which of these rules a worker's imports fall under.
  if (!/^(script|worker|child)-src/.test(effectiveDirective) || !/^https?:/.test(blockedURI)) return undefined;
  return blockedByPolicy(`the viewer's script ${blockedURI}`, "all of the viewer's files in script-src and worker-src");
}

/** Runs `task`. If it fails, and `explain` knows a violation that happened meanwhile, that is the failure. */
export async function blamingPolicy<T>(
  task: () => Promise<T>,
  explain: (violation: Violation) => ProblemError | undefined,
): Promise<T> {
  if (typeof addEventListener === "undefined") return task();
  let blocked: ProblemError | undefined;
  const hear = (violation: Violation) => {
    if (violation.disposition === "enforce") blocked ??= explain(violation);
  };
  addEventListener("securitypolicyviolation", hear);
  try {
    return await task();
  } catch (error) {
    if (!blocked) await delay(EVENT_DELAY_MS);
    throw blocked ?? error;
  } finally {
    removeEventListener("securitypolicyviolation", hear);
  }
}
