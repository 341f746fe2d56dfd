import { anySignal } from "../../base/any-signal";
import { LoadCache } from "../../base/cache";
import { ProblemError } from "../../base/problem";
import { asAbsence, HIDDEN_STATUS } from "./absence";
import type { Answer, Question } from "./http-attempt";

/** Rejects for a web page as it does for an error's status. */
export type Ask = (url: string, question: Question) => Promise<Answer | undefined>;

type FileKind = "metadata" | "data";

/** A web page comes with 200. */
const WEB_PAGE = 200;
const REFUSALS = [HIDDEN_STATUS, WEB_PAGE, 400, 401, 403, 405];
/** One made-up name could be refused by chance. */
const MADE_UP_NAMES = 3;
/** One dropped connection proves nothing. Several at once take one round trip, where backing off would take seconds. */
const REPEATS_AT_ONCE = 5;
const REMEMBERED_FILES = 50_000;
const FIRST_BYTES = { range: "bytes=0-511", skipBodyOver: 2 ** 20 };

const kindOf = (url: string): FileKind => (/^[^?]*(\/\.z\w+|\.(json|xml))(\?|$)/.test(url) ? "metadata" : "data");

function refusalIn(error: unknown): number | undefined {
  return error instanceof ProblemError ? REFUSALS.find((status) => status === error.cause) : undefined;
}

/**
 * Tells a host's way of saying "no such file" from a lapsed sign-in or an outage, for one store. A refusal is an
 * absence only if the host has never served the file nor said 404 there, a file that it has served still reads, and after that the
 * same refusal comes for the file again and for names that cannot exist.
 */
export class RefusalJudge {
  readonly #ask: Ask;
  /** The address of a file that has been read. */
  readonly #witnesses: Partial<Record<FileKind, string>>;
  readonly #checks: Partial<Record<FileKind, { running: Promise<void>; next?: Promise<void> } | undefined>> = {};
  readonly #present = new Set<string>();
  #says404 = false;
  /** By kind of file and of refusal: whether names that cannot exist are refused so. */
  readonly #madeUpNames = new LoadCache<boolean>();

  /** The files that a `neighbour` has read show that the host is up, but its permissions may differ. */
  constructor(ask: Ask, neighbour?: RefusalJudge) {
    this.#ask = ask;
    this.#witnesses = neighbour ? { ...neighbour.#witnesses } : {};
  }

  /** As `ask`, but a refusal that is shown to mean absence rejects with an error for which `meansAbsent` holds. */
  async read(url: string, question: Question, signedIn: boolean): Promise<Answer | undefined> {
    let answer: Answer | undefined;
    try {
      answer = await this.#note(url, question);
    } catch (error) {
      const refusal = refusalIn(error);
      if (refusal === undefined) throw error;
      if (question.optional === "guess") {
        if (refusal === HIDDEN_STATUS) return this.#repeat(url, question);
        throw error;
      }
      return this.#judge(url, question, error as ProblemError, refusal);
    }
    // Some hosts hide what is private behind 404. The check costs a request, which public data is spared.
    const mayHaveLapsed = signedIn || url.includes("?") || this.#present.has(url);
    if (!answer && mayHaveLapsed && question.optional !== "guess" && this.#witnesses.metadata) {
      await this.#witnessStillReads("metadata").catch((error) => Promise.reject(error ?? vanished(url)));
    }
    return answer;
  }

  async #judge(url: string, question: Question, error: ProblemError, refusal: number): Promise<Answer | undefined> {
    const kind = kindOf(url);
    // Made for single-page sites, some servers send their front page only for names without an ending.
    const says404 = () => this.#says404 && refusal !== WEB_PAGE;
    const witnessKind = this.#witnesses[kind] ? kind : kind === "data" ? "metadata" : "data";
    const hasWitness = this.#witnesses[witnessKind] !== undefined;
    if (!says404() && !this.#present.has(url) && (hasWitness || question.optional)) {
      if (hasWitness) await this.#witnessStillReads(witnessKind).catch(rethrow(error));
      const [again, alike] = await Promise.allSettled([
        refusal === HIDDEN_STATUS ? this.#repeat(url, question) : this.#note(url, question),
        // Until something has been read, silence for a made-up name says no more than it did for this one.
        (refusal === HIDDEN_STATUS && !hasWitness) || this.#refusesMadeUpNames(url, refusal),
      ]);
      if (again.status === "fulfilled") return again.value;
      if (refusalIn(again.reason) !== refusal) throw again.reason;
      if (alike.status === "fulfilled" && alike.value && !says404()) throw asAbsence(error);
    }
    // What CORS hid was no 404, so it may pass.
    if (refusal === HIDDEN_STATUS) return this.#note(url, { ...question, optional: false });
    throw error;
  }

  async #note(url: string, question: Question): Promise<Answer | undefined> {
    const answer = await this.#ask(url, question);
    if (!answer) this.#says404 = true;
    else if (answer.body.length > 0) {
      this.#witnesses[kindOf(url)] = url;
      if (this.#present.size === REMEMBERED_FILES) this.#present.clear();
      this.#present.add(url);
    }
    return answer;
  }

  async #repeat(url: string, question: Question): Promise<Answer | undefined> {
    const rest = new AbortController();
    const signal = anySignal(question.signal, rest.signal);
    try {
      return await Promise.any(Array.from({ length: REPEATS_AT_ONCE }, () => this.#note(url, { ...question, signal })));
    } catch (error) {
      const { errors } = error as AggregateError;
      throw errors.find((one) => refusalIn(one) !== HIDDEN_STATUS) ?? errors[0];
    } finally {
      rest.abort();
    }
  }

  /** By a request that is sent from now on. Those who ask while one is under way share the next. */
  #witnessStillReads(kind: FileKind): Promise<void> {
    const start = () => {
      const running = this.#ask(this.#witnesses[kind]!, FIRST_BYTES)
        .then((answer) => (answer ? undefined : Promise.reject()))
        .finally(() => {
          if (!this.#checks[kind]?.next) this.#checks[kind] = undefined;
        });
      this.#checks[kind] = { running };
      return running;
    };
    const check = this.#checks[kind];
    if (!check) return start();
    check.next ??= check.running.then(start, start);
    return check.next;
  }

  #refusesMadeUpNames(url: string, refusal: number): Promise<boolean> {
    const id = `${kindOf(url)} ${refusal}`;
    const isRefused = () => {
      const madeUp = url.replace(/\/[^/?]*(\?|$)/, (name) => `/absent-${Math.random().toString(36).slice(2)}${name}`);
      return this.#note(madeUp, { optional: true }).then(
        () => false,
        (error) => refusalIn(error) === refusal,
      );
    };
    return this.#madeUpNames.get(id, async () => {
      const answers = await Promise.all(Array.from({ length: MADE_UP_NAMES }, isRefused));
      const all = !answers.includes(false);
      if (!all) this.#madeUpNames.delete(id);
      return all;
    });
  }
}

function vanished(url: string): ProblemError {
  const message = `The server now says that ${url} does not exist, nor files that it served before. Check that you are still signed in and that the data has not moved. Then retry.`;
  return new ProblemError("access_denied", "", message);
}

const rethrow = (error: unknown) => () => Promise.reject(error);
