import { Emitter } from "../../base/emitter";
import type { Problem, Report } from "../../base/problem";
import { mayPass } from "../../data/stores/absence";

/** A dead server fails every chunk of a plate. The first of a kind are kept, and the rest only counted. */
const MOST_OF_A_KIND = 200;

/** Whether trying again may end a problem. */
export function canRetry(problem: Problem): boolean {
  return problem.severity === "error" || mayPass(problem);
}

export interface ProblemGroup {
  problems: Problem[];
  count: number;
}

/** What the user is being told now. */
export class ProblemLog {
  readonly added = new Emitter<Problem>();
  readonly changed = new Emitter();
  readonly #kinds = new Map<string, { byPath: Map<string, Problem>; more: number }>();

  readonly report = (problem: Problem): void => {
    const kind = this.#kinds.get(problem.code) ?? { byPath: new Map<string, Problem>(), more: 0 };
    const known = kind.byPath.get(problem.path);
    if (known?.message === problem.message) return;
    this.#kinds.set(problem.code, kind);
    if (known || kind.byPath.size < MOST_OF_A_KIND) {
      kind.byPath.set(problem.path, problem);
      this.added.emit({ ...problem });
    } else kind.more++;
    this.changed.emit();
  };

  /** Reports on behalf of something that may close, and take its problems with it. */
  reporterFor(lifetime: AbortSignal): Report {
    const own = new WeakSet<Problem>();
    lifetime.addEventListener("abort", () => {
      for (const [code, { byPath }] of this.#kinds)
        this.set(
          code,
          [...byPath.values()].filter((problem) => !own.has(problem)),
        );
    });
    return (problem) => {
      own.add(problem);
      if (!lifetime.aborted) this.report(problem);
    };
  }

  /** For a problem that lasts as long as some condition does. */
  set(code: string, problems: Problem[]): void {
    const kind = this.#kinds.get(code);
    for (const path of kind?.byPath.keys() ?? []) {
      if (problems.some((problem) => problem.path === path)) continue;
      kind!.byPath.delete(path);
      if (kind!.byPath.size === 0) this.#kinds.delete(code);
      this.changed.emit();
    }
    for (const problem of problems) this.report(problem);
  }

  /** Forgets whole kinds, each judged by its first problem. */
  clear(matches: (problem: Problem) => boolean): void {
    for (const [code, { byPath }] of this.#kinds) if (matches(byPath.values().next().value!)) this.#kinds.delete(code);
    this.changed.emit();
  }

  /** By code, errors first. */
  groups(): ProblemGroup[] {
    const groups = [...this.#kinds.values()].map(({ byPath, more }) => ({
      problems: [...byPath.values()],
      count: byPath.size + more,
    }));
    return groups.sort((a, b) => a.problems[0]!.severity.localeCompare(b.problems[0]!.severity));
  }

  list(): Problem[] {
    return this.groups().flatMap(({ problems }) => problems.map((problem) => ({ ...problem })));
  }
}
