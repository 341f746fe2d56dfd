import { isObject, type JsonObject, nestsDeeper, objectOf } from "../../base/json";
import { formatBytes, LIMITS } from "../../base/limits";
import { joinPath } from "../../base/path";
import type { MetadataTree } from "../../model/tree";
import { runJq } from "./jq-thread";
import { N5_MODULE } from "./n5-module";

export interface TranslationError {
  message: string;
  /** From 1. jq gives them for errors of syntax and unknown names, but not for those that arise while it runs. */
  line?: number;
  column?: number;
}

export type Translated = { tree: MetadataTree; error?: undefined } | { tree?: undefined; error: TranslationError };

export interface TranslateOptions {
  signal?: AbortSignal | undefined;
  limitMs?: number;
}

/** After any comments. */
const INCLUDE = /^((?:\s|#[^\n]*\n)*)(include\s*"n5"\s*;)/;

/** The module takes one line above the program, and blanks take the include's place, so that positions hold. */
function expand(program: string): string {
  return `${N5_MODULE}\n${program.replace(INCLUDE, (_, before, own: string) => before + own.replace(/[^\n]/g, " "))}`;
}

function parseError(stderr: string): TranslationError {
  const text = stderr.split("\n").find((line) => line.startsWith("jq: error")) ?? stderr.trim();
  const [, what = text, line, column] = /^(.*) at <top-level>, line (\d+)(?:, column (\d+))?:/.exec(text) ?? [];
  const message = what.replace(/^jq: error(?: \(at [^)]*\))?:? */, "").slice(0, 500) || "it stopped with an error";
  return { message, ...(line && { line: Math.max(1, Number(line) - 1) }), ...(column && { column: Number(column) }) };
}

/** `rgbaColor` gives `{color}` to add to the attributes, and N5's own recipes make that the value of `color`. */
function withPlainColor(attributes: JsonObject): JsonObject {
  const { color } = objectOf(attributes.color);
  return isObject(color) ? { ...attributes, color } : attributes;
}

function toTree(node: unknown, path: string): MetadataTree {
  const { attributes, children } = isObject(node) ? node : { attributes: false, children: false };
  const [own, below] = [attributes ?? {}, Array.isArray(children) && children.length === 0 ? {} : (children ?? {})];
  if (!isObject(own) || !isObject(below) || (path === "" && !attributes && !children)) {
    throw new SyntaxError(`${path ? `"${path}"` : "the result"} must be {"attributes": {…}, "children": {…}}`);
  }
  const entries = Object.entries(below).map(([name, child]) => [name, toTree(child, joinPath(path, name) || "/")]);
  return { attributes: withPlainColor(own), children: Object.fromEntries(entries) };
}

/** Runs a jq program over a tree. What is wrong with the program is a result; it rejects only if jq cannot start. */
export async function translateTree(
  tree: MetadataTree,
  program: string,
  options: TranslateOptions = {},
): Promise<Translated> {
  const { signal, limitMs = LIMITS.translationMs } = options;
  const failed = (message: string) => ({ error: { message } });
  const output = await runJq({ input: tree, program: expand(program) }, limitMs, signal);
  if (!output) return failed(`it was stopped after ${limitMs / 1000} seconds`);
  if (output.exitCode !== 0) return { error: parseError(output.stderr) };
  if (output.stdout.length > LIMITS.metadataBytes)
    return failed(`its result is over ${formatBytes(LIMITS.metadataBytes)}`);
  const results = output.stdout.split("\n").filter(Boolean);
  if (results.length !== 1) return failed(`it must give one tree, but gives ${results.length} results`);
  try {
    const result = JSON.parse(results[0]!);
    if (nestsDeeper(result, LIMITS.metadataDepth)) return failed(`its result nests over ${LIMITS.metadataDepth} deep`);
    return { tree: toTree(result, "") };
  } catch (error) {
    if (error instanceof SyntaxError) return failed(error.message);
    throw error;
  }
}
