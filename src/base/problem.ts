/** Something the user is told about: what went wrong, where, and what to do. */
export interface Problem {
  severity: "error" | "warning";
  /** Stable across releases, e.g. "dataset_path_not_found". */
  code: string;
  /** The node or file. */
  path: string;
  /** Inside its metadata, e.g. "multiscales.0.datasets.1.path". */
  location?: string;
  message: string;
  /** Where the viewer overruled the file or had to assume: the other reading, which its notice offers. */
  alternative?: Alternative;
}

export interface Alternative {
  /** For the button, e.g. "As stored". */
  label: string;
  /** A patch for the layers that show the source. */
  layer: Record<string, unknown>;
}

export type Report = (problem: Problem) => void;

/** A failure whose cause is known and already worded for the user. */
export class ProblemError extends Error {
  override name = "ProblemError";
  readonly code: string;
  readonly path: string;
  readonly location: string | undefined;

  constructor(code: string, path: string, message: string, options: { location?: string; cause?: unknown } = {}) {
    super(message, { cause: options.cause });
    this.code = code;
    this.path = path;
    this.location = options.location;
  }
}

export function warning(code: string, path: string, message: string, alternative?: Alternative): Problem {
  return { severity: "warning", code, path, message, ...(alternative && { alternative }) };
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof ProblemError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toProblem(error: unknown, path: string): Problem {
  if (error instanceof ProblemError) {
    const { code, location, message } = error;
    return { severity: "error", code, path: error.path || path, ...(location && { location }), message };
  }
  return { severity: "error", code: "unexpected_error", path, message: `Unexpected error: ${messageOf(error)}` };
}

/** Cancellation is not a failure, and is never shown. */
export function isCancellation(error: unknown): boolean {
  return error instanceof Error && error.name === "AbortError";
}

export function cancellation(): Error {
  return new DOMException("The operation was cancelled.", "AbortError");
}
