import type { Entry, NodeDetails } from "../data/validate/outline/entry";

/** A node without `details` was listed and not read. */
export interface Tree {
  entry: Entry;
  details?: NodeDetails;
  children: Tree[];
}

const PATHS_NAMED = 8;

function columns(rows: string[][]): string[] {
  const widths = rows[0]?.map((_, column) => Math.max(...rows.map((row) => row[column]!.length))) ?? [];
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]!))
      .join("  ")
      .trimEnd(),
  );
}

function linesOf({ details, children }: Tree, title: string): string[] {
  const { kind, facts, levelTable = [], acquisition, failure } = details!;
  const body = [...columns(facts), ...columns(levelTable), ...(failure ? [`Cannot be read: ${failure}`] : [])];
  if (acquisition) body.push("OME-XML", ...columns(acquisition).map((line) => `  ${line}`));
  const unread = new Map<string, string[]>();
  for (const child of children) {
    const { kind, path } = child.entry;
    if (child.details) body.push("", ...linesOf(child, path));
    else (unread.get(kind) ?? unread.set(kind, []).get(kind)!).push(path);
  }
  for (const [kind, paths] of unread) {
    const more = children.some((child) => child.details && child.entry.kind === kind) ? " more" : "";
    const named = `${paths.slice(0, PATHS_NAMED).join(", ")}${paths.length > PATHS_NAMED ? ", …" : ""}`;
    body.push(
      ...(body.length > 0 ? [""] : []),
      `${paths.length}${more} ${kind}${paths.length > 1 ? "s" : ""}: ${named}`,
    );
  }
  return [`${title}: ${kind}`, ...body.map((line) => line && `  ${line}`)];
}

export const infoText = (tree: Tree, location: string) => linesOf(tree, location).join("\n");
