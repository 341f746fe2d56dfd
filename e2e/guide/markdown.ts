// The manual as data: its pages, sections, tables and examples.
import { readdirSync, readFileSync } from "node:fs";

export interface Example {
  /** The page and line, as in "README.md:12". */
  place: string;
  language: string;
  code: string;
}

const FENCED = /^ *```(\w*)\n([\s\S]*?)^ *```$/gm;

export const pagesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name}`)
    .sort();

export const MANUAL = ["README.md", ...pagesIn("docs/guide"), ...pagesIn("docs/reference")];

export const proseOf = (page: string) => readFileSync(page, "utf8").replace(FENCED, "");

export const codeSpansIn = (text: string) => [...text.matchAll(/`([^`\n]+)`/g)].map(([, span]) => span);

export function examplesIn(pages = MANUAL): Example[] {
  return pages.flatMap((page) => {
    const text = readFileSync(page, "utf8");
    return [...text.matchAll(FENCED)].map(({ 1: language, 2: code, index }) => ({
      place: `${page}:${text.slice(0, index).split("\n").length}`,
      language,
      code,
    }));
  });
}

/** From a heading to the next, of any level. */
export function sectionOf(page: string, heading: string): string {
  const section = proseOf(page)
    .split(/^#+ /m)
    .find((part) => part.startsWith(`${heading}\n`));
  if (section === undefined) throw new Error(`${page} has no heading "${heading}".`);
  return section;
}

/** The names that a text defines: those in a table's first column, or before the colon of a list's item. */
export function termsIn(text: string): string[] {
  const heads = [...text.matchAll(/^\| (`.*?) \||^- ((?:`[^`]+`(?:, )?)+)(?::|$)/gm)].map(
    ([, cell, item]) => cell ?? item,
  );
  return heads.flatMap(codeSpansIn).map((span) => span.replace(/[(= ].*/, ""));
}
