import { type Problem, warning } from "../../../base/problem";
import type { Question } from "../../../model/table";
import type { Line } from "../delimited";
import type { LinesLeftOut, Reason, SheetReading } from "./reading";

const MOST_CHOICES = 10_000;
const MOST_LINES = 1000;
const LONGEST_TEXT = 200;

export type Choice = Question["choices"][number];

export const choicesOf = (values: string[]): Choice[] => values.map((value) => ({ value, label: value }));
export const counted = (count: number, noun: string) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
export const textOfCells = (cells: string[]) => cells.filter(Boolean).join(", ").slice(0, LONGEST_TEXT);

/** The first few of some names, for a message. */
export function some(names: string[], most = 3): string {
  const more = names.length > most ? ` and ${(names.length - most).toLocaleString("en")} more` : "";
  return `"${names.slice(0, most).join('", "')}"${more}`;
}

/** Unwinds the import as far as `importSheet`. */
export class Unanswered extends Error {
  constructor(readonly question: Question) {
    super(question.message);
  }
}

/** What one import decides, doubts and leaves out. */
export class SheetLog {
  readonly problems: Problem[] = [];
  readonly reading: SheetReading = { columns: [], roles: [], keys: {}, preview: [], choices: [], leftOut: [] };
  mayBeMap = false;

  constructor(
    readonly name: string,
    readonly answers: Record<string, string> = {},
  ) {}

  /** The user's answer, or else the only choice or the `evident` one. Without any, the import ends in the question. */
  choose(key: string, message: string, choices: Choice[], evident?: string): string {
    if (choices.length === 1) return choices[0]!.value;
    const question = { key, message, choices: choices.slice(0, MOST_CHOICES) };
    const value = choices.find((choice) => choice.value === this.answers[key])?.value ?? evident;
    if (value === undefined) throw new Unanswered(question);
    this.reading.choices.push({ ...question, value });
    return value;
  }

  warn(code: string, message: string): void {
    this.problems.push(warning(code, this.name, message));
  }

  leaveOut(reason: Reason, line: Line | (() => Line)): void {
    let group = this.leftOut(reason);
    if (!group) {
      group = { reason, count: 0, lines: [] };
      this.reading.leftOut.push(group);
    }
    if (group.count++ >= MOST_LINES) return;
    const { number, cells } = typeof line === "function" ? line() : line;
    group.lines.push({ line: number, text: textOfCells(cells) });
  }

  /** Rows whose cells cannot be put under their headings. */
  leaveOutUneven(lines: Line[], than: "more" | "fewer", advice: string): void {
    if (lines.length === 0) return;
    for (const line of lines) this.leaveOut("uneven", line);
    const example = `line ${lines[0]!.number}: "${textOfCells(lines[0]!.cells).slice(0, 60)}"`;
    const what = `${counted(lines.length, "line")} with ${than} cells than the header (${example})`;
    this.warn("csv_lines_left_out", `Left out of ${this.name}: ${what}. ${advice}`);
  }

  leftOut(reason: Reason): LinesLeftOut | undefined {
    return this.reading.leftOut.find((group) => group.reason === reason);
  }
}
